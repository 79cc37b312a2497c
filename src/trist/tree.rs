//! The suffix tree's nodes and edges.
//!
//! An extension adds one leaf and at most one internal node, so both take the id of its suffix, and
//! the paper's `leaf(u)` is `u` itself. It adds at most two edges, numbered twice the id and one more.
//!
//! The paper's `BST_v` is a digital search tree of the edges that leave `v`: level `i` branches on
//! bit `i` of the symbol. It is O(log |Σ|) high with no rebalancing, and no edge ever moves in it.

use super::arena::{Arena, NONE};
use super::text::Symbol;
use crate::steps::Tally;

pub(super) const ROOT: u32 = 0;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    /// The first symbol of the label.
    pub symbol: Symbol,
    /// The node below, or the leaf.
    pub target: u32,
    /// The counter of section 5.1, which the oracle leaves at [`Edge::UNCOUNTED`].
    pub leaves: u32,
    /// This edge's children in `BST_v`.
    siblings: [u32; 2],
}

impl Edge {
    pub const UNCOUNTED: u32 = 0;
    /// In place of a count: the target is a σ-node.
    pub const SIGMA: u32 = u32::MAX;

    fn new(symbol: Symbol, target: u32) -> Self {
        Self {
            symbol,
            target,
            leaves: Self::UNCOUNTED,
            siblings: [NONE; 2],
        }
    }

    pub fn leads_to_sigma_node(&self) -> bool {
        self.leaves == Self::SIGMA
    }
}

#[derive(Clone)]
pub(super) struct Node {
    /// The length of the label from the root.
    pub depth: u32,
    /// The id of this node's record as a σ-node, which the oracle leaves at `NONE`.
    pub sigma: u32,
    /// The edge to the extension's leaf, and the lower part of the edge that it broke. If the node
    /// exists, the former is the root of its `BST_v`.
    edges: [Edge; 2],
}

/// The two parts of an edge that a new node broke.
#[derive(Clone, Copy)]
pub(super) struct BrokenEdge {
    /// The new node's parent.
    pub source: u32,
    /// It keeps the id and the counter of the whole.
    pub upper: u32,
    pub lower: u32,
}

#[derive(Clone)]
pub(super) struct SuffixTree {
    pub nodes: Arena<Node>,
}

impl SuffixTree {
    /// The root, with the empty suffix as its leaf.
    pub fn new() -> Self {
        let mut tree = Self {
            nodes: Arena::new(),
        };
        tree.push(0, Symbol::END);
        tree
    }

    /// The edge that was made for the leaf of `suffix`. A node's walk starts at its own.
    pub fn first_edge(suffix: u32) -> u32 {
        2 * suffix
    }

    #[inline(always)]
    pub fn edge(&self, id: u32) -> &Edge {
        &self.nodes[id / 2].edges[id as usize % 2]
    }

    #[inline(always)]
    pub fn edge_mut(&mut self, id: u32) -> &mut Edge {
        &mut self.nodes[id / 2].edges[id as usize % 2]
    }

    #[inline(always)]
    fn push(&mut self, depth: u32, symbol: Symbol) -> u32 {
        self.nodes.push(Node {
            depth,
            sigma: NONE,
            edges: [Edge::new(symbol, self.nodes.len()); 2],
        })
    }

    /// The edge that leaves `node` with `symbol`, or `NONE`.
    #[inline]
    pub fn find_edge(&self, node: u32, symbol: Symbol, tally: &mut impl Tally) -> u32 {
        let (mut id, mut bits) = (Self::first_edge(node), symbol.0 as usize);
        while id != NONE {
            tally.probes(1);
            let edge = self.edge(id);
            if edge.symbol == symbol {
                break;
            }
            (id, bits) = (edge.siblings[bits % 2], bits / 2);
        }
        id
    }

    /// The edge after `id` in a preorder walk of `BST_node`, or `NONE`. The walk survives insertions.
    pub fn next_edge(&self, node: u32, id: u32, tally: &mut impl Tally) -> u32 {
        let edge = self.edge(id);
        if let Some(&child) = edge.siblings.iter().find(|&&child| child != NONE) {
            return child;
        }
        let (mut at, mut bits, mut next) = (Self::first_edge(node), edge.symbol.0 as usize, NONE);
        while at != id {
            tally.probes(1);
            let siblings = self.edge(at).siblings;
            if bits % 2 == 0 && siblings[1] != NONE {
                next = siblings[1];
            }
            (at, bits) = (siblings[bits % 2], bits / 2);
        }
        next
    }

    /// Hangs the next leaf from an existing node.
    #[inline]
    pub fn add_leaf(&mut self, node: u32, symbol: Symbol, tally: &mut impl Tally) {
        let new = Self::first_edge(self.push(0, symbol));
        let (mut id, mut bits) = (Self::first_edge(node), symbol.0 as usize);
        loop {
            tally.probes(1);
            let link = &mut self.edge_mut(id).siblings[bits % 2];
            if *link == NONE {
                *link = new;
                return;
            }
            (id, bits) = (*link, bits / 2);
        }
    }

    /// Hangs the next leaf from a new node at `depth` on the edge `upper`, and returns the lower part.
    #[inline]
    pub fn break_edge(
        &mut self,
        upper: u32,
        depth: u32,
        leaf_symbol: Symbol,
        lower_symbol: Symbol,
    ) -> u32 {
        let node = self.push(depth, leaf_symbol);
        let target = std::mem::replace(&mut self.edge_mut(upper).target, node);
        let (edges, lower) = (&mut self.nodes[node].edges, Self::first_edge(node) + 1);
        edges[0].siblings[lower_symbol.0 as usize % 2] = lower;
        edges[1] = Edge::new(lower_symbol, target);
        lower
    }
}
