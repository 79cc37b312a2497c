//! Finds the σ-nodes below one root slot and writes them, children before their parent
//! (section 3.1 of the paper).

use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

use super::output::Output;
use super::spill::SpillStack;
use crate::error::Result;
use crate::format::{Branch, Node, Scratch, Section};
use crate::text::Text;
use crate::tray::Geometry;

/// What the header reports of the nodes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub sigma_nodes: u32,
    pub branching_nodes: u32,
    pub largest_interval: u32,
}

/// A finished subtree whose parent is not. It ends where its next sibling starts.
#[derive(Clone, Copy, Debug, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Subtree {
    first: u32,
    /// Where one of its suffixes starts.
    position: u32,
    parent_depth: u32,
    role: u32,
}

/// A suffix interval, or part of one.
const PLAIN: u32 = 0;
/// All the suffixes that end at the parent. They belong to none of its intervals.
const ENDED: u32 = 1;
/// A σ-leaf at which no suffix ends. It is just its suffix interval, and needs no entry.
const BARE_LEAF: u32 = 2;
/// A σ-node, whose entry waits on the stack of nodes.
const STORED: u32 = 3;

/// From this depth on, separators are left in the text. That costs a search one more cache miss,
/// but few patterns come so far, and a chain of any edges fits in one node.
const DEEP: u32 = if cfg!(test) { 40 } else { 256 };

pub(super) struct SigmaWriter<'a> {
    text: Text<'a>,
    geometry: Geometry,
    waiting: SpillStack<'a, Subtree>,
    waiting_nodes: SpillStack<'a, Node>,
    /// The subtree that holds the latest suffix.
    current: Option<Subtree>,
    siblings: Vec<Subtree>,
    sibling_nodes: Vec<Node>,
    nodes_written: u32,
    arrays_written: u32,
    pub counts: Counts,
}

impl<'a> SigmaWriter<'a> {
    pub fn new(text: Text<'a>, geometry: Geometry, scratch: &'a dyn Scratch) -> Self {
        Self {
            text,
            geometry,
            waiting: SpillStack::new(scratch),
            waiting_nodes: SpillStack::new(scratch),
            current: None,
            siblings: Vec::new(),
            sibling_nodes: Vec::new(),
            nodes_written: 0,
            arrays_written: 0,
            counts: Counts::default(),
        }
    }

    #[inline]
    pub fn push(
        &mut self,
        rank: u32,
        position: u32,
        split: u64,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let leaf = Subtree {
            first: rank,
            position,
            ..Subtree::default()
        };
        let Some(before) = self.current.replace(leaf) else {
            return Ok(());
        };
        let depth = self.text.width.lcp(split) as u32;
        let mut before = self.close(before, depth, rank, output)?;
        before.parent_depth = depth;
        if split == self.text.width.split_at(depth as usize) {
            before.role = ENDED;
            if self
                .waiting
                .last()
                .is_some_and(|top| top.parent_depth == depth)
            {
                return Ok(());
            }
        }
        self.waiting.push(before)
    }

    /// Ends the slot before the rank `end`, and gives its top node if that needs an entry.
    pub fn finish_slot(&mut self, end: u32, output: &mut Output<'_>) -> Result<Option<Node>> {
        if let Some(current) = self.current.take() {
            self.close(current, 0, end, output)?;
        }
        self.waiting_nodes.pop_if(|_| true)
    }

    /// Writes nodes side by side, and gives the number of the first.
    pub fn write_nodes(&mut self, nodes: &[Node], output: &mut Output<'_>) -> Result<u32> {
        let first = self.nodes_written;
        self.nodes_written += nodes.len() as u32;
        output.push(Section::Nodes, nodes)?;
        Ok(if nodes.is_empty() { 0 } else { first })
    }

    pub fn note_interval(&mut self, size: u32) {
        self.counts.largest_interval = self.counts.largest_interval.max(size);
    }

    /// Finishes every node deeper than `depth`. They all end with `last`, before the rank `end`.
    #[inline]
    fn close(
        &mut self,
        mut last: Subtree,
        depth: u32,
        end: u32,
        output: &mut Output<'_>,
    ) -> Result<Subtree> {
        while let Some(deepest) = self
            .waiting
            .last()
            .map(|top| top.parent_depth)
            .filter(|&d| d > depth)
        {
            self.siblings.clear();
            self.siblings.push(last);
            while let Some(sibling) = self.waiting.pop_if(|top| top.parent_depth == deepest)? {
                last.first = sibling.first;
                self.siblings.push(sibling);
            }
            if end - last.first >= self.geometry.threshold {
                last.role = self.sigma_node(deepest, end, output)?;
            }
        }
        Ok(last)
    }

