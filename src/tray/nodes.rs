//! The descent through σ-nodes (section 3.2 of the paper): constant time for each.

use std::cmp::Ordering;
use std::hint::select_unpredictable;

use super::Tray;
use super::queries::Query;
use super::root::child;
use super::search::{Cursor, Stage};
use crate::format::{Branch, NO_NODE, Node};
use crate::steps::Tally;
use crate::text::Key;

impl Tray<'_> {
    /// The kinds of node come in no order that a processor could predict, so those that hold their
    /// own bounds are told apart without a branch.
    #[inline(always)]
    pub(super) fn leave_node(
        &self,
        query: Query<'_>,
        cursor: &mut Cursor,
        tally: &mut impl Tally,
    ) -> Option<Stage> {
        let node = self.nodes.get(cursor.target)?;
        let depth = node.depth.get();
        // Depths must rise, or a damaged file could lead round in a circle.
        (depth >= cursor.left_lcp).then_some(())?;
        tally.node();
        let bits = self.text.width.bits();
        let span = usize::from(node.span.get())
            .clamp(1, self.text.width.symbols_in(Node::SEPARATOR_BITS as u32));
        let rest = query.len.saturating_sub(depth as usize);
        if node.kind == Node::SEPARATING_BY_TEXT && rest > 0 {
            return self.leave_deep_node(node, query, cursor, tally);
        }
        tally.symbols(span.min(rest));
        let is_matched = rest == 0;
        let window = query.bits.window((query.len - rest) * bits);
        let symbol = (window >> (64 - span * bits)) as u32;
        let [first, second, third, last] = node.bounds.map(|bound| bound.get());

        if rest.wrapping_sub(1) < span - 1 && (symbol ^ last) >> ((span - rest) * bits) == 0 {
            return Some(end_within(node, cursor));
        }
        if self.geometry.radix > Node::INLINE_SYMBOLS && node.kind == Node::BRANCHING && !is_matched
        {
            cursor.target = (first as usize * self.geometry.radix).saturating_add(symbol as usize);
            (cursor.left_lcp, cursor.right_lcp) = (depth + 1, node.first_child.get());
            return Some(Stage::Branch);
        }
        let has_array = node.kind == Node::BRANCHING_INLINE;
        let side = u32::from(symbol >= last) + u32::from(symbol > last);
        let place = select_unpredictable(has_array, symbol, side) as usize % Node::INLINE_SYMBOLS;
        let bounds = [
            first,
            second,
            third,
            select_unpredictable(has_array, last, cursor.end),
            cursor.end,
        ];
        // An interval beside the separator holds several symbols at this depth.
        let is_taken = has_array | (place == 1);
        let node_below = select_unpredictable(
            is_taken,
            child(node.first_child.get(), node.children.into(), place),
            NO_NODE,
        );

        let end = cursor.end;
        let below = self.enter(
            cursor,
            bounds[place]..bounds[place + 1],
            node_below,
            depth.wrapping_add(select_unpredictable(is_taken, span as u32, 0)),
        );
        cursor.start = select_unpredictable(is_matched, node.first.get(), cursor.start);
        cursor.end = select_unpredictable(is_matched, end, cursor.end);
        Some(select_unpredictable(is_matched, Stage::Compare, below))
    }

    /// Compares the pattern, which reaches beyond the node, with a separator in the text.
    #[inline(never)]
    fn leave_deep_node(
        &self,
        node: &Node,
        query: Query<'_>,
        cursor: &mut Cursor,
        tally: &mut impl Tally,
    ) -> Option<Stage> {
        let (depth, span) = (node.depth.get(), node.span.get().max(1));
        let [first, second, third, position] = node.bounds.map(|bound| bound.get());
        let width = self.text.width;
        let shared = (query.len - depth as usize).min(span.into());
        tally.symbols(shared);
        let compare = |done: usize| {
            let key = |window: u64| Key::new(width, window, shared - done);
            let wanted = query.bits.window((depth as usize + done) * width.bits());
            key(wanted).cmp(&key(self.text.window(position as usize + done)))
        };
        let mut words = (0..shared).step_by(Key::capacity(width)).map(compare);
        Some(match words.find(|order| order.is_ne()) {
            Some(Ordering::Less) => self.enter(cursor, first..second, NO_NODE, depth),
            Some(_) => self.enter(cursor, third..cursor.end, NO_NODE, depth),
            None if shared < span.into() => end_within(node, cursor),
            None => {
                let below = child(node.first_child.get(), node.children.into(), 1);
                self.enter(
                    cursor,
                    second..third,
                    below,
                    depth.checked_add(span.into())?,
                )
            }
        })
    }

    /// The node has left its child's ranks in `left_lcp..right_lcp`.
    #[inline(always)]
    pub(super) fn leave_flanks(
        &self,
        query: Query<'_>,
        cursor: &mut Cursor,
        tally: &mut impl Tally,
    ) -> Option<Stage> {
        let (first, end) = (cursor.left_lcp, cursor.right_lcp);
        (cursor.start <= first && first < end).then_some(())?;
        self.spread(query, cursor, first..end, tally)
    }

    /// The node has left its first child in `right_lcp`.
    #[inline(always)]
    pub(super) fn leave_branching_array(
        &self,
        query: Query<'_>,
        cursor: &mut Cursor,
    ) -> Option<Stage> {
        let cell = self.branches.get(cursor.target)?;
        let symbol = query
            .bits
            .symbol(self.text.width, cursor.left_lcp as usize - 1);
        let end = match symbol as usize + 1 == self.geometry.radix {
            true => cursor.end,
            false => self.branches.get(cursor.target + 1)?.start.get(),
        };
        let stored = cursor.right_lcp.wrapping_add(cell.child.get().into());
        let node = select_unpredictable(cell.child == Branch::NO_CHILD, NO_NODE, stored);
        Some(self.enter(cursor, cell.start.get()..end, node, cursor.left_lcp))
    }
}

/// The pattern ends within a separator, so some of the suffixes on either side may match it too.
#[inline(always)]
fn end_within(node: &Node, cursor: &mut Cursor) -> Stage {
    [cursor.start, cursor.left_lcp, cursor.right_lcp, _] = node.bounds.map(|bound| bound.get());
    Stage::Flanks
}
