//! The balanced indexing structures: one weight-balanced tree of suffixes for each suffix interval.
//!
//! A suffix is in exactly one BIS, so all share an arena in which its id is its node. A BIS has no
//! handle: it is reached from any of its suffixes, and its root names the σ-node that owns it.

#[cfg(test)]
mod check;
mod search;
mod split;

use super::Side::{self, Left, Right};
use super::arena::{Arena, NONE, present};
use super::oracle::Neighbour;
use super::tree::ROOT;
use crate::steps::Tally;

/// Set in the parent of a root, whose other bits are the owner.
const OWNED: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Node {
    /// By [`Side`].
    children: [u32; 2],
    parent: u32,
    size: u32,
    /// With the next suffix of the suffix list, be that in this BIS or not.
    lcp: u32,
    /// The least `lcp` of the subtree.
    least_lcp: u32,
}

#[derive(Clone)]
pub(super) struct BisForest {
    nodes: Arena<Node>,
}

/// Whether a subtree is too large for its sibling. Weights count the gaps between suffixes, and a
/// ratio of 3 is within the range for which one rotation or two mend an insertion and a join.
fn outweighs(size: u32, sibling_size: u32) -> bool {
    u64::from(size) + 1 > 3 * (u64::from(sibling_size) + 1)
}

impl BisForest {
    /// One BIS, of the empty suffix.
    pub fn new() -> Self {
        let mut forest = Self {
            nodes: Arena::new(),
        };
        forest.push(OWNED | ROOT, 0);
        forest
    }

    #[inline(always)]
    fn push(&mut self, parent: u32, lcp: u32) -> u32 {
        self.nodes.push(Node {
            children: [NONE; 2],
            parent,
            size: 1,
            lcp,
            least_lcp: lcp,
        })
    }

    #[inline(always)]
    fn size(&self, tree: u32) -> u32 {
        match tree {
            NONE => 0,
            _ => self.nodes[tree].size,
        }
    }

    #[inline(always)]
    fn least_lcp(&self, tree: u32) -> u32 {
        match tree {
            NONE => u32::MAX,
            _ => self.nodes[tree].least_lcp,
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, neighbours: [Neighbour; 2]) {
        for neighbour in neighbours {
            self.nodes.prefetch(neighbour.suffix);
        }
    }

    /// Gives the next suffix a BIS of its own.
    pub fn insert_alone(
        &mut self,
        owner: u32,
        [left, right]: [Neighbour; 2],
        tally: &mut impl Tally,
    ) {
        self.push(OWNED | owner, right.lcp);
        let mut id = left.suffix;
        self.nodes[id].lcp = left.lcp;
        while id & OWNED == 0 {
            tally.probes(1);
            self.attach(id, self.nodes[id].children);
            id = self.nodes[id].parent;
        }
    }

    /// Puts the next suffix in the BIS of its neighbour on `side`, and returns the owner.
    #[inline]
    pub fn insert(
        &mut self,
        neighbours: [Neighbour; 2],
        side: Side,
        tally: &mut impl Tally,
    ) -> u32 {
        let (mut id, mut towards) = (neighbours[side as usize].suffix, side.opposite());
        while let Some(child) = present(self.nodes[id].children[towards as usize]) {
            tally.probes(1);
            (id, towards) = (child, side);
        }
        let [left, right] = neighbours;
        self.nodes[id].children[towards as usize] = self.push(id, right.lcp);

        // From the left neighbour up, a subtree holds both new LCPs and so keeps its least.
        let (mut child_size, mut new_lcp) = (1, right.lcp);
        while id & OWNED == 0 {
            tally.probes(1);
            let node = &mut self.nodes[id];
            if id == left.suffix {
                (node.lcp, new_lcp) = (left.lcp, u32::MAX);
            }
            node.least_lcp = node.least_lcp.min(new_lcp);
            node.size += 1;
            let (size, parent) = (node.size, node.parent);
            if outweighs(child_size, size - 1 - child_size) {
                self.rebalance(id);
            }
            (child_size, id) = (size, parent);
        }
        id & !OWNED
    }

    fn rebalance(&mut self, id: u32) {
        let Node {
            children, parent, ..
        } = self.nodes[id];
        let top = self.attach_balanced(id, children);
        self.nodes[top].parent = parent;
        if parent & OWNED == 0 {
            let links = &mut self.nodes[parent].children;
            links[usize::from(links[Right as usize] == id)] = top;
        }
    }

    /// Makes `children` the subtrees of `id`, which it returns.
    #[inline]
    fn attach(&mut self, id: u32, children: [u32; 2]) -> u32 {
        let (mut size, mut least_lcp) = (1, u32::MAX);
        for child in children.into_iter().filter(|&child| child != NONE) {
            let child = &mut self.nodes[child];
            child.parent = id;
            (size, least_lcp) = (size + child.size, least_lcp.min(child.least_lcp));
        }
        let node = &mut self.nodes[id];
        (node.children, node.size, node.least_lcp) = (children, size, least_lcp.min(node.lcp));
        id
    }

    /// The side whose subtree outweighs the other.
    #[inline]
    fn heavy_side(&self, children: [u32; 2]) -> Option<Side> {
        let [left, right] = children.map(|child| self.size(child));
        match outweighs(left, right) {
            true => Some(Left),
            false => outweighs(right, left).then_some(Right),
        }
    }

    /// Like `attach`, with the rotation or two that the weights call for. Returns the new top.
    fn attach_balanced(&mut self, id: u32, children: [u32; 2]) -> u32 {
        let Some(side) = self.heavy_side(children) else {
            return self.attach(id, children);
        };
        let [heavy, light] = side.first(children);
        let [outer, inner] = side.first(self.nodes[heavy].children);
        let [outer_size, inner_size, light_size] = [outer, inner, light].map(|id| self.size(id));
        let is_balanced = |a, b| !outweighs(a, b) && !outweighs(b, a);
        if is_balanced(inner_size, light_size)
            && is_balanced(outer_size, inner_size + light_size + 1)
        {
            self.attach(id, side.first([inner, light]));
            return self.attach(heavy, side.first([outer, id]));
        }
        let [near_outer, near_light] = side.first(self.nodes[inner].children);
        self.attach(heavy, side.first([outer, near_outer]));
        self.attach(id, side.first([near_light, light]));
        self.attach(inner, side.first([heavy, id]))
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        self.nodes.bytes()
    }
}
