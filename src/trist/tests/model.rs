//! What a trist should hold and answer, by plain comparison of symbols.

use std::collections::BTreeMap;
use std::ops::Range;

use super::texts::Symbols;
use crate::trist::Trist;
use crate::trist::arena::NONE;
use crate::trist::list::MASKED_ALPHABET;
use crate::trist::status::Status;
use crate::trist::text::Symbol;
use crate::trist::tree::{Edge, ROOT, SuffixTree};

pub struct Model {
    pub text: Symbols,
    threshold: usize,
    /// The suffixes in order, each with its LCP with the next.
    sorted: Vec<(u32, u32)>,
}

/// A σ-node that has been checked.
#[derive(Clone, Copy, PartialEq)]
pub struct Seen {
    pub sigma_children: usize,
    pub has_all_counters: bool,
    pub is_half_built: bool,
}

pub type SigmaNodes = BTreeMap<u32, Seen>;

impl Model {
    pub fn new(alphabet_size: u64, threshold: u32) -> Self {
        Self {
            text: Vec::new(),
            threshold: (alphabet_size as usize + 1).max(threshold as usize),
            sorted: vec![(0, 0)],
        }
    }

    fn suffix(&self, id: u32) -> impl Iterator<Item = &Option<u32>> {
        self.text[..id as usize].iter().rev()
    }

    fn symbol(&self, suffix: u32, depth: u32) -> Symbol {
        let symbol = self.suffix(suffix).nth(depth as usize);
        symbol.map_or(Symbol::END, |value| {
            value.map_or(Symbol::SEPARATOR, Symbol::of)
        })
    }

    pub fn push(&mut self, symbol: Option<u32>) {
        self.text.push(symbol);
        let new = self.text.len() as u32;
        let rank = (self.sorted).partition_point(|&(id, _)| self.suffix(id).lt(self.suffix(new)));
        let [left, right] = [rank - 1, rank].map(|rank| {
            let other = self.sorted.get(rank).map_or(0, |&(id, _)| id);
            let pairs = self.suffix(other).zip(self.suffix(new));
            pairs.take_while(|(a, b)| a == b).count() as u32
        });
        self.sorted[rank - 1].1 = left;
        self.sorted.insert(rank, (new, right));
    }

    pub fn check_queries(&self, trist: &Trist, pattern: &[u32]) {
        let (mut starts, mut longest) = (Vec::new(), 0);
        for end in 0..=self.text.len() {
            let pairs = self.suffix(end as u32).zip(pattern.iter().rev());
            let len = pairs.take_while(|&(&a, &b)| a == Some(b)).count();
            longest = longest.max(len);
            starts.extend((len == pattern.len()).then_some((end - len) as u64));
        }
        let mut found: Vec<u64> = trist.occurrences(pattern).collect();
        found.sort();
        assert_eq!(found, starts, "{pattern:?}");
        assert_eq!(trist.count(pattern), starts.len() as u64);
        assert_eq!(trist.longest_suffix(pattern), longest);
        match trist.find(pattern) {
            Some(start) => assert!(starts.contains(&start)),
            None => assert!(starts.is_empty()),
        }
    }

