//! Sorts a group of suffixes that share a prefix, and finds the splits between them.
//!
//! A round either sorts by the next word of text, or, where the group looks like copies of one
//! string, by where each leaves one of them. Whatever is still tied a period deep goes to the
//! sample.

use std::cmp::Ordering;
use std::ops::Range;

use super::merge::merge_runs;
use super::order::Order;
use crate::text::{Key, Suffix};

/// From this size on, tied suffixes are sorted as a few runs of integers and then merged.
const MERGE_FROM: usize = if cfg!(test) { 16 } else { 512 };

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub key: u64,
    pub suffix: Suffix,
}

impl Item {
    pub fn new(position: u32) -> Self {
        let suffix = Suffix {
            position,
            length: 0,
        };
        Self { key: 0, suffix }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Round {
    /// By the keys that the items already hold.
    Keys,
    NextWord,
    Pivot,
}

pub(super) struct TieBreaker<'a> {
    order: &'a Order<'a>,
    /// Groups to be sorted, each with the symbols that it shares.
    pending: Vec<(Range<usize>, usize, Round)>,
}

impl<'a> TieBreaker<'a> {
    pub fn new(order: &'a Order<'a>) -> Self {
        Self {
            order,
            pending: Vec::new(),
        }
    }

    /// Sorts `items`, which share `depth` symbols and hold the keys of what follows, and fills in
    /// all of `splits` but the first.
    #[inline]
    pub fn sort(&mut self, items: &mut [Item], splits: &mut [u64], depth: usize) {
        let text = &self.order.text;
        self.pending.push((0..items.len(), depth, Round::Keys));
        while let Some((group, depth, round)) = self.pending.pop() {
            let (items, splits) = (&mut items[group.clone()], &mut splits[group.clone()]);
            if let [a, b] = items {
                splits[1] = self.sort_pair(a, b, depth);
            } else if depth >= self.order.tie_depth {
                self.sort_tied(items, splits);
            } else if round == Round::Pivot {
                self.sort_around_pivot(items, splits, group.start, depth);
            } else {
                if round == Round::NextWord {
                    items
                        .iter_mut()
                        .for_each(|item| item.key = text.key(item.suffix, depth).0);
                }
                self.sort_by_keys(items, splits, group.start, depth);
            }
        }
    }

    #[inline]
    fn sort_pair(&self, a: &mut Item, b: &mut Item, depth: usize) -> u64 {
        let order = self.order;
        let compared = order
            .text
            .compare(a.suffix, b.suffix, depth, order.tie_depth);
        let tied = || order.compare_tied(a.suffix.position, b.suffix.position);
        let is_swapped = compared.map_or_else(tied, |(ordering, _)| ordering).is_gt();
        (*a, *b) = std::hint::select_unpredictable(is_swapped, (*b, *a), (*a, *b));
        compared.map_or_else(|| order.split_tied(a.suffix, b.suffix), |(_, split)| split)
    }

    fn sort_by_keys(
        &mut self,
        items: &mut [Item],
        splits: &mut [u64],
        offset: usize,
        depth: usize,
    ) {
        let width = self.order.text.width;
        // The last key may reach past the tie depth, where the order must not depend on the text.
        let usable = Key::capacity(width).min(self.order.tie_depth - depth);
        if usable < Key::capacity(width) {
            let shorten = |key: u64| Key::new(width, key, Key(key).len().min(usable)).0;
            items
                .iter_mut()
                .for_each(|item| item.key = shorten(item.key));
        }
        sort_items(items);
        for index in 1..items.len() {
            splits[index] = Key(items[index - 1].key).split(Key(items[index].key), width, depth);
        }
        let (size, mut start) = (items.len(), offset);
        for equals in items.chunk_by_mut(|a, b| a.key == b.key) {
            let group = start..start + equals.len();
            start = group.end;
            if equals.len() == 1 {
                continue;
            }
            if Key(equals[0].key).len() < usable {
                equals.sort_unstable_by_key(|item| item.suffix.position);
            } else {
                let round = if 2 * equals.len() > size {
                    Round::Pivot
                } else {
                    Round::NextWord
                };
                self.pending.push((group, depth + usable, round));
            }
        }
    }

    /// Keys rise with the split on the pivot's left, and fall with it on its right.
    fn sort_around_pivot(
        &mut self,
        items: &mut [Item],
        splits: &mut [u64],
        offset: usize,
        depth: usize,
    ) {
        let Order {
            text, tie_depth, ..
        } = self.order;
        let tied = text.width.split_at(*tie_depth);
        let pivot = items[items.len() / 2].suffix;
        for item in items.iter_mut() {
            item.key = match text.compare(item.suffix, pivot, depth, *tie_depth) {
                Some((Ordering::Less, split)) => split,
                Some((Ordering::Greater, split)) => 2 * tied - split,
                _ => tied,
            };
        }
        sort_items(items);
        let split = |item: &Item| item.key.min(2 * tied - item.key);
        for index in 1..items.len() {
            splits[index] = split(&items[index - 1]).min(split(&items[index]));
        }
        let mut start = offset;
        for equals in items.chunk_by(|a, b| a.key == b.key) {
            if equals.len() > 1 {
                let depth = text.width.lcp(split(&equals[0]));
                self.pending
                    .push((start..start + equals.len(), depth, Round::NextWord));
            }
            start += equals.len();
        }
    }

    fn sort_tied(&self, items: &mut [Item], splits: &mut [u64]) {
        let order = self.order;
        let compare = |a: &Item, b: &Item| order.compare_tied(a.suffix.position, b.suffix.position);
        let is_monotone = |items: &[Item]| {
            items.is_sorted_by(|a, b| compare(a, b).is_ge())
                || items.is_sorted_by(|a, b| compare(a, b).is_le())
        };
        match order.sample {
            Some(sample) if items.len() >= MERGE_FROM && !is_monotone(items) => {
                for item in items.iter_mut() {
                    let position = item.suffix.position;
                    let shift = order.cover.shared_shift(position);
                    item.key =
                        (shift as u64) << 32 | u64::from(order.rank(sample, position, shift));
                }
                items.sort_unstable_by_key(|item| item.key);
                return merge_runs(order, items, splits);
            }
            _ => items.sort_unstable_by(compare),
        }
        for index in 1..items.len() {
            splits[index] = order.split_tied(items[index - 1].suffix, items[index].suffix);
        }
    }
}

/// Large groups keep their text order, which in periodic text is the answer or its reverse.
#[inline]
fn sort_items(items: &mut [Item]) {
    if items.len() < MERGE_FROM {
        items.sort_unstable_by_key(|item| item.key);
    } else {
        items.sort_by_key(|item| item.key);
    }
}
