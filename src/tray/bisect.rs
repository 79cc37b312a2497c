//! The Manber–Myers search of a large suffix interval, in O(m + log of its size) steps.
//!
//! It always probes the rank with the most trailing zeros. The two range minima that it then needs
//! are those of the aligned blocks on either side, whatever the interval, so one table serves all.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Tray;
use super::queries::Query;
use super::search::{Cursor, Stage};
use crate::steps::Tally;
use crate::text::Key;

/// How a suffix stands to the pattern.
#[derive(Clone, Copy)]
struct Compared {
    is_smaller: bool,
    lcp: usize,
    /// All the symbols that were looked at match, so the text must be read on.
    is_open: bool,
}

impl Tray<'_> {
    /// The number of the most aligned probe among `ranks`. Rank 0 halves no block.
    #[inline(always)]
    pub(super) fn midpoint(&self, ranks: Range<u32>) -> Option<usize> {
        let shift = self.geometry.probe_shift;
        let (before, last) = (
            ranks.start.saturating_sub(1) >> shift,
            ranks.end.saturating_sub(1) >> shift,
        );
        let level = (before < last).then(|| (before ^ last).ilog2())?;
        Some((last >> level << level) as usize)
    }

    #[inline(always)]
    fn rank_of(&self, probe: usize) -> u32 {
        (probe << self.geometry.probe_shift) as u32
    }

    #[inline(always)]
    pub(super) fn bisect(
        &self,
        query: Query<'_>,
        cursor: &mut Cursor,
        tally: &mut impl Tally,
    ) -> Option<Stage> {
        let (probe, rank) = (self.probes.get(cursor.target)?, self.rank_of(cursor.target));
        tally.probes(1);
        let (left, right) = (cursor.left_lcp, cursor.right_lcp);
        let (to_left, to_right) = (probe.left_lcp.get(), probe.right_lcp.get());
        // The side that shares more with the pattern often decides, and otherwise the probe's key
        // nearly always does. No processor could predict which, so both are worked out.
        let is_above = (to_right > right) | (left > right) & (to_left < left);
        let is_below = (to_left > left) | !is_above & (right > left) & (to_right < right);
        let is_decided = is_above | is_below;
        let (known, depth) = (left.max(right), to_left.max(to_right) as usize);
        let mut compared = self.compare_key(query, Key(probe.key.get()), depth);
        if !is_decided & (compared.is_open | (compared.lcp >= query.len)) {
            while compared.is_open {
                let depth = compared.lcp.max(known as usize);
                let suffix = self
                    .text
                    .suffix(self.suffix_array.get(rank as usize)?.get());
                compared = self.compare_key(query, self.text.key(suffix, depth), depth);
            }
            if compared.lcp >= query.len {
                tally.symbols(query.len.saturating_sub(known as usize));
                return self.widen(query, cursor, rank, tally);
            }
        }
        let implied = to_left
            .min(left)
            .max(to_right.min(right))
            .max(left.min(right));
        let lcp = select_unpredictable(is_decided, implied, known.max(compared.lcp as u32));
        tally.symbols(if is_decided {
            0
        } else {
            (lcp - known) as usize + 1
        });
        let is_smaller = is_below | !is_decided & compared.is_smaller;
        cursor.start = select_unpredictable(is_smaller, rank + 1, cursor.start);
        cursor.left_lcp = select_unpredictable(is_smaller, lcp, left);
        cursor.end = select_unpredictable(is_smaller, cursor.end, rank);
        cursor.right_lcp = select_unpredictable(is_smaller, right, lcp);
        Some(self.stage_of(cursor, false))
    }

    /// Compares the pattern with `key`, which holds a suffix's symbols from `depth` on.
    #[inline(always)]
    fn compare_key(&self, query: Query<'_>, key: Key, depth: usize) -> Compared {
        let width = self.text.width;
        let window = query.bits.window(depth.min(query.len) * width.bits());
        let wanted = Key::new(width, window, query.len.saturating_sub(depth));
        let same = width.symbols_in(((key.0 ^ wanted.0) | 0xFF).leading_zeros());
        let same = same.min(key.len()).min(wanted.len());
        Compared {
            is_smaller: key < wanted,
            lcp: depth + same,
            is_open: (same == Key::capacity(width)) & (depth + same < query.len),
        }
    }

    /// Finds both ends of the matches around `rank`, from LCP values alone.
    #[inline(always)]
    fn widen(
        &self,
        query: Query<'_>,
        cursor: &mut Cursor,
        rank: u32,
        tally: &mut impl Tally,
    ) -> Option<Stage> {
        let (mut first, mut last) = (rank, rank);
        while let Some(number) = self.midpoint(cursor.start..first) {
            tally.probes(1);
            match self.probes.get(number)?.right_lcp.get() as usize >= query.len {
                true => first = self.rank_of(number),
                false => cursor.start = self.rank_of(number) + 1,
            }
        }
        while let Some(number) = self.midpoint(last + 1..cursor.end) {
            tally.probes(1);
            match self.probes.get(number)?.left_lcp.get() as usize >= query.len {
                true => last = self.rank_of(number),
                false => cursor.end = self.rank_of(number),
            }
        }
        self.spread(query, cursor, first..last + 1, tally)
    }
}
