//! Questions to the suffix list. Each goes up the B-tree and down again at most once.

use std::ops::Range;

use super::{Boundary, Place, SuffixList, WIDTH};
use crate::steps::Tally;
use crate::trist::Side;
use crate::trist::text::Symbol;

/// The slot of `slots` that is wanted and comes first on a walk towards `side`.
#[inline(always)]
fn first_wanted<T>(
    entries: &[T; WIDTH],
    slots: Range<usize>,
    side: Side,
    is_wanted: impl Fn(&T) -> bool,
) -> Option<usize> {
    let mut entries = entries[slots.clone()].iter();
    let offset = match side {
        Side::Left => entries.rposition(is_wanted),
        Side::Right => entries.position(is_wanted),
    };
    Some(slots.start + offset?)
}

fn least(lcps: &[u32]) -> u32 {
    lcps.iter().copied().fold(u32::MAX, u32::min)
}

impl SuffixList {
    #[inline(always)]
    pub fn place_of(&self, suffix: u32) -> Place {
        let row = self.block_of_suffix[suffix];
        let block = &self.blocks[row];
        block.prefetch();
        // Stale copies of an id lie only past the row's length, so the first is the real one.
        let slot = block.row.ids.iter().take_while(|&&id| id != suffix).count() as u32;
        Place { row, slot }
    }

    #[inline(always)]
    pub fn suffix_at(&self, place: Place) -> u32 {
        self.blocks[place.row].row.ids[place.slot as usize]
    }

    #[inline(always)]
    pub fn boundary_after(&self, place: Place) -> Boundary {
        let (block, slot) = (&self.blocks[place.row], place.slot as usize);
        Boundary {
            lcp: block.row.lcps[slot],
            node: block.nodes[slot],
        }
    }

    /// The nearest place to one side that `pick` chooses, given a row's level, its id and some slots.
    /// An entry of a branch must be chosen exactly if something under it would be.
    #[inline(always)]
    fn nearest(
        &self,
        mut place: Place,
        side: Side,
        tally: &mut impl Tally,
        pick: impl Fn(u32, u32, Range<usize>) -> Option<usize>,
    ) -> Option<Place> {
        let mut level = 0;
        let mut slot = loop {
            tally.probes(1);
            let row = self.row(level, place.row);
            let slots = match side {
                Side::Left => 0..place.slot as usize,
                Side::Right => place.slot as usize + 1..row.len(),
            };
            match pick(level, place.row, slots) {
                Some(slot) => break slot,
                None if level == self.height => return None,
                None => (level, place) = (level + 1, row.above),
            }
        };
        let mut row = place.row;
        while level > 0 {
            tally.probes(1);
            (level, row) = (level - 1, self.branches[row].row.ids[slot]);
            slot = pick(level, row, 0..self.row(level, row).len())?;
        }
        let slot = slot as u32;
        Some(Place { row, slot })
    }

    #[inline(always)]
    pub fn adjacent(&self, place: Place, side: Side, tally: &mut impl Tally) -> Option<Place> {
        self.nearest(place, side, tally, |_, _, mut slots| match side {
            Side::Left => slots.next_back(),
            Side::Right => slots.next(),
        })
    }

    /// The nearest suffix that `symbol`, of a masked alphabet, extends.
    #[inline(always)]
    pub fn nearest_marked(
        &self,
        place: Place,
        side: Side,
        symbol: Symbol,
        tally: &mut impl Tally,
    ) -> Option<Place> {
        let (word, bit) = (symbol.0 as usize / 64, 1 << (symbol.0 % 64));
        self.nearest(
            place,
            side,
            tally,
            #[inline(always)]
            |level, id, slots| match level {
                0 => first_wanted(&self.blocks[id].marks, slots, side, |&mark| {
                    mark == symbol.0 as u16
                }),
                _ => first_wanted(&self.branches[id].masks[word], slots, side, |mask| {
                    mask & bit != 0
                }),
            },
        )
    }

    /// The nearest suffix that shares at most `depth` symbols with the one after it.
    #[inline(always)]
    pub fn nearest_shallow(
        &self,
        place: Place,
        side: Side,
        depth: u32,
        tally: &mut impl Tally,
    ) -> Option<Place> {
        self.nearest(
            place,
            side,
            tally,
            #[inline(always)]
            |level, id, slots| {
                first_wanted(&self.row(level, id).lcps, slots, side, |&lcp| lcp <= depth)
            },
        )
    }

    /// The LCP of two suffixes, of which `left` is the smaller.
    #[inline]
    pub fn lcp(&self, mut left: Place, mut right: Place, tally: &mut impl Tally) -> u32 {
        let (mut level, mut lcp) = (0, u32::MAX);
        loop {
            tally.probes(1);
            let left_row = self.row(level, left.row);
            // Above the blocks, the entry that was climbed from is accounted for.
            let (start, end) = (left.slot + level.min(1), right.slot as usize);
            if left.row == right.row {
                return lcp.min(least(&left_row.lcps[start as usize..end]));
            }
            let right_row = self.row(level, right.row);
            lcp = lcp.min(least(&left_row.lcps[start as usize..left_row.len()]));
            lcp = lcp.min(least(&right_row.lcps[..end]));
            (level, left, right) = (level + 1, left_row.above, right_row.above);
        }
    }

    /// Whether `suffix` is smaller than the one at `place`.
    #[inline]
    pub fn precedes(&self, suffix: u32, place: Place, tally: &mut impl Tally) -> bool {
        tally.probes(1);
        let block = self.block_of_suffix[suffix];
        if block == place.row {
            return self.place_of(suffix).slot < place.slot;
        }
        let mut ours = self.blocks[block].row.above;
        let mut theirs = self.blocks[place.row].row.above;
        while ours.row != theirs.row {
            tally.probes(1);
            ours = self.branches[ours.row].row.above;
            theirs = self.branches[theirs.row].row.above;
        }
        ours.slot < theirs.slot
    }

    /// The number of smaller suffixes.
    pub fn rank(&self, place: Place, tally: &mut impl Tally) -> u32 {
        let (mut rank, mut above) = (place.slot, self.blocks[place.row].row.above);
        for _ in 0..self.height {
            tally.probes(1);
            let branch = &self.branches[above.row];
            rank += branch.sizes[..above.slot as usize].iter().sum::<u32>();
            above = branch.row.above;
        }
        rank
    }

    /// Binary search for the last suffix that `is_smaller`, as the empty one is taken to be.
    #[inline]
    pub fn last_smaller(&self, mut is_smaller: impl FnMut(u32) -> bool) -> Place {
        let mut search = |suffixes: &[u32]| suffixes[1..].partition_point(|&id| is_smaller(id));
        let mut row = self.root;
        for _ in 0..self.height {
            let branch = &self.branches[row];
            row = branch.row.ids[search(&branch.first_suffixes[..branch.row.len()])];
        }
        self.blocks[row].prefetch();
        let block = &self.blocks[row].row;
        let slot = search(&block.ids[..block.len()]) as u32;
        Place { row, slot }
    }
}
