//! The invariants of a BIS, for tests.

use super::{BisForest, NONE, OWNED};

impl BisForest {
    /// Checks the BIS of `member`, and returns its owner and its suffixes in order, with their LCPs.
    pub fn checked_interval(&self, member: u32) -> (u32, Vec<(u32, u32)>) {
        let (mut root, mut suffixes) = (member, Vec::new());
        while let parent @ ..OWNED = self.nodes[root].parent {
            root = parent;
        }
        self.check(root, self.nodes[root].parent, &mut suffixes);
        (self.nodes[root].parent & !OWNED, suffixes)
    }

    /// Returns the size and the least LCP.
    fn check(&self, tree: u32, parent: u32, suffixes: &mut Vec<(u32, u32)>) -> (u32, u32) {
        if tree == NONE {
            return (0, u32::MAX);
        }
        let node = &self.nodes[tree];
        let (left, left_lcp) = self.check(node.children[0], tree, suffixes);
        suffixes.push((tree, node.lcp));
        let (right, right_lcp) = self.check(node.children[1], tree, suffixes);
        assert_eq!((node.parent, node.size), (parent, left + right + 1));
        assert_eq!(node.least_lcp, node.lcp.min(left_lcp).min(right_lcp));
        assert!(left.max(right) < 3 * (left.min(right) + 1), "unbalanced");
        (node.size, node.least_lcp)
    }
}
