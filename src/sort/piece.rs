//! Sorts one piece: by radix on the bits that were gathered with it, then tie by tie.

use std::ops::Range;

use super::order::Order;
use super::ties::{Item, TieBreaker};
use crate::cpu::BURST;
use crate::radix;

/// In an entry's key and in a head: the suffix goes on past the bits that they hold.
pub(super) const LONG: u64 = 1;

/// A suffix as it is gathered: the 31 bits after its bucket, the [`LONG`] flag, and its position.
#[inline(always)]
pub(super) fn entry(head: u64, bucket_bits: u32, position: u32) -> u64 {
    (head << bucket_bits) >> 32 << 32 | u64::from(position)
}

/// Consecutive suffixes in sorted order.
#[derive(Debug, Default)]
pub(crate) struct Sorted {
    pub positions: Vec<u32>,
    /// Each suffix's split from the one before it.
    pub splits: Vec<u64>,
    /// Each suffix's first [`Plan::head_bits`](super::Plan::head_bits), zeros past its end.
    /// The low byte is [`LONG`], or twice its length.
    pub heads: Vec<u64>,
}

impl Sorted {
    /// The length of a suffix if it ends within its head, and otherwise more than a head holds.
    #[inline(always)]
    pub fn short_length(&self, index: usize) -> usize {
        match self.heads[index] as u8 {
            low if u64::from(low) & LONG != 0 => usize::MAX,
            low => usize::from(low >> 1),
        }
    }

    pub(super) fn clear(&mut self) {
        self.positions.clear();
        self.splits.clear();
        self.heads.clear();
    }
}

pub(super) struct PieceSorter<'a> {
    order: &'a Order<'a>,
    bucket_bits: u32,
    spare: Vec<u64>,
    groups: Vec<Range<u32>>,
    items: Vec<Item>,
    ties: TieBreaker<'a>,
}

impl<'a> PieceSorter<'a> {
    pub fn new(order: &'a Order<'a>, bucket_bits: u32) -> Self {
        Self {
            order,
            bucket_bits,
            spare: Vec::new(),
            groups: Vec::new(),
            items: Vec::new(),
            ties: TieBreaker::new(order),
        }
    }

    /// Appends the suffixes of one piece to `out`, in order.
    pub fn sort(&mut self, bucket: u32, entries: &mut [u64], out: &mut Sorted) {
        if entries.is_empty() {
            return;
        }
        let text = &self.order.text;
        let first = out.positions.len();
        let entries = sort_entries(entries, &mut self.spare);
        let (bucket_bits, width) = (self.bucket_bits, text.width);
        let top = u64::from(bucket) << (64 - bucket_bits);
        let head = |entry: &u64| top | (entry >> 33 << 33) >> bucket_bits | entry >> 32 & LONG;
        out.heads.extend(entries.iter().map(head));
        out.positions
            .extend(entries.iter().map(|&entry| entry as u32));
        let heads = &out.heads[first..];
        let split =
            |pair: &[u64]| width.split_within(0, ((pair[0] ^ pair[1]) | LONG).leading_zeros());
        out.splits.push(0);
        out.splits.extend(heads.windows(2).map(split));

        let (positions, splits) = (&mut out.positions[first..], &mut out.splits[first..]);
        find_groups(heads, &mut self.groups);
        self.break_ties(positions, splits);
        let heads = &mut out.heads[first..];
        if heads.iter().fold(LONG, |all, head| all & head) == 0 {
            // A loop of its own, so that the cache misses of a text of many records overlap.
            let bursts = heads.chunks_mut(4 * BURST).zip(positions.chunks(4 * BURST));
            for (heads, positions) in bursts {
                text.prefetch_suffixes(positions.iter().copied());
                for (head, &position) in heads.iter_mut().zip(positions) {
                    if *head & LONG == 0 {
                        *head |= u64::from(text.suffix(position).length) << 1;
                    }
                }
            }
            // Zeros stood in for the end of a short suffix, so its split from the next may be earlier.
            for (head, split) in heads
                .iter()
                .zip(&mut splits[1..])
                .filter(|(head, _)| *head & LONG == 0)
            {
                *split = width.split_at(usize::from(*head as u8 >> 1)).min(*split);
            }
        }
        if first > 0 {
            out.splits[first] = self
                .order
                .split(out.positions[first - 1], out.positions[first]);
        }
    }

    fn break_ties(&mut self, positions: &mut [u32], splits: &mut [u64]) {
        let text = &self.order.text;
        let depth = text.width.symbols_in(self.bucket_bits + 31);
        let span = |group: &Range<u32>| group.start as usize..group.end as usize;
        self.items.clear();
        for group in &self.groups {
            self.items.extend(
                positions[span(group)]
                    .iter()
                    .map(|&position| Item::new(position)),
            );
        }
        let (mut start, mut keyed) = (0, 0);
        for group in &self.groups {
            // Keys are read just ahead of their group, whose later rounds then find the text cached.
            while keyed < start + group.len() {
                let ahead = self.items.iter().skip(keyed + 2 * BURST).take(BURST);
                let ahead = ahead.map(|item| item.suffix.position);
                text.prefetch_suffixes(ahead.clone());
                ahead.for_each(|position| text.prefetch(position as usize + depth));
                for item in self.items[keyed..].iter_mut().take(BURST) {
                    item.suffix = text.suffix(item.suffix.position);
                    item.key = match item.suffix.length as usize {
                        short if short <= depth => short as u64,
                        _ => text.key(item.suffix, depth).0,
                    };
                }
                keyed += BURST;
            }
            let items = &mut self.items[start..start + group.len()];
            start += group.len();
            if items[0].suffix.length as usize <= depth {
                sort_short(items, &mut splits[span(group)]);
            } else {
                self.ties.sort(items, &mut splits[span(group)], depth);
            }
            let sorted = items.iter().map(|item| item.suffix.position);
            positions[span(group)]
                .iter_mut()
                .zip(sorted)
                .for_each(|(place, at)| *place = at);
        }
    }
}

/// Suffixes that end within one head are prefixes of each other; their keys are their lengths.
fn sort_short(items: &mut [Item], splits: &mut [u64]) {
    items.sort_unstable_by_key(|item| (item.key, item.suffix.position));
    splits[1..].fill(u64::MAX);
}

/// Finds the runs of two or more equal heads, without a branch for each head.
fn find_groups(heads: &[u64], groups: &mut Vec<Range<u32>>) {
    groups.clear();
    groups.resize(heads.len() / 2 + 1, 0..0);
    let (mut count, mut start) = (0, 0);
    for (end, pair) in (1..).zip(heads.windows(2)) {
        let differs = pair[0] != pair[1];
        groups[count] = start..end;
        count += usize::from(differs & (end - start > 1));
        start = std::hint::select_unpredictable(differs, end, start);
    }
    groups[count] = start..heads.len() as u32;
    groups.truncate(count + usize::from(groups[count].len() > 1));
}

/// Sorts by the top 32 bits, keeping text order among equals. The result is in either buffer.
fn sort_entries<'a>(entries: &'a mut [u64], spare: &'a mut Vec<u64>) -> &'a [u64] {
    if entries.len() < radix::WORTHWHILE {
        entries.sort_unstable();
    } else if radix::sort(entries, spare, |entry| (entry >> 32) as u32) {
        return &spare[..entries.len()];
    }
    entries
}