    /// Makes the σ-node whose children are in `siblings`, last first, and gives its role.
    #[inline(never)]
    fn sigma_node(&mut self, depth: u32, end: u32, output: &mut Output<'_>) -> Result<u32> {
        let mut siblings = std::mem::take(&mut self.siblings);
        // No split follows the last child to say whether it ends here.
        if siblings[0].first + 1 == end && self.text.suffix(siblings[0].position).length == depth {
            siblings[0].role = ENDED;
        }
        siblings.reverse();
        let children = &siblings[siblings
            .iter()
            .take_while(|child| child.role == ENDED)
            .count()..];
        let start = |place: usize| children.get(place).map_or(end, |child| child.first);
        let mut node = leaf(depth, siblings[0].first, start(0), end);
        let mut sigma_children = (0..children.len()).filter(|&place| children[place].role != PLAIN);
        match (sigma_children.next(), sigma_children.next()) {
            (None, _) => self.note_interval(end - start(0)),
            (Some(place), None) => {
                let child = &children[place];
                let is_deep = depth >= DEEP && self.geometry.chain_interval_limit() > 0;
                let separator;
                (node.kind, separator) = match is_deep {
                    true => (Node::SEPARATING_BY_TEXT, child.position + depth),
                    false => (Node::SEPARATING, self.symbol(child, depth)),
                };
                if !self.absorb_chain(&mut node, child, end)? {
                    node.first_child = self.write_children(children, output)?.into();
                    node.children = u8::from(child.role == STORED) << 1;
                    node.bounds =
                        [start(0), start(place), start(place + 1), separator].map(Into::into);
                }
                let [left, middle, right, _] = node.bounds.map(|bound| bound.get());
                self.note_interval((middle - left).max(end - right));
            }
            _ => {
                node.first_child = self.write_children(children, output)?.into();
                self.branching_array(&mut node, children, end, output)?;
            }
        }
        self.counts.sigma_nodes += 1;
        let is_bare = node.kind == Node::LEAF && children.len() == siblings.len();
        self.siblings = siblings;
        if is_bare {
            return Ok(BARE_LEAF);
        }
        self.waiting_nodes.push(node)?;
        Ok(STORED)
    }

    /// Lets `node` stand for its one σ-node child as well, if that is a separating node too and
    /// their intervals together are still small. Repeats are chains of such nodes, one a symbol.
    fn absorb_chain(&mut self, node: &mut Node, child: &Subtree, end: u32) -> Result<bool> {
        let (depth, bits) = (node.depth.get() as usize, self.text.width.bits());
        let (left, most) = (node.bounds[0].get(), self.geometry.chain_interval_limit());
        let is_inline = node.kind == Node::SEPARATING;
        let longest = if is_inline {
            Node::SEPARATOR_BITS / bits
        } else {
            u16::MAX.into()
        };
        let edge_to = |below: &Node| below.depth.get() as usize - depth;
        let span_with = |below: &Node| edge_to(below) + usize::from(below.span.get());
        let Some(below) = self.waiting_nodes.pop_if(|below| {
            child.role == STORED
                && below.kind == node.kind
                && span_with(below) <= longest
                && below.bounds[1].get() - left < most
                && end - below.bounds[2].get() < most
        })?
        else {
            return Ok(false);
        };
        let separator = if is_inline {
            let edge =
                self.text.window(child.position as usize + depth) >> (64 - edge_to(&below) * bits);
            (edge as u32) << (usize::from(below.span.get()) * bits) | below.bounds[3].get()
        } else {
            below.bounds[3].get() - edge_to(&below) as u32
        };
        *node = Node {
            depth: node.depth,
            first: node.first,
            span: (span_with(&below) as u16).into(),
            bounds: [
                left.into(),
                below.bounds[1],
                below.bounds[2],
                separator.into(),
            ],
            ..below
        };
        Ok(true)
    }

    fn write_children(&mut self, children: &[Subtree], output: &mut Output<'_>) -> Result<u32> {
        let mut nodes = std::mem::take(&mut self.sibling_nodes);
        nodes.clear();
        for _ in children.iter().filter(|child| child.role == STORED) {
            nodes.extend(self.waiting_nodes.pop_if(|_| true)?);
        }
        nodes.reverse();
        let first = self.write_nodes(&nodes, output);
        self.sibling_nodes = nodes;
        first
    }

    fn branching_array(
        &mut self,
        node: &mut Node,
        children: &[Subtree],
        end: u32,
        output: &mut Output<'_>,
    ) -> Result<()> {
        self.counts.branching_nodes += 1;
        let is_inline = self.geometry.radix <= Node::INLINE_SYMBOLS;
        let depth = node.depth.get();
        let (mut place, mut stored) = (0, 0);
        for symbol in 0..self.geometry.radix.max(Node::INLINE_SYMBOLS) {
            let start = |place: usize| children.get(place).map_or(end, |child| child.first);
            let mut cell = Branch {
                start: start(place).into(),
                child: Branch::NO_CHILD.into(),
            };
            if let Some(child) = children
                .get(place)
                .filter(|child| self.symbol(child, depth) as usize == symbol)
            {
                if child.role == STORED {
                    (cell.child, stored) = (stored.into(), stored + 1);
                } else {
                    self.note_interval(start(place + 1) - start(place));
                }
                place += 1;
            }
            if is_inline {
                node.bounds[symbol] = cell.start;
                node.children |= u8::from(cell.child != Branch::NO_CHILD) << symbol;
            } else {
                output.push(Section::BranchingArrays, &cell)?;
            }
        }
        if is_inline {
            node.kind = Node::BRANCHING_INLINE;
        } else {
            (node.kind, node.bounds) = (
                Node::BRANCHING,
                [self.arrays_written, 0, 0, 0].map(Into::into),
            );
            self.arrays_written += 1;
        }
        Ok(())
    }

    /// The first symbol on the edge to a child.
    fn symbol(&self, child: &Subtree, depth: u32) -> u32 {
        self.text.symbol(child.position as usize + depth as usize)
    }
}

/// A node with suffixes `first..end`, of which `start..end` are its one suffix interval.
pub(super) fn leaf(depth: u32, first: u32, start: u32, end: u32) -> Node {
    Node {
        depth: depth.into(),
        first: first.into(),
        kind: Node::LEAF,
        span: 1.into(),
        bounds: [start, end, end, u32::MAX].map(Into::into),
        ..Node::new_zeroed()
    }
}
