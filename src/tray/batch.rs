//! Many patterns at once, so that each one's cache misses are hidden behind the others' work.
//!
//! Searches wait in one lane for each stage. A lane is run as a tight loop that hands each search
//! to its next lane without a branch.

use std::ops::Range;

use super::search::{Cursor, Stage};
use super::{Queries, Tray};
use crate::alphabet::Alphabet;
use crate::cpu::{self, Avx2, prefetch};
use crate::steps::Tally;

/// How many searches prefetch together, up to two lines each, and how far ahead of their turn.
const BURST: usize = cpu::BURST / 2;
const AHEAD: usize = 4 * BURST;
const STAGES: usize = Stage::Done as usize + 1;

/// The working memory of a batched search, kept from one batch to the next.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    cursors: Vec<Cursor>,
    lanes: [Vec<u32>; STAGES],
    running: Vec<u32>,
}

impl Batch {
    /// How many queries to search at once: enough to fill the later lanes, few enough for the cache.
    pub const QUERIES: usize = 1024;

    /// Gives each query's ranks in the suffix array.
    pub fn find(
        &mut self,
        tray: &Tray<'_>,
        queries: &Queries,
        vectors: Option<Avx2>,
    ) -> impl Iterator<Item = Range<u32>> + Clone + use<'_> {
        if tray.records.alphabet == Alphabet::Dna {
            self.run::<true>(tray, queries, vectors);
        } else {
            self.run::<false>(tray, queries, vectors);
        }
        self.cursors.iter().map(Cursor::ranks)
    }

    /// The same search for one query alone, with its steps counted.
    pub fn find_one(
        tray: &Tray<'_>,
        queries: &Queries,
        index: usize,
        vectors: Option<Avx2>,
        tally: &mut impl Tally,
    ) -> Range<u32> {
        cpu::dispatch(
            vectors,
            #[inline(always)]
            |vectors| tray.find(queries.get(index), vectors, tally),
        )
    }

    fn run<const IS_DNA: bool>(
        &mut self,
        tray: &Tray<'_>,
        queries: &Queries,
        vectors: Option<Avx2>,
    ) {
        // Each lane becomes a function of its own, with the registers to itself.
        macro_rules! run {
            ($method:ident $(, $stage:ident)?) => {
                cpu::dispatch(vectors, #[inline(always)] |vectors| {
                    let tray = if IS_DNA { &tray.as_dna() } else { tray };
                    self.$method($(Stage::$stage,)? tray, queries, vectors)
                })
            };
        }
        run!(begin);
        run!(run_lane, Root);
        while self.is_waiting(Stage::Node) {
            run!(run_lane, Node);
            if self.is_waiting(Stage::Branch) {
                run!(run_lane, Branch);
            }
        }
        run!(run_lane, Flanks);
        while self.is_waiting(Stage::Bisect) {
            run!(run_lane, Bisect);
        }
        run!(run_lane, ScanBlock);
        run!(run_lane, Scan);
        run!(run_lane, FindLong);
        run!(run_lane, ScanLong);
        run!(run_lane, Compare);
        self.lanes[Stage::Done as usize].clear();
    }

    fn is_waiting(&self, stage: Stage) -> bool {
        !self.lanes[stage as usize].is_empty()
    }

    #[inline(always)]
    fn begin(&mut self, tray: &Tray<'_>, queries: &Queries, _: Option<Avx2>) {
        self.cursors.resize(queries.len(), Cursor::default());
        let lane = &mut self.lanes[Stage::Root as usize];
        lane.resize(queries.len(), 0);
        let mut waiting = 0;
        for (index, cursor) in self.cursors.iter_mut().enumerate() {
            lane[waiting] = index as u32;
            waiting += usize::from(tray.begin(queries.get(index), cursor, &mut ()) == Stage::Root);
        }
        lane.truncate(waiting);
    }

    #[inline(always)]
    fn run_lane(
        &mut self,
        stage: Stage,
        tray: &Tray<'_>,
        queries: &Queries,
        vectors: Option<Avx2>,
    ) {
        self.running.clear();
        std::mem::swap(&mut self.running, &mut self.lanes[stage as usize]);
        let (running, cursors) = (&self.running[..], &mut self.cursors[..]);
        // The text's address is in the suffix array, so that is fetched one stretch earlier still.
        let lead = if stage == Stage::Compare {
            2 * AHEAD
        } else {
            AHEAD
        };
        for front in (0..running.len() + lead).step_by(BURST) {
            let burst = |behind: usize| {
                let rest = running
                    .get(front.wrapping_sub(behind)..)
                    .unwrap_or_default();
                rest[..rest.len().min(BURST)]
                    .iter()
                    .map(|&index| index as usize)
            };
            for index in burst(0).filter(|_| stage == Stage::Compare) {
                prefetch(tray.suffix_array, cursors[index].start as usize);
            }
            for index in burst(lead - AHEAD) {
                tray.prefetch(stage, &cursors[index], queries.len_of(index));
            }
            for index in burst(lead) {
                let next = tray.step(
                    stage,
                    queries.get(index),
                    &mut cursors[index],
                    vectors,
                    &mut (),
                );
                if stage != Stage::Compare {
                    self.lanes[next as usize].push(index as u32);
                }
            }
        }
    }
}
