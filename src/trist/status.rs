//! What follows the oracle in an extension: the new suffix enters its BIS (section 4.2), and nodes
//! change status (section 5).

use super::Side::{self, Left, Right};
use super::Trist;
use super::arena::{NONE, present};
use super::oracle::Extension;
use super::text::Symbol;
use super::tree::{BrokenEdge, Edge, SuffixTree};
use crate::steps::Tally;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    SigmaLeaf,
    NonBranching,
    Branching,
}

#[derive(Clone, Copy)]
pub(super) struct SigmaNode {
    /// The edges to the first two children that became σ-nodes. While there is one, its symbol is the
    /// separating character.
    pub sigma_edges: [u32; 2],
    /// The next edge whose counter is to be initialised.
    pub uncounted: u32,
    /// `A_v`, if the node is branching.
    pub array: u32,
    /// The next edge to enter into the array.
    pub unfilled: u32,
    /// The nearest branching ancestor that this node is under by neither of its `sigma_edges`.
    /// Lemma 5 needs insertions here to go on filling that array, although this node has left the
    /// ancestor's own BISs.
    pub creditor: u32,
}

impl SigmaNode {
    const LEAF: Self = Self {
        sigma_edges: [NONE; 2],
        uncounted: NONE,
        array: NONE,
        unfilled: NONE,
        creditor: NONE,
    };

    pub fn status(&self) -> Status {
        match self.sigma_edges {
            [NONE, _] => Status::SigmaLeaf,
            [_, NONE] => Status::NonBranching,
            _ => Status::Branching,
        }
    }
}

impl Trist {
    #[inline(always)]
    pub(super) fn sigma_node(&self, node: u32) -> &SigmaNode {
        &self.sigma_nodes[self.oracle.tree.nodes[node].sigma]
    }

    fn sigma_node_mut(&mut self, node: u32) -> &mut SigmaNode {
        &mut self.sigma_nodes[self.oracle.tree.nodes[node].sigma]
    }

    /// Makes `node` a σ-leaf whose counters are yet to be initialised.
    pub(super) fn add_sigma_leaf(&mut self, node: u32, creditor: u32) {
        self.oracle.tree.nodes[node].sigma = self.sigma_nodes.push(SigmaNode {
            uncounted: SuffixTree::first_edge(node),
            creditor,
            ..SigmaNode::LEAF
        });
    }

    /// The text extension of Theorem 2.
    #[inline]
    pub(super) fn extend(&mut self, symbol: Symbol, tally: &mut impl Tally) {
        let site = self.oracle.locate(symbol, tally);
        self.forest.prefetch(site.neighbours);
        let extension = self.oracle.extend(symbol, site, tally);
        self.arrays.clear_one_cell();
        if let Some(broken) = extension.broken
            && self.oracle.tree.edge(broken.upper).leads_to_sigma_node()
        {
            self.add_sigma_node_on_edge(extension.parent, broken);
        }
        let owner = match self.side_of_interval(&extension, tally) {
            Some(side) => self.forest.insert(extension.neighbours, side, tally),
            None => {
                (self.forest).insert_alone(extension.parent, extension.neighbours, tally);
                extension.parent
            }
        };
        let edge = self.count_leaf(owner, &extension, tally);

        // The deferred work comes first: Lemmas 4 and 5 count on this insertion too.
        self.initialise_counters(owner, tally);
        let sigma = self.sigma_node(owner);
        let creditor = match sigma.status() {
            Status::Branching => owner,
            _ => sigma.creditor,
        };
        self.fill_one_entry(creditor, tally);
        if u64::from(self.oracle.tree.edge(edge).leaves) == self.threshold {
            self.promote(owner, edge, creditor, tally);
        }
    }

    /// A new node above a σ-node is a non-branching one.
    fn add_sigma_node_on_edge(&mut self, node: u32, broken: BrokenEdge) {
        let lower = self.oracle.tree.edge_mut(broken.lower);
        lower.leaves = Edge::SIGMA;
        let child = lower.target;
        self.oracle.tree.nodes[node].sigma = self.sigma_nodes.push(SigmaNode {
            sigma_edges: [broken.lower, NONE],
            creditor: self.sigma_node(child).creditor,
            ..SigmaNode::LEAF
        });
    }

