//! One pattern's way through the tray.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Tray;
use super::queries::Query;
use super::scan::BLOCK;
use crate::cpu::{Avx2, prefetch};
use crate::format::NO_NODE;
use crate::steps::Tally;

/// What a search does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    Root,
    Node,
    Branch,
    Flanks,
    Bisect,
    /// Most intervals fit in one block of LCP values, and in a lane of their own need no loop.
    ScanBlock,
    Scan,
    FindLong,
    ScanLong,
    Compare,
    Done,
}

/// How far a search has come. If the pattern occurs, its suffixes have ranks in `start..end`.
///
/// Until the comparison at the end, only the symbols at which suffixes part have been looked at.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    pub start: u32,
    pub end: u32,
    /// What the next stage reads: a root slot, a node, a branching array's cell, a probe or a
    /// long LCP.
    pub target: usize,
    /// The symbols that the pattern shares with the suffixes on either side of the interval.
    pub left_lcp: u32,
    pub right_lcp: u32,
}

impl Cursor {
    #[inline(always)]
    pub fn ranks(&self) -> Range<u32> {
        self.start..self.end.max(self.start)
    }

    #[inline(always)]
    pub fn absent(&mut self) -> Stage {
        self.end = self.start;
        Stage::Done
    }
}

impl Tray<'_> {
    /// The ranks of the suffixes that start with the pattern, in O(m + log |Σ|) steps.
    #[inline(always)]
    pub(super) fn find(
        &self,
        query: Query<'_>,
        vectors: Option<Avx2>,
        tally: &mut impl Tally,
    ) -> Range<u32> {
        let mut cursor = Cursor::default();
        let mut stage = self.begin(query, &mut cursor, tally);
        while stage != Stage::Done {
            self.prepare(stage, &mut cursor, query.len);
            stage = self.step(stage, query, &mut cursor, vectors, tally);
        }
        cursor.ranks()
    }

    #[inline(always)]
    pub(super) fn step(
        &self,
        stage: Stage,
        query: Query<'_>,
        cursor: &mut Cursor,
        vectors: Option<Avx2>,
        tally: &mut impl Tally,
    ) -> Stage {
        let next = match stage {
            Stage::Root => self.leave_root(cursor),
            Stage::Node => self.leave_node(query, cursor, tally),
            Stage::Branch => self.leave_branching_array(query, cursor),
            Stage::Flanks => self.leave_flanks(query, cursor, tally),
            Stage::Bisect => self.bisect(query, cursor, tally),
            Stage::ScanBlock => self.scan(query, cursor, BLOCK, vectors, tally),
            Stage::Scan => self.scan(query, cursor, usize::MAX, vectors, tally),
            Stage::FindLong => self.find_long(cursor),
            Stage::ScanLong => self.scan_long(query, cursor, tally),
            Stage::Compare => self.compare(query, cursor, tally),
            Stage::Done => None,
        };
        // A stage gives nothing if the pattern is absent, or the file is not as it should be.
        next.unwrap_or_else(|| cursor.absent())
    }

    /// Comes before each step: finds what `stage` will read, and starts loading it.
    #[inline(always)]
    pub(super) fn prepare(&self, stage: Stage, cursor: &mut Cursor, symbols: usize) {
        let (start, end) = (cursor.start as usize, cursor.end as usize);
        match stage {
            Stage::Root => self.prefetch_root(cursor),
            Stage::Node => prefetch(self.nodes, cursor.target),
            Stage::Branch => prefetch(self.branches, cursor.target),
            Stage::Flanks => {
                prefetch(self.lcp, cursor.left_lcp as usize);
                prefetch(self.lcp, cursor.right_lcp as usize);
            }
            Stage::Bisect => {
                cursor.target = self.midpoint(cursor.ranks()).unwrap_or(usize::MAX);
                prefetch(self.probes, cursor.target);
            }
            Stage::ScanBlock => {
                prefetch(self.lcp, start + 1);
                prefetch(self.lcp, start + BLOCK);
            }
            Stage::Scan => {
                let last = start + end.saturating_sub(start + 1).next_multiple_of(BLOCK);
                (start + 1..last)
                    .step_by(64)
                    .for_each(|rank| prefetch(self.lcp, rank));
                prefetch(self.lcp, last);
            }
            Stage::FindLong => self.prefetch_long_count(start + 1),
            Stage::ScanLong => prefetch(self.long_lcp, cursor.target),
            Stage::Compare => {
                let position = self
                    .suffix_array
                    .get(start)
                    .map_or(0, |position| position.get());
                self.text.prefetch_words(position as usize, symbols);
            }
            Stage::Done => {}
        }
    }

    /// Moves to the child with `ranks`, whose suffixes share `depth` symbols with the pattern.
    #[inline(always)]
    pub(super) fn enter(
        &self,
        cursor: &mut Cursor,
        ranks: Range<u32>,
        node: u32,
        depth: u32,
    ) -> Stage {
        *cursor = Cursor {
            start: ranks.start,
            end: ranks.end,
            target: node as usize,
            left_lcp: depth,
            right_lcp: depth,
        };
        self.stage_of(cursor, node != NO_NODE)
    }

    /// How the cursor's suffixes are searched. A choice between two stages would become a branch,
    /// so all are in one table.
    #[inline(always)]
    pub(super) fn stage_of(&self, cursor: &Cursor, has_node: bool) -> Stage {
        use Stage::{Bisect, Compare, Done, Node, Scan, ScanBlock};
        const STAGES: [[Stage; 5]; 2] = [[Done, Compare, ScanBlock, Scan, Bisect], [Node; 5]];
        let size = i64::from(cursor.end) - i64::from(cursor.start);
        let limits = [0, 1, BLOCK as u32 + 1, self.geometry.scan_limit()];
        let passed = limits.map(|limit| usize::from(size > limit.into()));
        STAGES[usize::from(has_node)][passed.iter().sum::<usize>()]
    }

    /// All suffixes left share their first m symbols, so one of them speaks for all.
    #[inline(always)]
    fn compare(
        &self,
        query: Query<'_>,
        cursor: &mut Cursor,
        tally: &mut impl Tally,
    ) -> Option<Stage> {
        self.suffix_array.get(cursor.end.checked_sub(1)? as usize)?;
        let position = self.suffix_array.get(cursor.start as usize)?.get();
        tally.symbols(query.len);
        let text_bit = position as usize * self.text.width.bits();
        let difference = |bit: usize| self.text.bits.word(text_bit + bit) ^ query.bits.word(bit);
        let bits = query.len * self.text.width.bits();
        let mut done = 0;
        while bits - done > 64 {
            (difference(done) == 0).then_some(())?;
            done += 64;
        }
        let is_long_enough = self.text.suffix(position).length as usize >= query.len;
        let matches = (difference(done) >> (64 - (bits - done)) == 0) & is_long_enough;
        cursor.end = select_unpredictable(matches, cursor.end, cursor.start);
        Some(Stage::Done)
    }
}
