//! The suffix-tree oracle: the extension from `S` to `aS`, with a worst-case bound.
//!
//! It never walks the suffix tree. The suffix list gives the neighbours of `aS` and their LCPs with
//! it. The larger LCP is the depth of the new leaf's parent, and the nearest boundary of the list that
//! is no deeper names either that parent or the node above the edge to break.

use std::cmp::Ordering;

use super::Side::{self, Left, Right};
use super::arena::NONE;
use super::list::{Boundary, MASKED_ALPHABET, Place, SuffixList};
use super::text::{Symbol, Text};
use super::tree::{BrokenEdge, SuffixTree};
use crate::steps::Tally;

/// The suffix next to a new one in the suffix list (`NONE` past the end), and their LCP.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub suffix: u32,
    pub lcp: u32,
}

/// Where the next suffix belongs in the suffix list.
#[derive(Clone, Copy)]
pub(super) struct Site {
    /// The place of the left neighbour.
    before: Place,
    /// By [`Side`].
    pub neighbours: [Neighbour; 2],
}

/// What an extension did to the suffix tree.
pub(super) struct Extension {
    pub suffix: u32,
    /// By [`Side`].
    pub neighbours: [Neighbour; 2],
    /// The new leaf's parent.
    pub parent: u32,
    /// Set if the parent is new too: case (b) of section 4.2.
    pub broken: Option<BrokenEdge>,
}

#[derive(Clone)]
pub(super) struct Oracle {
    pub text: Text,
    pub list: SuffixList,
    pub tree: SuffixTree,
    is_masked: bool,
    /// The place of `S`, the whole text.
    longest: Place,
}

impl Oracle {
    pub fn new(alphabet_size: u64) -> Self {
        let list = SuffixList::new();
        Self {
            text: Text::new(),
            tree: SuffixTree::new(),
            is_masked: alphabet_size <= MASKED_ALPHABET,
            longest: list.place_of(0),
            list,
        }
    }

    /// Apart from `extend`, so that the caller can start loading what it will need.
    #[inline]
    pub fn locate(&self, symbol: Symbol, tally: &mut impl Tally) -> Site {
        let (before, left_lcp) = match self.is_masked {
            true => self.predecessor_by_marks(symbol, tally),
            false => self.predecessor_by_rank(symbol, tally),
        };
        let after = self.list.adjacent(before, Right, tally);
        let successor = after.map_or(NONE, |place| self.list.suffix_at(place));
        // The lesser of the two new LCPs is the one that they replace.
        let old = self.list.boundary_after(before);
        let right_lcp = match left_lcp > old.lcp || successor == NONE {
            true => old.lcp,
            false => self.lcp_with_successor(symbol, successor, tally),
        };
        let neighbour = |suffix, lcp| Neighbour { suffix, lcp };
        let left = neighbour(self.list.suffix_at(before), left_lcp);
        Site {
            before,
            neighbours: [left, neighbour(successor, right_lcp)],
        }
    }

    #[inline]
    pub fn extend(&mut self, symbol: Symbol, site: Site, tally: &mut impl Tally) -> Extension {
        let [left, right] = site.neighbours;
        let closer = if left.lcp >= right.lcp { left } else { right };
        self.text.prefetch(closer.suffix, closer.lcp);
        let ancestor = self.deepest_ancestor(site, tally);
        self.tree.nodes.prefetch(ancestor.node);

        self.text.push(symbol);
        let (suffix, depth) = (self.text.len(), closer.lcp);
        let parent = match ancestor.lcp == depth {
            true => ancestor.node,
            false => suffix,
        };
        if self.is_masked {
            self.list.mark(self.longest, symbol, tally);
        }
        let old = self.list.boundary_after(site.before);
        let boundary = |lcp| match lcp == old.lcp {
            true => old,
            false => Boundary { lcp, node: parent },
        };
        let boundaries = [boundary(left.lcp), boundary(right.lcp)];
        self.longest = self.list.insert_after(site.before, boundaries, tally);

        Extension {
            suffix,
            neighbours: site.neighbours,
            parent,
            broken: self.add_leaf(ancestor, closer, tally),
        }
    }

