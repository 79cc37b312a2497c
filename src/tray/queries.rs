//! Patterns renamed to a tray's ranks and packed as its text is.

use crate::alphabet::{Alphabet, FOREIGN, base_rank};
use crate::cpu::Avx2;
use crate::text::{Bits, Renaming, Width};

/// A search may read this many words past a pattern's last.
const PADDING_WORDS: usize = 6;

/// One packed pattern. The bits after its end are arbitrary.
#[derive(Clone, Copy, Debug)]
pub(super) struct Query<'a> {
    pub bits: Bits<'a>,
    pub len: usize,
}

/// Consecutive queries.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run<'a> {
    words: &'a [[u8; 8]],
    spans: &'a [(usize, usize)],
}

impl<'a> Run<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.spans.len()
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Query<'a> {
        let (first, len) = self.spans[index];
        let bits = Bits(self.words[first..].as_flattened());
        Query { bits, len }
    }

    #[inline(always)]
    pub fn len_of(self, index: usize) -> usize {
        self.spans.get(index).map_or(0, |span| span.1)
    }
}

/// A pattern that cannot occur in the text stands as an empty query, which has no hits, and its
/// `push` gives `false`.
#[derive(Debug)]
pub(crate) struct Queries {
    /// Big-endian words. Those from `used` on are padding.
    words: Vec<[u8; 8]>,
    used: usize,
    /// Each query's first word and length.
    spans: Vec<(usize, usize)>,
}

impl Default for Queries {
    fn default() -> Self {
        Self {
            words: vec![[0; 8]; PADDING_WORDS],
            used: 0,
            spans: Vec::new(),
        }
    }
}

impl Queries {
    pub fn clear(&mut self) {
        self.used = 0;
        self.spans.clear();
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> Query<'_> {
        let (words, spans) = (&self.words, &self.spans);
        Run { words, spans }.get(index)
    }

