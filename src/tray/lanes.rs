//! Many searches in flight, so that each one's cache misses are hidden behind the others' work.
//!
//! Searches wait in one lane for each stage. A lane is run as a tight loop that hands each search
//! to its next lane without a branch.

use std::ops::Range;

use super::Tray;
use super::queries::Run;
use super::search::{Cursor, Stage};
use crate::alphabet::Alphabet;
use crate::cpu::{self, Avx2, prefetch};

/// The most searches in flight: enough to fill the later lanes, few enough for the cache.
pub(super) const WIDTH: usize = 1024;
/// How many searches prefetch together, up to two lines each, and how far ahead of their turn.
const BURST: usize = cpu::BURST / 2;
const AHEAD: usize = 4 * BURST;
const STAGES: usize = Stage::Done as usize + 1;

/// Indexes are taken modulo [`WIDTH`], which changes none and spares a check of the bounds.
#[derive(Debug)]
pub(super) struct Lanes {
    cursors: [Cursor; WIDTH],
    waiting: [[u16; WIDTH]; STAGES],
    lengths: [u32; STAGES],
    running: [u16; WIDTH],
}

impl Lanes {
    #[inline(never)]
    pub fn new() -> Box<Self> {
        Box::new(Self {
            cursors: [Cursor::default(); WIDTH],
            waiting: [[0; WIDTH]; STAGES],
            lengths: [0; STAGES],
            running: [0; WIDTH],
        })
    }

    /// Gives the ranks of each of up to [`WIDTH`] queries.
    pub fn search(
        &mut self,
        tray: &Tray<'_>,
        queries: Run<'_>,
        vectors: Option<Avx2>,
    ) -> impl Iterator<Item = Range<u32>> + use<'_> {
        if tray.records.alphabet == Alphabet::Dna {
            self.run::<true>(tray, queries, vectors);
        } else {
            self.run::<false>(tray, queries, vectors);
        }
        self.cursors[..queries.len()].iter().map(Cursor::ranks)
    }

    fn run<const IS_DNA: bool>(
        &mut self,
        tray: &Tray<'_>,
        queries: Run<'_>,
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
    }

    fn is_waiting(&self, stage: Stage) -> bool {
        self.lengths[stage as usize] > 0
    }

    #[inline(always)]
    fn begin(&mut self, tray: &Tray<'_>, queries: Run<'_>, _: Option<Avx2>) {
        let mut length = 0;
        for (index, cursor) in self.cursors[..queries.len()].iter_mut().enumerate() {
            self.waiting[Stage::Root as usize][length % WIDTH] = index as u16;
            length += usize::from(tray.begin(queries.get(index), cursor, &mut ()) == Stage::Root);
        }
        self.lengths = [0; STAGES];
        self.lengths[Stage::Root as usize] = length as u32;
    }

    #[inline(always)]
    fn run_lane(&mut self, stage: Stage, tray: &Tray<'_>, queries: Run<'_>, vectors: Option<Avx2>) {
        let Self {
            cursors,
            waiting,
            lengths,
            running,
        } = self;
        let running = &mut running[..std::mem::take(&mut lengths[stage as usize]) as usize];
        running.copy_from_slice(&waiting[stage as usize][..running.len()]);
        let running = &*running;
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
                    .map(|&index| usize::from(index) % WIDTH)
            };
            for index in burst(0).filter(|_| stage == Stage::Compare) {
                prefetch(tray.suffix_array, cursors[index].start as usize);
            }
            for index in burst(lead - AHEAD) {
                tray.prepare(stage, &mut cursors[index], queries.len_of(index));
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
                    let length = &mut lengths[next as usize];
                    waiting[next as usize][*length as usize % WIDTH] = index as u16;
                    *length += 1;
                }
            }
        }
    }
}
