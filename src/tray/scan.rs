//! The blind search of a small suffix interval, from its LCP values alone.
//!
//! Each split names the bit at which two neighbours part, the left one having 0 there. So the
//! splits are a binary trie of the interval, and the pattern's own bits lead through it to the
//! one group of suffixes that can match.

use std::hint::select_unpredictable;
use std::ops::Range;

use wide::u8x16;

use super::Tray;
use super::queries::Query;
use super::search::{Cursor, Stage};
use crate::cpu::{Avx2, prefetch};
use crate::format::{LONG_LCP, LONG_LCP_BLOCK, LongLcp};
use crate::steps::Tally;
use crate::text::{Bits, Width};

/// LCP values are read, and counted as steps, in blocks of this many.
pub(super) const BLOCK: usize = 32;

/// How a pattern's bits are spread out to give the way to turn at each of the first 256 splits.
#[derive(Clone, Copy, Debug)]
pub(super) struct TurnLayout {
    /// For each word, the splits that fall within a symbol. At the others a suffix ends.
    masks: [u64; 4],
    first_bits: [usize; 4],
}

impl TurnLayout {
    pub const fn new(width: Width) -> Self {
        let (mut masks, mut first_bits) = ([u64::MAX; 4], [0; 4]);
        let mut split = 0;
        while split < 256 {
            masks[split / 64] ^= 1 << (63 - split % 64);
            split += width.bits() + 1;
        }
        let mut word = 1;
        while word < 4 {
            first_bits[word] = first_bits[word - 1] + masks[word - 1].count_ones() as usize;
            word += 1;
        }
        Self { masks, first_bits }
    }

    #[inline(always)]
    fn turns(&self, avx2: Avx2, query: Query<'_>, limit: u64) -> Option<[u64; 4]> {
        // One check of the length, so that the reads below need none.
        let bits = Bits(query.bits.0.first_chunk::<48>()?);
        let mut turns = self.masks;
        for (index, (mask, first_bit)) in (0..).zip(turns.iter_mut().zip(self.first_bits)) {
            // A short pattern never gets to the later words.
            if 64 * index >= limit {
                break;
            }
            let word = match mask.count_ones() <= Bits::WINDOW {
                true => bits.window(first_bit % 256),
                false => bits.word(first_bit % 256),
            };
            *mask = avx2.deposit(word >> mask.count_zeros(), *mask) | !*mask;
        }
        Some(turns)
    }
}

