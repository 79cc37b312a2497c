//! The Manber–Myers search in a BIS, in O(m + its height) steps.

use super::{BisForest, Left, NONE, OWNED, Right};
use crate::steps::Tally;
use crate::trist::search::{Match, Pattern};
use crate::trist::text::Text;

impl BisForest {
    /// The longest match in the BIS of `member`, all of whose suffixes match `known` symbols.
    pub fn search(
        &self,
        text: &Text,
        pattern: Pattern<'_>,
        member: u32,
        known: u32,
        tally: &mut impl Tally,
    ) -> Match {
        let mut id = member;
        while let parent @ ..OWNED = self.nodes[id].parent {
            tally.probes(1);
            id = parent;
        }
        // `best` encloses the subtree on `best_side`. The suffix that encloses it on the other side
        // matches no more, so the LCP with `best` decides unless it is just `best.len`.
        let (mut best, mut best_side) = (Match::new(member, known), None);
        while id != NONE && !pattern.ends_at(best.len) {
            tally.probes(1);
            let node = &self.nodes[id];
            let shared = match best_side {
                Some(Left) => self.nodes[best.suffix]
                    .lcp
                    .min(self.least_lcp(node.children[0])),
                Some(Right) => node.lcp.min(self.least_lcp(node.children[1])),
                None => known,
            };
            let side = match best_side {
                Some(side) if shared < best.len => side.opposite(),
                Some(side) if shared > best.len => {
                    best.suffix = id;
                    side
                }
                _ => {
                    let len = pattern.extend(text, id, best.len..u32::MAX, tally);
                    let is_smaller = Some(text.symbol(id, len)) < pattern.symbol(len);
                    let side = if is_smaller { Left } else { Right };
                    (best, best_side) = (Match::new(id, len), Some(side));
                    side
                }
            };
            id = node.children[side.opposite() as usize];
        }
        best
    }
}
