//! Finds the leaves of a suffix-tree node in their BIS, and splits the BIS around them (section 5.2).
//!
//! The recursion here is over the height of a BIS, which is below 75 at any size.

use std::ops::Range;

use super::{BisForest, NONE, OWNED, Right};
use crate::steps::Tally;

impl BisForest {
    /// The root of the BIS of `suffix`, and the ranks in it of all that share more than `depth`
    /// symbols with `suffix`. None of them may be in another BIS.
    fn span(&self, suffix: u32, depth: u32, tally: &mut impl Tally) -> (u32, Range<u32>) {
        let (mut root, mut rank) = (suffix, self.size(self.nodes[suffix].children[0]));
        while let parent @ ..OWNED = self.nodes[root].parent {
            tally.probes(1);
            if self.nodes[parent].children[Right as usize] == root {
                rank += self.size(parent) - self.size(root);
            }
            root = parent;
        }
        let before = self.last_shallow(root, rank, depth, tally);
        let last = self.first_shallow(root, rank, depth, tally);
        let start = before.map_or(0, |rank| rank + 1);
        (root, start..last.map_or(self.size(root), |rank| rank + 1))
    }

    /// The first rank from `start` on with an LCP of at most `depth`.
    fn first_shallow(
        &self,
        tree: u32,
        start: u32,
        depth: u32,
        tally: &mut impl Tally,
    ) -> Option<u32> {
        if start >= self.size(tree) || self.least_lcp(tree) > depth {
            return None;
        }
        tally.probes(1);
        let node = &self.nodes[tree];
        let [left, right] = node.children;
        let rank = self.size(left);
        self.first_shallow(left, start, depth, tally)
            .or((start <= rank && node.lcp <= depth).then_some(rank))
            .or_else(|| {
                let start = start.saturating_sub(rank + 1);
                Some(rank + 1 + self.first_shallow(right, start, depth, tally)?)
            })
    }

    /// The last rank before `end` with an LCP of at most `depth`.
    fn last_shallow(&self, tree: u32, end: u32, depth: u32, tally: &mut impl Tally) -> Option<u32> {
        if end == 0 || self.least_lcp(tree) > depth {
            return None;
        }
        tally.probes(1);
        let node = &self.nodes[tree];
        let [left, right] = node.children;
        let rank = self.size(left);
        self.last_shallow(right, end.saturating_sub(rank + 1), depth, tally)
            .map(|found| rank + 1 + found)
            .or((rank < end && node.lcp <= depth).then_some(rank))
            .or_else(|| self.last_shallow(left, end, depth, tally))
    }

    /// The number of leaves under `child`, whose parent is a σ-node at `depth`.
    pub fn count_leaves(&self, child: u32, depth: u32, tally: &mut impl Tally) -> u32 {
        self.span(child, depth, tally).1.len() as u32
    }

    /// The three-way split: `child` gets a BIS of its own leaves, and its parent, a σ-node at
    /// `depth`, keeps what is on either side.
    pub fn split_around(&mut self, child: u32, depth: u32, tally: &mut impl Tally) {
        let (root, ranks) = self.span(child, depth, tally);
        let parent = self.nodes[root].parent;
        let [rest, larger] = self.split(root, ranks.end, tally);
        let [smaller, leaves] = self.split(rest, ranks.start, tally);
        for (root, owner) in [(smaller, parent), (leaves, OWNED | child), (larger, parent)] {
            if root != NONE {
                self.nodes[root].parent = owner;
            }
        }
    }

    /// The first `count` suffixes of a tree, and the others. The joins' costs telescope to its height.
    fn split(&mut self, tree: u32, count: u32, tally: &mut impl Tally) -> [u32; 2] {
        if tree == NONE {
            return [NONE; 2];
        }
        tally.probes(1);
        let [left, right] = self.nodes[tree].children;
        if let Some(count) = count.checked_sub(self.size(left) + 1) {
            let [smaller, larger] = self.split(right, count, tally);
            [self.join(tree, [left, smaller], tally), larger]
        } else {
            let [smaller, larger] = self.split(left, count, tally);
            [smaller, self.join(tree, [larger, right], tally)]
        }
    }

    /// One balanced tree of two, of any sizes, and the suffix between them.
    fn join(&mut self, middle: u32, trees: [u32; 2], tally: &mut impl Tally) -> u32 {
        tally.probes(1);
        let Some(side) = self.heavy_side(trees) else {
            return self.attach(middle, trees);
        };
        let [heavy, light] = side.first(trees);
        let [outer, inner] = side.first(self.nodes[heavy].children);
        let joined = self.join(middle, side.first([inner, light]), tally);
        self.attach_balanced(heavy, side.first([outer, joined]))
    }
}
