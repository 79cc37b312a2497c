//! Any number of patterns at once, in the order that is kindest to the memory system.
//!
//! In a tray of gigabytes, most of a read's cost is the walk of the page tables. The root, the
//! nodes, the LCP bytes and the suffix array are all in the order of the suffixes, so queries that
//! are sorted by their first symbols read near each other and find those tables cached.

use std::ops::Range;

use super::lanes::{Lanes, WIDTH};
use super::{Queries, Tray};
use crate::cpu::{self, Avx2};
use crate::steps::Tally;

/// Sorting pays from about this many suffixes and queries on.
const LARGE_TRAY: usize = if cfg!(test) { 100 } else { 1 << 27 };
const MANY_QUERIES: usize = if cfg!(test) { 100 } else { 1 << 14 };
/// More would lie closer together still, but take longer to sort than that saves.
const MOST_SORTED: usize = 1 << 18;

/// The working memory of a batched search, kept from one batch to the next.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    lanes: Option<Box<Lanes>>,
    sorted: Queries,
    /// The index that each sorted query came from.
    origins: Vec<u32>,
}

impl Batch {
    /// How many queries keep the lanes full.
    pub const QUERIES: usize = WIDTH;

    /// How many queries are best searched at once in `tray`.
    pub fn best_size(tray: &Tray<'_>) -> usize {
        match tray.suffix_array.len() >= LARGE_TRAY {
            true => MOST_SORTED,
            false => WIDTH,
        }
    }

    /// Appends each query's ranks in the suffix array to `found`.
    pub fn find(
        &mut self,
        tray: &Tray<'_>,
        queries: &Queries,
        vectors: Option<Avx2>,
        found: &mut Vec<Range<u32>>,
    ) {
        let lanes = self.lanes.get_or_insert_with(Lanes::new);
        if queries.len() < MANY_QUERIES || tray.suffix_array.len() < LARGE_TRAY {
            for run in queries.runs(WIDTH) {
                found.extend(lanes.search(tray, run, vectors));
            }
            return;
        }
        let first = found.len();
        found.resize(first + queries.len(), 0..0);
        queries.sort_into(tray.text.width, &mut self.sorted, &mut self.origins);
        for (run, origins) in self.sorted.runs(WIDTH).zip(self.origins.chunks(WIDTH)) {
            for (ranks, &origin) in lanes.search(tray, run, vectors).zip(origins) {
                found[first + origin as usize] = ranks;
            }
        }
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
}
