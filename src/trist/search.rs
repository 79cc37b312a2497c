//! The search of section 4.4: down the σ-nodes, then into one BIS.

use std::ops::Range;

use super::Side::{Left, Right};
use super::Trist;
use super::arena::NONE;
use super::list::Place;
use super::status::Status;
use super::text::{Symbol, Text};
use super::tree::ROOT;
use crate::steps::Tally;

/// A pattern as the caller gave it. Like the text, it is read from its end.
#[derive(Clone, Copy)]
pub(super) struct Pattern<'a>(pub &'a [u32]);

/// A suffix, and how many symbols of a pattern it matches.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub suffix: u32,
    pub len: u32,
}

impl Match {
    pub fn new(suffix: u32, len: u32) -> Self {
        Self { suffix, len }
    }
}

impl Pattern<'_> {
    pub fn ends_at(self, depth: u32) -> bool {
        depth as usize == self.0.len()
    }

    #[inline(always)]
    pub fn symbol(self, depth: u32) -> Option<Symbol> {
        let position = self.0.len().checked_sub(depth as usize + 1)?;
        Some(Symbol::of(self.0[position]))
    }

    /// The first of `depths` at which the pattern ends or differs from `suffix`, or else their end.
    #[inline]
    pub fn extend(
        self,
        text: &Text,
        suffix: u32,
        depths: Range<u32>,
        tally: &mut impl Tally,
    ) -> u32 {
        let end = depths.end;
        let mut depths = depths.inspect(|_| tally.symbols(1));
        depths
            .find(|&depth| self.symbol(depth) != Some(text.symbol(suffix, depth)))
            .unwrap_or(end)
    }
}

impl Trist {
    /// A suffix that matches as much of the pattern as any does.
    pub(super) fn longest_match(&self, pattern: Pattern<'_>, tally: &mut impl Tally) -> Match {
        let (text, tree) = (&self.oracle.text, &self.oracle.tree);
        let (mut node, mut depth) = (ROOT, 0);
        while let Some(symbol) = pattern.symbol(depth) {
            tally.node();
            tally.symbols(1);
            let edge = match self.leave_sigma_node(node, symbol, tally) {
                NONE => break,
                id => tree.edge(id),
            };
            if !edge.leads_to_sigma_node() {
                return self.forest.search(text, pattern, edge.target, depth, tally);
            }
            node = edge.target;
            let node_depth = tree.nodes[node].depth;
            depth = pattern.extend(text, node, depth + 1..node_depth, tally);
            if depth < node_depth {
                break;
            }
        }
        Match::new(node, depth)
    }

    /// The edge that leaves a σ-node with `symbol`, or `NONE`.
    ///
    /// A search uses `BST_v` at most twice: once to enter its BIS, and once before that at an
    /// unfinished array, below which no node is branching (Corollary 1).
    #[inline]
    fn leave_sigma_node(&self, node: u32, symbol: Symbol, tally: &mut impl Tally) -> u32 {
        let (tree, sigma) = (&self.oracle.tree, self.sigma_node(node));
        if sigma.status() == Status::Branching && sigma.unfilled == NONE {
            return self.arrays.get(sigma.array, symbol);
        }
        let mut edges = sigma.sigma_edges.into_iter();
        edges
            .find(|&id| id != NONE && tree.edge(id).symbol == symbol)
            .unwrap_or_else(|| tree.find_edge(node, symbol, tally))
    }

    pub(super) fn whole_match(&self, pattern: &[u32], tally: &mut impl Tally) -> Option<Match> {
        let found = self.longest_match(Pattern(pattern), tally);
        Pattern(pattern).ends_at(found.len).then_some(found)
    }

    /// The place of the first suffix that starts with the pattern, and how many do.
    pub(super) fn matches(&self, pattern: &[u32], tally: &mut impl Tally) -> Option<(Place, u32)> {
        let (list, found) = (&self.oracle.list, self.whole_match(pattern, tally)?);
        let place = list.place_of(found.suffix);
        let Some(depth) = found.len.checked_sub(1) else {
            return Some((place, self.oracle.text.len() + 1));
        };
        // Both ends exist: the empty suffix and the last one share nothing with what follows them.
        let before = list.nearest_shallow(place, Left, depth, tally)?;
        let last = match list.boundary_after(place).lcp <= depth {
            true => place,
            false => list.nearest_shallow(place, Right, depth, tally)?,
        };
        let count = list.rank(last, tally) - list.rank(before, tally);
        Some((list.adjacent(before, Right, tally)?, count))
    }
}