    /// A side on which the new suffix has a neighbour in its own suffix interval.
    #[inline]
    fn side_of_interval(&self, extension: &Extension, tally: &mut impl Tally) -> Option<Side> {
        let (text, tree) = (&self.oracle.text, &self.oracle.tree);
        let (parent, depth) = (extension.parent, tree.nodes[extension.parent].depth);
        // Observation 2, which holds for a σ-leaf as well.
        let is_one_interval = tree.nodes[parent].sigma == NONE
            || self.sigma_node(parent).status() == Status::SigmaLeaf;
        [Left, Right].into_iter().find(|&side| {
            let neighbour = extension.neighbours[side as usize];
            if neighbour.suffix == NONE || neighbour.lcp < depth {
                return false;
            }
            is_one_interval || {
                let edge = tree.find_edge(parent, text.symbol(neighbour.suffix, depth), tally);
                !tree.edge(edge).leads_to_sigma_node()
            }
        })
    }

    /// Counts the new leaf on the edge by which it hangs from `owner`, and returns that edge.
    #[inline]
    fn count_leaf(&mut self, owner: u32, extension: &Extension, tally: &mut impl Tally) -> u32 {
        let (text, tree) = (&self.oracle.text, &mut self.oracle.tree);
        let symbol = text.symbol(extension.suffix, tree.nodes[owner].depth);
        if extension.parent == owner {
            let edge = SuffixTree::first_edge(extension.suffix);
            tree.edge_mut(edge).leaves = 1;
            // The walk that fills the array may be over, or past this edge.
            if let Some(array) = present(self.sigma_node(owner).array) {
                self.arrays.set(array, symbol, edge);
            }
            return edge;
        }
        let edge = match extension.broken {
            Some(broken) if broken.source == owner => broken.upper,
            _ => tree.find_edge(owner, symbol, tally),
        };
        let leaves = &mut tree.edge_mut(edge).leaves;
        *leaves += u32::from(*leaves != Edge::UNCOUNTED);
        edge
    }

    /// Two for each insertion, which finishes before any child can be a σ-node (Lemma 4).
    #[inline]
    fn initialise_counters(&mut self, node: u32, tally: &mut impl Tally) {
        for _ in 0..2 {
            let id = self.sigma_node(node).uncounted;
            if id == NONE {
                return;
            }
            let tree = &mut self.oracle.tree;
            let (depth, edge) = (tree.nodes[node].depth, tree.edge_mut(id));
            if edge.leaves == Edge::UNCOUNTED {
                edge.leaves = self.forest.count_leaves(edge.target, depth, tally);
            }
            self.sigma_node_mut(node).uncounted = tree.next_edge(node, id, tally);
        }
    }

    #[inline]
    fn fill_one_entry(&mut self, node: u32, tally: &mut impl Tally) {
        if node == NONE {
            return;
        }
        let (tree, sigma) = (&self.oracle.tree, *self.sigma_node(node));
        if let Some(edge) = present(sigma.unfilled) {
            tally.probes(1);
            self.arrays.set(sigma.array, tree.edge(edge).symbol, edge);
            self.sigma_node_mut(node).unfilled = tree.next_edge(node, edge, tally);
        }
    }

    /// The child of `parent` along `edge` has reached the threshold, and becomes a σ-leaf.
    fn promote(&mut self, parent: u32, edge: u32, creditor: u32, tally: &mut impl Tally) {
        let tree = &mut self.oracle.tree;
        tree.edge_mut(edge).leaves = Edge::SIGMA;
        let (child, depth) = (tree.edge(edge).target, tree.nodes[parent].depth);
        self.forest.split_around(child, depth, tally);
        self.add_sigma_leaf(child, creditor);
        match self.sigma_node(parent).status() {
            Status::SigmaLeaf => self.sigma_node_mut(parent).sigma_edges[0] = edge,
            Status::NonBranching => {
                let (array, sigma) = (self.arrays.add(), self.sigma_node_mut(parent));
                sigma.sigma_edges[1] = edge;
                (sigma.array, sigma.unfilled) = (array, SuffixTree::first_edge(parent));
            }
            Status::Branching => {}
        }
    }
}
