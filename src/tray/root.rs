//! The root's branching array, which takes the first k symbols at once.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::Tray;
use super::queries::Query;
use super::search::{Cursor, Stage};
use crate::cpu::prefetch;
use crate::format::{NO_NODE, RootLine};
use crate::steps::Tally;

impl Tray<'_> {
    /// Finds the pattern's slot. A pattern shorter than the root depth is answered at once.
    #[inline(always)]
    pub(super) fn begin(
        &self,
        query: Query<'_>,
        cursor: &mut Cursor,
        tally: &mut impl Tally,
    ) -> Stage {
        let depth = self.geometry.root_depth;
        tally.node();
        tally.symbols(query.len.min(depth));
        if query.len < depth {
            let ranks = self.short_pattern(query).unwrap_or_default();
            (cursor.start, cursor.end) = (ranks.start, ranks.end);
            return Stage::Done;
        }
        cursor.target = self.geometry.number(query.bits.window(0), depth);
        Stage::Root
    }

    #[inline(always)]
    pub(super) fn prefetch_root(&self, cursor: &Cursor) {
        prefetch(self.root, cursor.target / RootLine::SLOTS);
    }

    #[inline(always)]
    pub(super) fn leave_root(&self, cursor: &mut Cursor) -> Option<Stage> {
        let (ranks, node) = self.slot(cursor.target)?;
        Some(self.enter(cursor, ranks, node, self.geometry.root_depth as u32))
    }

    #[inline(always)]
    fn slot(&self, slot: usize) -> Option<(Range<u32>, u32)> {
        let (line, place) = (
            self.root.get(slot / RootLine::SLOTS)?,
            slot % RootLine::SLOTS,
        );
        let (base, flags) = (line.base.get(), line.flags.get());
        let ranks = if flags & RootLine::WIDE == 0 {
            let end = |place: usize| base.wrapping_add(line.ends[place].get().into());
            select_unpredictable(place == 0, base, end(place.saturating_sub(1)))..end(place)
        } else {
            let bounds = self.wide_root.get(base as usize)?;
            bounds[place].get()..bounds[place + 1].get()
        };
        Some((ranks, child(line.first_node.get(), flags, place)))
    }

    /// A suffix shorter than the root depth stands at the front of the slot that it has when
    /// padded with rank 0. If the pattern ends in rank 0, some of those are too short for it.
    #[inline(never)]
    fn short_pattern(&self, query: Query<'_>) -> Option<Range<u32>> {
        let geometry = &self.geometry;
        let number = geometry.number(query.bits.window(0), (query.len > 0).then_some(query.len)?);
        let slots = geometry.slots_under(query.len);
        let too_short = match number % geometry.radix {
            0 => self
                .short_suffixes
                .get(geometry.short_index(query.len, number * slots))?
                .get(),
            _ => 0,
        };
        let start = self.slot(number * slots)?.0.start.checked_add(too_short)?;
        let end = self.slot((number + 1) * slots)?.0.start;
        (end as usize <= self.suffix_array.len()).then_some(start..end)
    }
}

/// The node of part `place`, among parts whose nodes stand side by side from `first` on.
#[inline(always)]
pub(super) fn child(first: u32, stored: u32, place: usize) -> u32 {
    let before = (stored & ((1 << place) - 1)).count_ones();
    select_unpredictable(
        stored >> place & 1 != 0,
        first.wrapping_add(before),
        NO_NODE,
    )
}
