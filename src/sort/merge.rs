//! Merges sorted runs of tied suffixes in one tournament.
//!
//! Only the runs' heads are compared, so their ranks are fetched once and stay in the cache. Merging
//! two runs at a time would miss it again at every level.

use std::ops::Range;

use super::order::Order;
use super::ties::Item;
use crate::text::Suffix;

/// How far behind its run's head a suffix has its ranks fetched.
const AHEAD: usize = 2;

/// Sorts `items`, whose runs differ in the top half of their keys, and fills in all of `splits`
/// but the first.
pub(super) fn merge_runs(order: &Order<'_>, items: &mut [Item], splits: &mut [u64]) {
    let suffixes: Vec<Suffix> = items.iter().map(|item| item.suffix).collect();
    let mut end = 0;
    let mut runs: Vec<Range<usize>> = (items.chunk_by(|a, b| a.key >> 32 == b.key >> 32))
        .map(|run| {
            end += run.len();
            end - run.len()..end
        })
        .collect();
    let leaves = runs.len();
    let winner = |runs: &[Range<usize>], a: usize, b: usize| {
        let head = |run: usize| suffixes[runs[run].start].position;
        let a_wins = !runs[a].is_empty()
            && (runs[b].is_empty() || order.compare_tied(head(a), head(b)).is_lt());
        std::hint::select_unpredictable(a_wins, a, b)
    };
    // A heap of the winning runs, whose second half is the runs themselves.
    let mut tree: Vec<usize> = (0..2 * leaves).map(|node| node % leaves).collect();
    for node in (1..leaves).rev() {
        tree[node] = winner(&runs, tree[2 * node], tree[2 * node + 1]);
    }
    for index in 0..items.len() {
        let run = tree[1];
        items[index].suffix = suffixes[runs[run].start];
        runs[run].start += 1;
        if let Some(ahead) = suffixes.get(runs[run].start + AHEAD) {
            order.prefetch_ranks(ahead.position);
        }
        let mut node = (leaves + run) / 2;
        while node > 0 {
            tree[node] = winner(&runs, tree[2 * node], tree[2 * node + 1]);
            node /= 2;
        }
        if index > 0 {
            splits[index] = order.split_tied(items[index - 1].suffix, items[index].suffix);
        }
    }
}
