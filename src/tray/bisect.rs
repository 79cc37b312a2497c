//! The Manber–Myers search of a large suffix interval, in O(m + log of its size) steps.
//!
//! It always probes the rank with the most trailing zeros. The two range minima that it then needs
//! are those of the aligned blocks on either side, whatever the interval, so one table serves all.

use std::ops::Range;

use super::Tray;
use super::queries::Query;
use super::search::{Cursor, Stage};
use crate::format::Probe;
use crate::steps::Tally;
use crate::text::Key;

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
        let number = self.midpoint(cursor.ranks())?;
        let (probe, rank) = (self.probes.get(number)?, self.rank_of(number));
        tally.probes(1);
        let (left, right) = (cursor.left_lcp, cursor.right_lcp);
        // The side that shares more with the pattern usually decides, with no symbol compared.
        let (is_smaller, lcp) = if probe.left_lcp > left {
            (true, left)
        } else if probe.right_lcp > right {
            (false, right)
        } else if left > right && probe.left_lcp < left {
            (false, probe.left_lcp.get().max(right))
        } else if right > left && probe.right_lcp < right {
            (true, probe.right_lcp.get().max(left))
        } else {
            let known = left.max(right);
            let (is_smaller, lcp) = self.compare_probe(query, probe, rank, known as usize)?;
            tally.symbols(lcp.saturating_sub(known as usize) + 1);
            if lcp >= query.len {
                return self.widen(query, cursor, rank, tally);
            }
            (is_smaller, known.max(lcp as u32))
        };
        if is_smaller {
            (cursor.start, cursor.left_lcp) = (rank + 1, lcp);
        } else {
            (cursor.end, cursor.right_lcp) = (rank, lcp);
        }
        Some(self.interval_stage(cursor))
    }

    /// Whether the probed suffix is smaller than the pattern, and their LCP. The probe's key holds
    /// the symbols that are needed first; the text is read only if they all match.
    #[inline(always)]
    fn compare_probe(
        &self,
        query: Query<'_>,
        probe: &Probe,
        rank: u32,
        known: usize,
    ) -> Option<(bool, usize)> {
        let width = self.text.width;
        let mut depth = probe.left_lcp.max(probe.right_lcp).get() as usize;
        let mut key = Key(probe.key.get());
        loop {
            let wanted = Key::new(
                width,
                query.bits.window(depth * width.bits()),
                query.len.saturating_sub(depth),
            );
            let same = width.symbols_in(((key.0 ^ wanted.0) | 0xFF).leading_zeros());
            let same = same.min(key.len()).min(wanted.len());
            if same < Key::capacity(width) || depth + same >= query.len {
                return Some((key < wanted, depth + same));
            }
            depth = known.max(depth + same);
            key = self.text.key(
                self.text
                    .suffix(self.suffix_array.get(rank as usize)?.get()),
                depth,
            );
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