impl Tray<'_> {
    /// The interval is known to have at most `most_splits`.
    #[inline(always)]
    pub(super) fn scan(
        &self,
        query: Query<'_>,
        cursor: &mut Cursor,
        most_splits: usize,
        vectors: Option<Avx2>,
        tally: &mut impl Tally,
    ) -> Option<Stage> {
        let count = (cursor.ranks().len() - 1).clamp(1, most_splits);
        let splits = self.lcp.get(cursor.start as usize + 1..)?;
        let whole_pattern = self.text.width.split_at(query.len);
        let limit = whole_pattern.min(LONG_LCP.into());
        tally.probes(count.div_ceil(BLOCK));
        let (first, last) = match vectors {
            Some(avx2) => avx2.blind_scan(
                splits,
                count,
                limit as u8,
                self.turns.turns(avx2, query, limit)?,
            ),
            None => self.blind_scan(
                query,
                splits.get(..count)?.iter().map(|&split| split.into()),
                limit,
            ),
        };
        (cursor.start, cursor.end) = (cursor.start + first as u32, cursor.start + last as u32 + 1);
        let may_part_later = (whole_pattern > limit) & (first < last);
        Some(select_unpredictable(
            may_part_later,
            Stage::FindLong,
            Stage::Compare,
        ))
    }

    /// Gives the first and the last suffix of the group that can match.
    #[inline(always)]
    fn blind_scan(
        &self,
        query: Query<'_>,
        splits: impl Iterator<Item = u64>,
        limit: u64,
    ) -> (usize, usize) {
        let width = self.text.width;
        let (mut first, mut last) = (0, 0);
        // After a left turn, everything is passed by until a split that is nearer the root.
        let mut passing_from = limit;
        for (index, split) in (1..).zip(splits) {
            let split = split.min(limit);
            let symbols = width.lcp(split);
            let bit = (split as usize - symbols).saturating_sub(1);
            let goes_right =
                (split == width.split_at(symbols)) | (query.bits.window(bit) >> 63 == 1);
            let is_seen = split < passing_from;
            passing_from = select_unpredictable(
                is_seen,
                select_unpredictable(goes_right, limit, split),
                passing_from,
            );
            first = select_unpredictable(is_seen & goes_right, index, first);
            last = select_unpredictable(passing_from == limit, index, last);
        }
        (first, last)
    }

    #[inline(always)]
    pub(super) fn prefetch_long_count(&self, rank: usize) {
        prefetch(self.long_lcp_counts, rank / LONG_LCP_BLOCK);
        prefetch(self.lcp, rank - rank % LONG_LCP_BLOCK);
        prefetch(self.lcp, rank - rank % (LONG_LCP_BLOCK / 2));
    }

    /// How many long LCPs stand before `rank`.
    #[inline(always)]
    fn long_index(&self, rank: usize) -> Option<usize> {
        let before_block = self.long_lcp_counts.get(rank / LONG_LCP_BLOCK)?.get() as usize;
        let in_block = self.lcp.get(rank - rank % LONG_LCP_BLOCK..rank)?;
        Some(
            before_block
                + usize::from(
                    in_block
                        .iter()
                        .map(|&s| u8::from(s == LONG_LCP))
                        .sum::<u8>(),
                ),
        )
    }

    #[inline(always)]
    pub(super) fn find_long(&self, cursor: &mut Cursor) -> Option<Stage> {
        cursor.target = self.long_index(cursor.start as usize + 1)?;
        Some(Stage::ScanLong)
    }

    /// Every split within the cursor's group is long, so their values stand side by side.
    #[inline(always)]
    pub(super) fn scan_long(
        &self,
        query: Query<'_>,
        cursor: &mut Cursor,
        tally: &mut impl Tally,
    ) -> Option<Stage> {
        let splits = self
            .long_lcp
            .get(cursor.target..)?
            .get(..cursor.ranks().len() - 1)?;
        tally.probes(splits.len().div_ceil(BLOCK));
        let limit = self.text.width.split_at(query.len);
        let (first, last) = self.blind_scan(query, splits.iter().map(|split| split.get()), limit);
        (cursor.start, cursor.end) = (cursor.start + first as u32, cursor.start + last as u32 + 1);
        Some(Stage::Compare)
    }

    /// Narrows the cursor to the suffixes that share the pattern's length with those of `core`,
    /// which lies within it and near both its ends.
    #[inline(always)]
    pub(super) fn spread(
        &self,
        query: Query<'_>,
        cursor: &mut Cursor,
        core: Range<u32>,
        tally: &mut impl Tally,
    ) -> Option<Stage> {
        let limit = self.text.width.split_at(query.len);
        let left = cursor.start as usize + 1..core.start as usize + 1;
        let right = core.end as usize..cursor.end as usize;
        tally.probes((left.len() + right.len()).div_ceil(BLOCK));
        cursor.start = core.start - self.deep_run::<true>(left, limit)? as u32;
        cursor.end = core.end + self.deep_run::<false>(right, limit)? as u32;
        Some(Stage::Compare)
    }

    /// How many splits at the front of `ranks`, or at the back, are at least `limit`.
    #[inline(always)]
    fn deep_run<const FROM_BACK: bool>(&self, ranks: Range<usize>, limit: u64) -> Option<usize> {
        const LANES: usize = 16;
        let inline_limit = u8x16::splat(limit.min(LONG_LCP.into()) as u8);
        let mut run = 0;
        while run < ranks.len() {
            let count = (ranks.len() - run).min(LANES);
            let start = if FROM_BACK {
                ranks.end - run - count
            } else {
                ranks.start + run
            };
            let splits = u8x16::new(*self.lcp.get(start..)?.first_chunk()?);
            let deep = splits.max(inline_limit).simd_eq(splits).to_bitmask() as u16;
            let ones = match FROM_BACK {
                true => (deep << (LANES - count)).leading_ones(),
                false => deep.trailing_ones(),
            };
            run += count.min(ones as usize);
            if (ones as usize) < LANES {
                break;
            }
        }
        if limit <= LONG_LCP.into() || run == 0 {
            return Some(run);
        }
        // Every split of the run is long, so their values stand side by side.
        let first = self.long_index(if FROM_BACK {
            ranks.end - run
        } else {
            ranks.start
        })?;
        let long = self.long_lcp.get(first..)?.get(..run)?.iter();
        let is_deep = |split: &&LongLcp| split.get() >= limit;
        Some(match FROM_BACK {
            true => long.rev().take_while(is_deep).count(),
            false => long.take_while(is_deep).count(),
        })
    }
}
