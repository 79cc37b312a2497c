//! Writes the root array, and sends the suffixes of its crowded slots on to the σ-nodes.

use std::ops::Range;

use zerocopy::FromZeros;

use super::output::Output;
use super::sigma::{Counts, SigmaWriter, leaf};
use crate::error::Result;
use crate::format::{Node, RootLine, Scratch, Section, U32, WideLine};
use crate::sort::Sorted;
use crate::text::Text;
use crate::tray::Geometry;

/// A slot whose suffixes are being looked at one by one.
struct OpenSlot {
    slot: usize,
    start: u32,
    /// How many of its suffixes have each length below the root depth.
    short: [u32; 64],
    short_count: u32,
}

pub(super) struct RootWriter<'a> {
    geometry: Geometry,
    sigma: SigmaWriter<'a>,
    rank: u32,
    open: Option<OpenSlot>,
    slot_starts: Vec<u32>,
    short_suffixes: Vec<U32>,
    line: Line,
}

/// The root line that is being filled.
#[derive(Default)]
struct Line {
    first_slot: usize,
    first_rank: u32,
    sizes: [u32; RootLine::SLOTS],
    stored: u32,
    nodes: Vec<Node>,
    wide_lines_before: u32,
}

impl<'a> RootWriter<'a> {
    pub fn new(text: Text<'a>, geometry: Geometry, scratch: &'a dyn Scratch) -> Self {
        Self {
            geometry,
            sigma: SigmaWriter::new(text, geometry, scratch),
            rank: 0,
            open: None,
            slot_starts: Vec::new(),
            short_suffixes: vec![U32::ZERO; geometry.short_entries()],
            line: Line::default(),
        }
    }

    pub fn push(&mut self, sorted: &Sorted, output: &mut Output<'_>) -> Result<()> {
        let mut starts = std::mem::take(&mut self.slot_starts);
        find_slot_starts(&sorted.heads, self.geometry.root_bits(), &mut starts);
        for bounds in starts.windows(2) {
            let part = bounds[0] as usize..bounds[1] as usize;
            let slot = self
                .geometry
                .number(sorted.heads[part.start], self.geometry.root_depth);
            if let Some(finished) = self.open.take_if(|open| open.slot != slot) {
                self.close(&finished, output)?;
            }
            let is_whole = self.open.is_none() && part.end < sorted.heads.len();
            let size = part.len() as u32;
            let has_short = sorted.short_length(part.start) < self.geometry.root_depth;
            if is_whole && size < self.geometry.threshold && !has_short {
                self.rank += size;
                self.sigma.note_interval(size);
                self.set(slot, size, None, output)?;
            } else {
                self.look_at(slot, sorted, part, output)?;
            }
        }
        self.slot_starts = starts;
        Ok(())
    }

    fn look_at(
        &mut self,
        slot: usize,
        sorted: &Sorted,
        part: Range<usize>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        let open = self.open.get_or_insert(OpenSlot {
            slot,
            start: self.rank,
            short: [0; 64],
            short_count: 0,
        });
        for index in part {
            match sorted.short_length(index) {
                length if length < self.geometry.root_depth => {
                    open.short[length] += 1;
                    open.short_count += 1;
                }
                _ => self.sigma.push(
                    self.rank,
                    sorted.positions[index],
                    sorted.splits[index],
                    output,
                )?,
            }
            self.rank += 1;
        }
        Ok(())
    }

    fn close(&mut self, open: &OpenSlot, output: &mut Output<'_>) -> Result<()> {
        let geometry = self.geometry;
        let mut too_short = 0;
        for length in (1..geometry.root_depth).take_while(|_| open.short_count > 0) {
            if too_short > 0 {
                self.short_suffixes[geometry.short_index(length, open.slot)] = U32::new(too_short);
            }
            too_short += open.short[length];
        }
        let (size, first) = (self.rank - open.start, open.start + open.short_count);
        let mut node = self.sigma.finish_slot(self.rank, output)?;
        if node.is_none() && open.short_count > 0 && size >= geometry.threshold {
            // No σ-node, but an entry that keeps a pile of short suffixes out of the search.
            node = Some(leaf(geometry.root_depth as u32, first, first, self.rank));
            self.sigma.note_interval(self.rank - first);
        } else if node.is_none() {
            self.sigma.note_interval(size);
        }
        self.set(open.slot, size, node, output)
    }

    #[inline]
    fn set(
        &mut self,
        slot: usize,
        size: u32,
        node: Option<Node>,
        output: &mut Output<'_>,
    ) -> Result<()> {
        while slot >= self.line.first_slot + RootLine::SLOTS {
            self.write_line(output)?;
        }
        let place = slot - self.line.first_slot;
        self.line.sizes[place] = size;
        if let Some(node) = node {
            self.line.stored |= 1 << place;
            self.line.nodes.push(node);
        }
        Ok(())
    }

    fn write_line(&mut self, output: &mut Output<'_>) -> Result<()> {
        let line = &mut self.line;
        let mut entry = RootLine {
            base: line.first_rank.into(),
            first_node: self.sigma.write_nodes(&line.nodes, output)?.into(),
            flags: line.stored.into(),
            ..RootLine::new_zeroed()
        };
        let mut total = 0;
        let ends = std::mem::take(&mut line.sizes).map(|size| {
            total += size;
            total
        });
        if u16::try_from(total).is_ok() {
            entry.ends = ends.map(|end| (end as u16).into());
        } else {
            let bound = |place: usize| {
                line.first_rank + place.checked_sub(1).map_or(0, |before| ends[before])
            };
            let wide: WideLine = std::array::from_fn(|place| bound(place).into());
            output.push(Section::WideRoot, &wide)?;
            (entry.base, entry.flags) = (
                line.wide_lines_before.into(),
                (line.stored | RootLine::WIDE).into(),
            );
            line.wide_lines_before += 1;
        }
        line.first_slot += RootLine::SLOTS;
        line.first_rank += total;
        line.stored = 0;
        line.nodes.clear();
        output.push(Section::Root, &entry)
    }

    pub fn finish(mut self, output: &mut Output<'_>) -> Result<Counts> {
        if let Some(open) = self.open.take() {
            self.close(&open, output)?;
        }
        while self.line.first_slot <= self.geometry.slots {
            self.write_line(output)?;
        }
        output.extend(Section::ShortSuffixes, self.short_suffixes.into_iter())?;
        Ok(self.sigma.counts)
    }
}

/// The indexes at which the first `bits` of the heads change, with both ends. Slots are too small
/// for a loop over each to be predicted, so this has no branch.
fn find_slot_starts(heads: &[u64], bits: usize, starts: &mut Vec<u32>) {
    starts.clear();
    starts.resize(heads.len() + 1, 0);
    let mut count = 1;
    for (index, pair) in (1..).zip(heads.windows(2)) {
        starts[count] = index;
        count += usize::from((pair[0] ^ pair[1]) >> (64 - bits) != 0);
    }
    starts[count] = heads.len() as u32;
    starts.truncate(count + 1);
}
