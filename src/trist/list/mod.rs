//! The suffix list: every suffix in lexicographic order, in blocks under a B-tree.
//!
//! A suffix carries its LCP with the *next* one. Inserting after it replaces that value by two whose
//! minimum is the same, in the same block, so no LCP minimum in the tree changes.
//!
//! One step of the tally is one level of a walk, whose rows have at most [`WIDTH`] entries.

#[cfg(test)]
mod check;
mod split;
mod walk;

use super::arena::{Arena, NONE};
use super::text::Symbol;
use super::tree::ROOT;
use crate::cpu::prefetch;
use crate::steps::Tally;

/// A row is halved as soon as it has this many entries.
const WIDTH: usize = 32;

/// The largest alphabet whose symbols fit the masks.
pub(super) const MASKED_ALPHABET: u64 = 256;
const MASK_WORDS: usize = (MASKED_ALPHABET as usize + 2).div_ceil(64);

/// Where a suffix stands, until the next insertion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    row: u32,
    slot: u32,
}

/// What lies between two adjacent suffixes: their LCP, and the suffix-tree node at which they part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Boundary {
    pub lcp: u32,
    pub node: u32,
}

impl Boundary {
    /// Before the first suffix, and after the last.
    pub const OUTER: Self = Self { lcp: 0, node: ROOT };
}

/// What every level of the B-tree has. Level 0 is the blocks.
#[derive(Clone)]
#[repr(C)]
struct Row {
    /// This row's entry in the level above.
    above: Place,
    len: u32,
    /// Suffixes in a block; rows of the level below in a branch.
    ids: [u32; WIDTH],
    /// The least LCP under each entry.
    lcps: [u32; WIDTH],
}

#[derive(Clone)]
struct Block {
    row: Row,
    nodes: [u32; WIDTH],
    /// For a suffix `S`, the `a` of `aS`; [`Symbol::END`] until it is marked.
    marks: [u16; WIDTH],
}

#[derive(Clone)]
struct Branch {
    row: Row,
    sizes: [u32; WIDTH],
    first_suffixes: [u32; WIDTH],
    /// The marks under each entry, a bit for each symbol. By word, since a search reads one word.
    masks: [[u64; WIDTH]; MASK_WORDS],
}

#[derive(Clone)]
pub(super) struct SuffixList {
    blocks: Arena<Block>,
    branches: Arena<Branch>,
    block_of_suffix: Arena<u32>,
    root: u32,
    /// The level of the root, at least 1.
    height: u32,
}

impl Row {
    const EMPTY: Self = Self {
        above: Place { row: NONE, slot: 0 },
        len: 0,
        ids: [NONE; WIDTH],
        lcps: [0; WIDTH],
    };

    fn len(&self) -> usize {
        self.len as usize
    }
}

impl Block {
    /// An insertion touches nearly every cache line of its block.
    #[inline(always)]
    fn prefetch(&self) {
        for slot in [0, WIDTH / 2, WIDTH - 1] {
            prefetch(&self.row.ids, slot);
            prefetch(&self.row.lcps, slot);
            prefetch(&self.nodes, slot);
            prefetch(&self.marks, slot);
        }
    }
}

/// Moves the entries from `slot` on up by one.
#[inline(always)]
fn open_slot<T: Copy>(entries: &mut [T; WIDTH], slot: usize) {
    entries.copy_within(slot..WIDTH - 1, slot + 1);
}

impl SuffixList {
    /// The list of the empty suffix, which stays the first for good.
    pub fn new() -> Self {
        let mut list = Self {
            blocks: Arena::new(),
            branches: Arena::new(),
            block_of_suffix: Arena::new(),
            root: 0,
            height: 0,
        };
        let mut row = Row::EMPTY;
        (row.len, row.ids[0]) = (1, 0);
        list.block_of_suffix.push(0);
        list.blocks.push(Block {
            row,
            nodes: [ROOT; WIDTH],
            marks: [Symbol::END.0 as u16; WIDTH],
        });
        list.add_root();
        list
    }

    #[inline(always)]
    fn row(&self, level: u32, id: u32) -> &Row {
        match level {
            0 => &self.blocks[id].row,
            _ => &self.branches[id].row,
        }
    }

    /// Records that `symbol`, of a masked alphabet, extends the suffix at `place`.
    #[inline]
    pub fn mark(&mut self, place: Place, symbol: Symbol, tally: &mut impl Tally) {
        let block = &mut self.blocks[place.row];
        block.marks[place.slot as usize] = symbol.0 as u16;
        let (word, bit) = (symbol.0 as usize / 64, 1 << (symbol.0 % 64));
        let mut above = block.row.above;
        while above.row != NONE {
            tally.probes(1);
            let branch = &mut self.branches[above.row];
            let mask = &mut branch.masks[word][above.slot as usize];
            if *mask & bit != 0 {
                break;
            }
            *mask |= bit;
            above = branch.row.above;
        }
    }

    /// Inserts the next suffix after `place`, with its boundaries on either side.
    #[inline]
    pub fn insert_after(
        &mut self,
        place: Place,
        [before, after]: [Boundary; 2],
        tally: &mut impl Tally,
    ) -> Place {
        let suffix = self.block_of_suffix.push(place.row);
        let (block, slot) = (&mut self.blocks[place.row], place.slot as usize + 1);
        open_slot(&mut block.row.ids, slot);
        open_slot(&mut block.row.lcps, slot);
        open_slot(&mut block.nodes, slot);
        open_slot(&mut block.marks, slot);
        (block.row.lcps[slot - 1], block.nodes[slot - 1]) = (before.lcp, before.node);
        (block.row.lcps[slot], block.nodes[slot]) = (after.lcp, after.node);
        (block.row.ids[slot], block.marks[slot]) = (suffix, Symbol::END.0 as u16);
        block.row.len += 1;
        let (is_full, mut above) = (block.row.len() == WIDTH, block.row.above);
        while above.row != NONE {
            tally.probes(1);
            let branch = &mut self.branches[above.row];
            branch.sizes[above.slot as usize] += 1;
            above = branch.row.above;
        }
        if is_full {
            self.split_upwards(place.row, tally);
            return self.place_of(suffix);
        }
        Place {
            row: place.row,
            slot: slot as u32,
        }
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        self.blocks.bytes() + self.branches.bytes() + self.block_of_suffix.bytes()
    }
}
