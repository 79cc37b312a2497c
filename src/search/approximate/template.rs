//! A pattern laid over the packed text, a word of symbols at a time.

use std::ops::Range;

use super::choice::Choice;
use crate::text::{Bits, Width};

/// How symbols lie in a word. A set of them is told by the top bit of each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    width: Width,
    per_word: usize,
    /// Every symbol's bits below its top one.
    lower_bits: u64,
}

impl Layout {
    pub fn new(width: Width) -> Self {
        let per_word = width.symbols_in(64);
        let top_bits = (0..per_word).fold(0, |bits, at| bits | 1 << 63 >> (at * width.bits()));
        Self {
            width,
            per_word,
            lower_bits: !top_bits & u64::MAX << (64 - per_word * width.bits()),
        }
    }

    /// Sets the top bit of each symbol that is not zero. The other bits are arbitrary.
    #[inline(always)]
    fn nonzero(&self, symbols: u64) -> u64 {
        ((symbols & self.lower_bits) + self.lower_bits) | symbols
    }

    /// Appends the words of a pattern.
    pub fn push_words(&self, choices: &[Choice], words: &mut Vec<Word>) {
        let bits = self.width.bits();
        words.extend(choices.chunks(self.per_word).map(|choices| {
            let mut word = Word::default();
            for (at, &choice) in choices.iter().enumerate() {
                let top_bit = 1 << 63 >> (at * bits);
                match choice {
                    Choice::One(rank) => {
                        word.ranks |= u64::from(rank) << (64 - bits) >> (at * bits);
                        word.plain |= top_bit;
                    }
                    Choice::Bases(_) => {
                        let refused = (0..4).filter(|&base| !choice.takes(base));
                        refused.for_each(|base| word.refusing[base as usize] |= top_bit);
                        word.has_codes = true;
                    }
                    Choice::Any => {}
                }
            }
            word
        }));
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Word {
    ranks: u64,
    /// The symbols that take only their own rank.
    plain: u64,
    /// For each base, the ambiguity codes that do not stand for it.
    refusing: [u64; 4],
    has_codes: bool,
}

/// One strand of a pattern, with the text that it is laid over.
#[derive(Clone, Copy, Debug)]
pub(super) struct Template<'a> {
    pub text: Bits<'a>,
    pub layout: Layout,
    pub words: &'a [Word],
}

impl Template<'_> {
    /// The symbols of the pattern's word `index` that differ when the pattern lies at `start`.
    #[inline(always)]
    fn differences(&self, start: u32, index: usize) -> u64 {
        const EVERY_BASE: u64 = 0x5555_5555_5555_5555;
        let (layout, word) = (&self.layout, &self.words[index]);
        let position = start as usize + index * layout.per_word;
        let text = self.text.word(position * layout.width.bits());
        let mut differences = layout.nonzero(text ^ word.ranks) & word.plain;
        if word.has_codes {
            for (base, refusing) in (0..).zip(word.refusing) {
                differences |= !layout.nonzero(text ^ (base * EVERY_BASE)) & refusing;
            }
        }
        differences
    }

    /// The mismatches at `start`, if there are at most `most`.
    #[inline(always)]
    pub fn mismatches(&self, start: u32, most: u8) -> Option<u8> {
        let mut count = self.differences(start, 0).count_ones();
        let mut index = 1;
        while count <= most.into() {
            if index == self.words.len() {
                return Some(count as u8);
            }
            count += self.differences(start, index).count_ones();
            index += 1;
        }
        None
    }

    /// The mismatches at `start` that lie in `span` of the pattern.
    #[inline(always)]
    pub fn mismatches_in(&self, start: u32, span: &Range<usize>) -> u32 {
        let (per_word, bits) = (self.layout.per_word, self.layout.width.bits());
        let mut count = 0;
        for index in 0..self.words.len() {
            let first = index * per_word;
            if first < span.end && span.start < first + per_word {
                let from = |at: usize| {
                    u64::MAX.unbounded_shr((at.saturating_sub(first).min(per_word) * bits) as u32)
                };
                count += (self.differences(start, index) & from(span.start) & !from(span.end))
                    .count_ones();
            }
        }
        count
    }
}
