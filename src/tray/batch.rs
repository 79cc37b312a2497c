//! Many patterns at once, so that each one's cache misses are hidden behind the others' work.
//!
//! Searches wait in one lane for each stage. A lane is run as a tight loop that prefetches a few
//! searches ahead, and hands each to its next lane without a branch.

use std::ops::Range;

use super::search::{Cursor, Stage};
use super::{Queries, Tray};
use crate::alphabet::Alphabet;
use crate::cpu::{self, Avx2, prefetch};
use crate::steps::Tally;

/// How many searches ahead a lane prefetches.
const AHEAD: usize = 24;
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
    pub const QUERIES: usize = 512;

    /// Gives each query's ranks in the suffix array.
    pub fn find(
        &mut self,
        tray: &Tray<'_>,
        queries: &Queries,
        vectors: Option<Avx2>,
    ) -> impl Iterator<Item = Range<u32>> + Clone + use<'_> {
        if tray.records.alphabet == Alphabet::Dna {
            cpu::dispatch(
                vectors,
                #[inline(always)]
                |vectors| self.run(&tray.as_dna(), queries, vectors),
            );
        } else {
            cpu::dispatch(
                vectors,
                #[inline(always)]
                |vectors| self.run(tray, queries, vectors),
            );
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

    #[inline(always)]
    fn run(&mut self, tray: &Tray<'_>, queries: &Queries, vectors: Option<Avx2>) {
        self.cursors.clear();
        self.cursors.resize(queries.len(), Cursor::default());
        for (index, cursor) in self.cursors.iter_mut().enumerate() {
            let stage = tray.begin(queries.get(index), cursor, &mut ());
            self.lanes[stage as usize].push(index as u32);
        }
        self.run_lane(Stage::Root, tray, queries, vectors);
        while self.is_waiting(Stage::Node) {
            self.run_lane(Stage::Node, tray, queries, vectors);
            self.run_lane(Stage::Branch, tray, queries, vectors);
        }
        while self.is_waiting(Stage::Bisect) {
            self.run_lane(Stage::Bisect, tray, queries, vectors);
        }
        self.run_lane(Stage::Scan, tray, queries, vectors);
        self.run_lane(Stage::FindLong, tray, queries, vectors);
        self.run_lane(Stage::ScanLong, tray, queries, vectors);
        self.run_lane(Stage::Compare, tray, queries, vectors);
        self.lanes[Stage::Done as usize].clear();
    }

    fn is_waiting(&self, stage: Stage) -> bool {
        !self.lanes[stage as usize].is_empty()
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
        let fetch_entry = |cursor: &Cursor| prefetch(tray.suffix_array, cursor.start as usize);
        if stage == Stage::Compare {
            running
                .iter()
                .take(2 * AHEAD)
                .for_each(|&index| fetch_entry(&cursors[index as usize]));
        }
        for &index in running.iter().take(AHEAD) {
            tray.prefetch(stage, &cursors[index as usize]);
        }
        for (place, &index) in running.iter().enumerate() {
            if let (Stage::Compare, Some(&ahead)) = (stage, running.get(place + 2 * AHEAD)) {
                fetch_entry(&cursors[ahead as usize]);
            }
            if let Some(&ahead) = running.get(place + AHEAD) {
                tray.prefetch(stage, &cursors[ahead as usize]);
            }
            let cursor = &mut cursors[index as usize];
            let next = tray.step(stage, queries.get(index as usize), cursor, vectors, &mut ());
            if stage != Stage::Compare {
                self.lanes[next as usize].push(index);
            }
        }
    }
}
