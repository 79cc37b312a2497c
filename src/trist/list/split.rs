//! Halves the full rows of the suffix list's B-tree.

use super::{Block, Branch, MASK_WORDS, Place, Row, SuffixList, WIDTH, open_slot};
use crate::steps::Tally;
use crate::trist::arena::NONE;

const HALF: usize = WIDTH / 2;

/// What a branch knows of a row below it.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Summary {
    pub lcp: u32,
    pub size: u32,
    pub first_suffix: u32,
    pub mask: [u64; MASK_WORDS],
}

/// The upper half at the front. What follows it is past the row's length.
fn upper_half<T: Copy>(entries: &[T; WIDTH]) -> [T; WIDTH] {
    std::array::from_fn(|slot| entries[HALF + slot % HALF])
}

impl Row {
    fn split_off(&mut self) -> Self {
        self.len = HALF as u32;
        Self {
            ids: upper_half(&self.ids),
            lcps: upper_half(&self.lcps),
            ..*self
        }
    }
}

impl SuffixList {
    /// Halves a full block, and each branch above it that fills up in turn.
    pub(super) fn split_upwards(&mut self, block: u32, tally: &mut impl Tally) {
        let (mut level, mut id) = (0, block);
        while self.row(level, id).len() == WIDTH {
            tally.probes(2);
            if level == self.height {
                self.add_root();
            }
            let sibling = match level {
                0 => self.split_block(id),
                _ => self.split_branch(level, id),
            };
            let above = self.row(level, id).above;
            let (parent, slot) = (&mut self.branches[above.row], above.slot as usize + 1);
            open_slot(&mut parent.row.ids, slot);
            open_slot(&mut parent.row.lcps, slot);
            open_slot(&mut parent.sizes, slot);
            open_slot(&mut parent.first_suffixes, slot);
            for words in &mut parent.masks {
                open_slot(words, slot);
            }
            parent.row.ids[slot] = sibling;
            parent.row.len += 1;
            self.adopt_children(level + 1, above.row, slot);
            self.summarise_above(level, id);
            self.summarise_above(level, sibling);
            (level, id) = (level + 1, above.row);
        }
    }

    pub(super) fn add_root(&mut self) {
        let (level, child) = (self.height, self.root);
        let mut row = Row::EMPTY;
        (row.len, row.ids[0]) = (1, child);
        self.height += 1;
        self.root = self.branches.push(Branch {
            row,
            sizes: [0; WIDTH],
            first_suffixes: [NONE; WIDTH],
            masks: [[0; WIDTH]; MASK_WORDS],
        });
        self.adopt_children(self.height, self.root, 0);
        self.summarise_above(level, child);
    }

    fn split_block(&mut self, id: u32) -> u32 {
        let (sibling, block) = (self.blocks.len(), &mut self.blocks[id]);
        let upper = Block {
            row: block.row.split_off(),
            nodes: upper_half(&block.nodes),
            marks: upper_half(&block.marks),
        };
        for &suffix in &upper.row.ids[..HALF] {
            self.block_of_suffix[suffix] = sibling;
        }
        self.blocks.push(upper)
    }

    fn split_branch(&mut self, level: u32, id: u32) -> u32 {
        let branch = &mut self.branches[id];
        let upper = Branch {
            row: branch.row.split_off(),
            sizes: upper_half(&branch.sizes),
            first_suffixes: upper_half(&branch.first_suffixes),
            masks: branch.masks.each_ref().map(upper_half),
        };
        let sibling = self.branches.push(upper);
        self.adopt_children(level, sibling, 0);
        sibling
    }

    /// Tells the children of a branch, from slot `first` on, where they now stand.
    fn adopt_children(&mut self, level: u32, branch: u32, first: usize) {
        for slot in first as u32..self.branches[branch].row.len {
            let child = self.branches[branch].row.ids[slot as usize];
            let row = match level {
                1 => &mut self.blocks[child].row,
                _ => &mut self.branches[child].row,
            };
            row.above = Place { row: branch, slot };
        }
    }

    fn summarise_above(&mut self, level: u32, id: u32) {
        let (summary, above) = (self.summary(level, id), self.row(level, id).above);
        let (parent, slot) = (&mut self.branches[above.row], above.slot as usize);
        parent.row.lcps[slot] = summary.lcp;
        parent.sizes[slot] = summary.size;
        parent.first_suffixes[slot] = summary.first_suffix;
        for (words, word) in parent.masks.iter_mut().zip(summary.mask) {
            words[slot] = word;
        }
    }

    pub(super) fn summary(&self, level: u32, id: u32) -> Summary {
        let row = self.row(level, id);
        let len = row.len();
        let mut summary = Summary {
            lcp: row.lcps[..len].iter().copied().fold(u32::MAX, u32::min),
            size: row.len,
            first_suffix: row.ids[0],
            mask: [0; MASK_WORDS],
        };
        if level == 0 {
            for &mark in self.blocks[id].marks[..len]
                .iter()
                .filter(|&&mark| mark != 0)
            {
                summary.mask[usize::from(mark) / 64] |= 1 << (mark % 64);
            }
        } else {
            let branch = &self.branches[id];
            summary.size = branch.sizes[..len].iter().sum();
            summary.first_suffix = branch.first_suffixes[0];
            for (union, words) in summary.mask.iter_mut().zip(&branch.masks) {
                *union = words[..len].iter().fold(0, |union, word| union | word);
            }
        }
        summary
    }
}