    pub(super) fn runs(&self, size: usize) -> impl Iterator<Item = Run<'_>> {
        let words = &self.words;
        self.spans.chunks(size).map(|spans| Run { words, spans })
    }

    /// Adds a query of `len` symbols, and gives its words to be filled.
    #[inline(always)]
    pub(super) fn allot(&mut self, len: usize, words: usize) -> &mut [[u8; 8]] {
        let first = self.used;
        self.used += words;
        if self.words.len() < self.used + PADDING_WORDS {
            self.words.resize(self.used + PADDING_WORDS, [0; 8]);
        }
        self.spans.push((first, len));
        &mut self.words[first..self.used]
    }

    #[inline(always)]
    fn empty_last(&mut self) -> bool {
        if let Some((_, len)) = self.spans.last_mut() {
            *len = 0;
        }
        false
    }

    /// Adds a dna pattern.
    #[inline(always)]
    pub fn push_bases(&mut self, pattern: &[u8], vectors: Option<Avx2>) -> bool {
        let words = self.allot(pattern.len(), pattern.len().div_ceil(32));
        let mut is_plain = true;
        if let (Some(avx2), 16..) = (vectors, pattern.len()) {
            let sixteen = |start: usize| pattern[start..].first_chunk().unwrap_or(&[0; 16]);
            // The last loads are moved back to stay within the pattern, and their bases up again.
            let last = pattern.len() - 16;
            for (start, word) in (0..).step_by(32).zip(words) {
                let (first, second) = (start.min(last), (start + 16).min(last));
                let (bases, are_plain) = avx2.pack_bases(sixteen(first), sixteen(second));
                let high = (bases >> 32 << 32) << (2 * (start - first));
                let low = (bases << 32) << (2 * (start + 16 - second)) >> 32;
                *word = (high | low).to_be_bytes();
                is_plain &= are_plain;
            }
        } else {
            let letters = Alphabet::Dna.letters().unwrap_or(&[FOREIGN; 256]);
            for (bases, word) in pattern.chunks(32).zip(words) {
                let capitals = bases.iter().map(|&letter| letters[usize::from(letter)]);
                let (packed, flags) = capitals.fold((0, 0), |(packed, flags), capital| {
                    (packed << 2 | u64::from(base_rank(capital)), flags | capital)
                });
                *word = (packed << (64 - 2 * bases.len())).to_be_bytes();
                is_plain &= flags.is_ascii();
            }
        }
        is_plain || self.empty_last()
    }

    /// Adds the reverse complement of the last query, which is dna.
    #[inline(always)]
    pub fn push_reverse_complement(&mut self) {
        let (first, len) = self.spans.last().copied().unwrap_or_default();
        let count = len.div_ceil(32);
        self.allot(len, count);
        let (before, reverse) = self.words[..self.used].split_at_mut(self.used - count);
        let mirrored = |word: &[u8; 8]| {
            let bytes = !u64::from_le_bytes(*word);
            let nibbles =
                (bytes >> 4) & 0x0F0F_0F0F_0F0F_0F0F | (bytes & 0x0F0F_0F0F_0F0F_0F0F) << 4;
            (nibbles >> 2) & 0x3333_3333_3333_3333 | (nibbles & 0x3333_3333_3333_3333) << 2
        };
        // Mirroring puts the unused end of the last word in front, so all is shifted up by it.
        let unused = 2 * (32 * count - len);
        let mut source = before[first..first + count].iter().rev().map(mirrored);
        let mut current = source.next().unwrap_or(0);
        for word in reverse {
            let next = source.next().unwrap_or(0);
            *word = (current << unused | next >> 1 >> (63 - unused)).to_be_bytes();
            current = next;
        }
    }

    /// Copies the queries in the order of their first byte, and notes where each came from.
    pub(super) fn sort_into(&self, width: Width, sorted: &mut Self, origins: &mut Vec<u32>) {
        let prefix = |first: usize| usize::from(self.words[first][0]);
        let words = |len: usize| (len * width.bits()).div_ceil(64);
        // For each prefix, the next query and the next word.
        let mut places = [(0, 0); 256];
        for &(first, len) in &self.spans {
            let place = &mut places[prefix(first)];
            *place = (place.0 + 1, place.1 + words(len));
        }
        let mut end = (0, 0);
        for place in &mut places {
            (*place, end) = (end, (end.0 + place.0, end.1 + place.1));
        }
        sorted.used = end.1;
        sorted.words.resize(sorted.used + PADDING_WORDS, [0; 8]);
        sorted.spans.resize(self.len(), (0, 0));
        origins.resize(self.len(), 0);
        for (origin, &(first, len)) in (0..).zip(&self.spans) {
            let (query, word) = &mut places[prefix(first)];
            (sorted.spans[*query], origins[*query]) = ((*word, len), origin);
            match words(len) {
                1 => sorted.words[*word] = self.words[first],
                count => {
                    sorted.words[*word..][..count].copy_from_slice(&self.words[first..][..count])
                }
            }
            (*query, *word) = (*query + 1, *word + words(len));
        }
    }

    /// Drops the query before the last.
    pub fn drop_forward_strand(&mut self) {
        self.spans.swap_remove(self.spans.len() - 2);
    }

    /// Adds a pattern of any other alphabet.
    #[inline(always)]
    pub fn push_symbols(
        &mut self,
        pattern: &[u8],
        alphabet: Alphabet,
        renaming: &Renaming<'_>,
    ) -> bool {
        let unchanged_below = if renaming.is_identity() {
            renaming.len()
        } else {
            0
        };
        let rank = |value: u32| match (value as usize) < unchanged_below {
            true => Some(value),
            false => renaming.rank(value),
        };
        let width = renaming.width();
        let packed = match alphabet.symbol_bytes() {
            1 => self.push_ranks(
                pattern
                    .iter()
                    .map(|&byte| byte_rank(byte, alphabet, renaming)),
                width,
            ),
            2 => self.push_ranks(
                pattern
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&t| rank(u16::from_le_bytes(t).into())),
                width,
            ),
            _ => self.push_ranks(
                pattern
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&t| rank(u32::from_le_bytes(t))),
                width,
            ),
        };
        (packed.is_some() && pattern.len() & (alphabet.symbol_bytes() - 1) == 0)
            || self.empty_last()
    }

    /// The same for protein or bytes, with one look-up a symbol.
    #[inline(always)]
    pub fn push_bytes(&mut self, pattern: &[u8], table: &ByteRanks) -> bool {
        let ranks = pattern.iter().map(|&byte| table.ranks[usize::from(byte)]);
        self.push_ranks(ranks, table.width).is_some() || self.empty_last()
    }

    #[inline(always)]
    fn push_ranks(
        &mut self,
        ranks: impl ExactSizeIterator<Item = Option<u32>>,
        width: Width,
    ) -> Option<()> {
        let bits = width.bits();
        let words = self.allot(ranks.len(), ranks.len() * bits / 64 + 1);
        let (mut pending, mut filled, mut done) = (0u64, 0, 0);
        for rank in ranks {
            let rank = u64::from(rank?) << (64 - bits);
            pending |= rank >> filled;
            filled += bits;
            if filled >= 64 {
                words[done] = pending.to_be_bytes();
                (filled, done) = (filled - 64, done + 1);
                pending = rank << (bits - filled);
            }
        }
        words[done] = pending.to_be_bytes();
        Some(())
    }
}

/// The rank of every byte in one tray of protein or bytes.
pub(crate) struct ByteRanks {
    ranks: [Option<u32>; 256],
    width: Width,
}

impl ByteRanks {
    /// `None` for other alphabets, and for too few patterns to pay for the table.
    pub fn for_batch(patterns: usize, alphabet: Alphabet, renaming: &Renaming<'_>) -> Option<Self> {
        (patterns >= 32 && matches!(alphabet, Alphabet::Protein | Alphabet::Bytes)).then(|| Self {
            ranks: std::array::from_fn(|byte| byte_rank(byte as u8, alphabet, renaming)),
            width: renaming.width(),
        })
    }
}

#[inline(always)]
fn byte_rank(byte: u8, alphabet: Alphabet, renaming: &Renaming<'_>) -> Option<u32> {
    let letters = alphabet.letters();
    renaming.rank(
        letters
            .map_or(byte, |letters| letters[usize::from(byte)])
            .into(),
    )
}