    /// The suffix before `aS` and their LCP, in O(log n): `aP` and `aQ` enclose `aS` if `P` and `Q`
    /// are the nearest suffixes around `S` that `a` extends.
    #[inline]
    fn predecessor_by_marks(&self, symbol: Symbol, tally: &mut impl Tally) -> (Place, u32) {
        let (list, longest) = (&self.list, self.longest);
        let extended = |place| list.place_of(list.suffix_at(place) + 1);
        if let Some(place) = list.nearest_marked(longest, Left, symbol, tally) {
            return (extended(place), 1 + list.lcp(place, longest, tally));
        }
        let before = list
            .nearest_marked(longest, Right, symbol, tally)
            .and_then(|place| list.adjacent(extended(place), Left, tally))
            .unwrap_or_else(|| {
                list.last_smaller(|suffix| {
                    tally.probes(1);
                    self.text.symbol(suffix, 0) < symbol
                })
            });
        (before, 0)
    }

    /// The same in O(log² n) for any alphabet: `aP` is smaller than `aS` if `P` stands before `S`.
    #[inline]
    fn predecessor_by_rank(&self, symbol: Symbol, tally: &mut impl Tally) -> (Place, u32) {
        let before = self.list.last_smaller(|suffix| {
            tally.probes(1);
            let first = self.text.symbol(suffix, 0);
            match first == symbol {
                true => self.list.precedes(suffix - 1, self.longest, tally),
                false => first < symbol,
            }
        });
        let lcp = self.lcp_with(symbol, self.list.suffix_at(before), Left, tally);
        (before, lcp)
    }

    #[inline]
    fn lcp_with_successor(&self, symbol: Symbol, successor: u32, tally: &mut impl Tally) -> u32 {
        if !self.is_masked {
            return self.lcp_with(symbol, successor, Right, tally);
        }
        // The marks are near `S` and so in the cache, which the successor's text is not.
        let marked = self.list.nearest_marked(self.longest, Right, symbol, tally);
        marked.map_or(0, |place| 1 + self.list.lcp(self.longest, place, tally))
    }

    /// The LCP of `aS` and a suffix on the given side of it.
    #[inline]
    fn lcp_with(&self, symbol: Symbol, suffix: u32, side: Side, tally: &mut impl Tally) -> u32 {
        if self.text.symbol(suffix, 0) != symbol {
            return 0;
        }
        let rest = self.list.place_of(suffix - 1);
        1 + match side {
            Left => self.list.lcp(rest, self.longest, tally),
            Right => self.list.lcp(self.longest, rest, tally),
        }
    }

    /// The deepest node on the path of the new leaf that exists already, with its depth.
    #[inline]
    fn deepest_ancestor(&self, site: Site, tally: &mut impl Tally) -> Boundary {
        let (list, [left, right]) = (&self.list, site.neighbours);
        let near = list.boundary_after(site.before);
        let far = match left.lcp.cmp(&right.lcp) {
            Ordering::Equal => return near,
            Ordering::Greater => list.nearest_shallow(site.before, Left, left.lcp, tally),
            Ordering::Less => list.nearest_shallow(site.before, Right, right.lcp, tally),
        };
        let far = far.map_or(Boundary::OUTER, |place| list.boundary_after(place));
        if far.lcp > near.lcp { far } else { near }
    }

    /// Adds the leaf of the whole text, which parts from its `closer` neighbour at or below `ancestor`.
    #[inline]
    fn add_leaf(
        &mut self,
        ancestor: Boundary,
        closer: Neighbour,
        tally: &mut impl Tally,
    ) -> Option<BrokenEdge> {
        let (text, tree) = (&self.text, &mut self.tree);
        let (suffix, source, depth) = (text.len(), ancestor.node, closer.lcp);
        let symbol = text.symbol(suffix, depth);
        if ancestor.lcp == depth {
            tree.add_leaf(source, symbol, tally);
            return None;
        }
        let upper = tree.find_edge(source, text.symbol(suffix, ancestor.lcp), tally);
        let lower = tree.break_edge(upper, depth, symbol, text.symbol(closer.suffix, depth));
        Some(BrokenEdge {
            source,
            upper,
            lower,
        })
    }
}