    /// Compares the whole structure with the one that the definitions give.
    pub fn check_structure(&self, trist: &Trist) -> SigmaNodes {
        let (tree, entries) = (&trist.oracle.tree, trist.oracle.list.checked_entries());
        assert_eq!(entries.len(), self.sorted.len());
        let mut ranks = vec![0; entries.len()];
        for (rank, &(suffix, boundary, mark)) in entries.iter().enumerate() {
            assert_eq!((suffix, boundary.lcp), self.sorted[rank]);
            ranks[suffix as usize] = rank;
            if trist.alphabet_size <= MASKED_ALPHABET && suffix < self.text.len() as u32 {
                assert_eq!(Symbol(mark.into()), self.symbol(suffix + 1, 0));
            }
        }

        let mut seen = SigmaNodes::new();
        let mut stack = vec![(ROOT, 0..entries.len(), false)];
        while let Some((node, leaves, is_behind_unfinished_array)) = stack.pop() {
            let depth = tree.nodes[node].depth;
            let children = self.children(leaves.clone(), depth);
            assert!(children.len() > 1 || node == ROOT);
            assert_eq!(edges_of(tree, node).count(), children.len());
            let children: Vec<(u32, Range<usize>)> = (children.into_iter())
                .map(|child| {
                    let symbol = self.symbol(self.sorted[child.start].0, depth);
                    (tree.find_edge(node, symbol, &mut ()), child)
                })
                .collect();

            let is_sigma = leaves.len() >= self.threshold || node == ROOT;
            assert_eq!(tree.nodes[node].sigma != NONE, is_sigma);
            let sigma = is_sigma.then(|| trist.sigma_node(node));
            if let Some(sigma) = sigma {
                let is_branching = sigma.status() == Status::Branching;
                assert!(!(is_branching && is_behind_unfinished_array), "Corollary 1");
                seen.insert(node, self.check_sigma_node(trist, node, &children));
            }
            for (edge, child) in children {
                let target = tree.edge(edge).target;
                assert!(child.contains(&ranks[target as usize]), "leaf(u)");
                assert!(child.end == leaves.end || entries[child.end - 1].1.node == node);
                if child.len() > 1 {
                    assert!(tree.nodes[target].depth > depth);
                    let needs_bst = sigma.is_some_and(|sigma| {
                        sigma.unfilled != NONE && !sigma.sigma_edges.contains(&edge)
                    });
                    stack.push((target, child, is_behind_unfinished_array || needs_bst));
                }
            }
        }
        let branching = seen.values().filter(|node| node.sigma_children > 1).count();
        assert_eq!(trist.branching_nodes(), branching as u64);
        assert!(branching <= self.text.len() / self.threshold, "Lemma 1");
        seen
    }

    /// The leaves under each child of a node.
    fn children(&self, leaves: Range<usize>, depth: u32) -> Vec<Range<usize>> {
        let (mut children, mut start) = (Vec::new(), leaves.start);
        for end in leaves.start + 1..leaves.end {
            let lcp = self.sorted[end - 1].1;
            assert!(lcp >= depth);
            if lcp == depth {
                children.push(std::mem::replace(&mut start, end)..end);
            }
        }
        children.push(start..leaves.end);
        children
    }

    fn check_sigma_node(&self, trist: &Trist, node: u32, children: &[(u32, Range<usize>)]) -> Seen {
        let (tree, sigma) = (&trist.oracle.tree, trist.sigma_node(node));
        let is_sigma = |(_, leaves): &(u32, Range<usize>)| leaves.len() >= self.threshold;
        let mut seen = Seen {
            sigma_children: children.iter().filter(|child| is_sigma(child)).count(),
            has_all_counters: true,
            is_half_built: false,
        };
        for child @ (id, leaves) in children {
            let edge = tree.edge(*id);
            assert_eq!(edge.leads_to_sigma_node(), is_sigma(child));
            assert!(is_sigma(child) || !sigma.sigma_edges.contains(id));
            match edge.leaves {
                Edge::SIGMA => {}
                Edge::UNCOUNTED => seen.has_all_counters = false,
                count => assert_eq!(count as usize, leaves.len()),
            }
            if seen.sigma_children > 1 && edge.symbol.value().is_some() {
                match trist.arrays.get(sigma.array, edge.symbol) {
                    NONE => seen.is_half_built = true,
                    entry => assert_eq!(entry, *id),
                }
            }
        }
        assert!(seen.has_all_counters || sigma.uncounted != NONE);
        assert!(!seen.is_half_built || sigma.unfilled != NONE);
        let named = sigma.sigma_edges.iter().filter(|&&edge| edge != NONE);
        assert_eq!(named.count(), seen.sigma_children.min(2));

        for run in children.split(is_sigma) {
            if let (Some((_, first)), Some((_, last))) = (run.first(), run.last()) {
                let interval = &self.sorted[first.start..last.end];
                let (owner, suffixes) = trist.forest.checked_interval(interval[0].0);
                assert_eq!((owner, &suffixes[..]), (node, interval));
            }
        }
        seen
    }
}

pub fn edges_of(tree: &SuffixTree, node: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(SuffixTree::first_edge(node)), move |&edge| {
        Some(tree.next_edge(node, edge, &mut ())).filter(|&next| next != NONE)
    })
}
