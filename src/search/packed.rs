//! Ranks packed as a tray's text is, in memory that can be changed.

use crate::text::{Bits, Width};

/// [`Bits::word`] reads this many words past the one that it starts in.
const PADDING_WORDS: usize = 2;

/// An endless string of rank 0, until symbols are flipped.
#[derive(Debug, Default)]
pub(super) struct Packed(Vec<[u8; 8]>);

impl Packed {
    /// Starts again with these ranks.
    pub fn fill(&mut self, width: Width, ranks: impl Iterator<Item = u32>) {
        self.0.clear();
        for (position, rank) in ranks.enumerate() {
            self.flip(width, position, rank);
        }
    }

    /// Flips the bits of the symbol at `position` that are set in `bits`.
    #[inline]
    pub fn flip(&mut self, width: Width, position: usize, bits: u32) {
        let (word, offset) = (position * width.bits() / 64, position * width.bits() % 64);
        if self.0.len() < word + 2 + PADDING_WORDS {
            self.0.resize(word + 2 + PADDING_WORDS, [0; 8]);
        }
        let both = u128::from(bits) << (128 - width.bits() - offset);
        for (word, half) in self.0[word..].iter_mut().zip([both >> 64, both]) {
            *word = (u64::from_be_bytes(*word) ^ half as u64).to_be_bytes();
        }
    }

    #[inline(always)]
    pub fn bits(&self) -> Bits<'_> {
        Bits(self.0.as_flattened())
    }
}
