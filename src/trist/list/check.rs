//! The invariants of the suffix list's B-tree, for tests.

use super::split::Summary;
use super::{Boundary, Place, SuffixList, WIDTH};

impl SuffixList {
    /// Checks every row, and returns each suffix in order with its boundary and mark.
    pub fn checked_entries(&self) -> Vec<(u32, Boundary, u16)> {
        let (mut entries, mut stack) = (Vec::new(), vec![(self.height, self.root)]);
        while let Some((level, id)) = stack.pop() {
            let row = self.row(level, id);
            assert!(row.len() < WIDTH);
            assert!(row.len() >= WIDTH / 2 || level == self.height || self.blocks.len() == 1);
            let places = (0..row.len).map(|slot| (slot as usize, Place { row: id, slot }));
            if level == 0 {
                for (slot, place) in places {
                    assert_eq!(self.block_of_suffix[row.ids[slot]], id);
                    let mark = self.blocks[id].marks[slot];
                    entries.push((row.ids[slot], self.boundary_after(place), mark));
                }
                continue;
            }
            let branch = &self.branches[id];
            for (slot, place) in places.rev() {
                let child = row.ids[slot];
                assert_eq!(self.row(level - 1, child).above, place);
                let stored = Summary {
                    lcp: row.lcps[slot],
                    size: branch.sizes[slot],
                    first_suffix: branch.first_suffixes[slot],
                    mask: branch.masks.each_ref().map(|words| words[slot]),
                };
                assert_eq!(stored, self.summary(level - 1, child));
                stack.push((level - 1, child));
            }
        }
        entries
    }
}
