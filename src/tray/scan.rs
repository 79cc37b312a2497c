//! The blind search of a small suffix interval, from its LCP values alone.
//!
//! Each split names the bit at which two neighbours part, the left one having 0 there. So the
//! splits are a binary trie of the interval, and the pattern's own bits lead through it to the
//! one group of suffixes that can match.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Tray;
use super::queries::Query;
use super::search::{Cursor, Stage};
use crate::cpu::{Avx2, prefetch};
use crate::format::{LONG_LCP, LONG_LCP_BLOCK};
use crate::steps::Tally;
use crate::text::Width;

/// LCP values are read, and counted as steps, in blocks of this many.
const BLOCK: usize = 32;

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
    fn turns(&self, avx2: Avx2, query: Query<'_>) -> [u64; 4] {
        let mut turns = self.masks;
        for (mask, first_bit) in turns.iter_mut().zip(self.first_bits) {
            *mask = avx2.deposit(query.bits.word(first_bit) >> mask.count_zeros(), *mask) | !*mask;
        }
        turns
    }
}

impl Tray<'_> {
    #[inline(always)]
    pub(super) fn scan(
        &self,
        query: Query<'_>,
        cursor: &mut Cursor,
        vectors: Option<Avx2>,
        tally: &mut impl Tally,
    ) -> Option<Stage> {
        let count = cursor.ranks().len() - 1;
        let splits = self.lcp.get(cursor.start as usize + 1..)?;
        let whole_pattern = self.text.width.split_at(query.len);
        let limit = whole_pattern.min(LONG_LCP.into());
        tally.probes(count.div_ceil(BLOCK));
        let (first, last) = match vectors {
            Some(avx2) => {
                avx2.blind_scan(splits, count, limit as u8, self.turns.turns(avx2, query))
            }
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

    /// The first and the last of `ranks` whose LCP with the suffix before is below `symbols`.
    #[inline(always)]
    pub(super) fn shallow_splits(
        &self,
        ranks: Range<u32>,
        symbols: usize,
        tally: &mut impl Tally,
    ) -> Option<(u32, u32)> {
        let limit = self.text.width.split_at(symbols);
        let splits = self.lcp.get(ranks.start as usize..ranks.end as usize)?;
        tally.probes(splits.len().div_ceil(BLOCK));
        let (first, last) = if let Ok(limit) = u8::try_from(limit) {
            let is_shallow = |split: &u8| *split < limit;
            (
                splits.iter().position(is_shallow)?,
                splits.iter().rposition(is_shallow)?,
            )
        } else {
            let mut long = self
                .long_lcp
                .get(self.long_index(ranks.start as usize)?..)?
                .iter();
            let mut is_shallow =
                |split: u8| split != LONG_LCP || long.next().is_none_or(|l| l.get() < limit);
            let mut shallow = (0..splits.len()).filter(|&index| is_shallow(splits[index]));
            let first = shallow.next()?;
            (first, shallow.last().unwrap_or(first))
        };
        Some((ranks.start + first as u32, ranks.start + last as u32))
    }
}
