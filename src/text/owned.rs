//! A finished text in memory: every section of a tray file that does not need the suffix order.

use zerocopy::IntoBytes;

use super::guide::guide;
use super::{Bits, Renaming, Text, TextBuilder, Width};
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::format::{AmbiguousRun, PADDING, RecordEntry, Run, Section, SegmentEntry, U32};
use crate::huge_buffer::HugeBuffer;

#[derive(Debug)]
pub(crate) struct OwnedText {
    pub alphabet: Alphabet,
    pub suffixes: u32,
    symbols: u32,
    symbol_by_rank: Vec<U32>,
    renaming: Vec<U32>,
    packed: HugeBuffer,
    records: Vec<RecordEntry>,
    names: Vec<u8>,
    name_order: Vec<U32>,
    ambiguous: Vec<AmbiguousRun>,
    soft_masked: Vec<Run>,
    segments: Vec<SegmentEntry>,
    segment_lasts: Vec<U32>,
    segment_guide: Vec<U32>,
}

impl OwnedText {
    /// Finishes a text. `afford` is told now and then how many distinct symbols have been found and
    /// how many symbols are yet to be looked at, and may refuse to go on.
    pub fn new(builder: TextBuilder, afford: impl Fn(usize, u64) -> Result<()>) -> Result<Self> {
        let census = builder.census();
        let TextBuilder {
            alphabet,
            symbols,
            records,
            names,
            ambiguous,
            soft_masked,
            ..
        } = builder;
        let staged = builder.staged.finish();
        let staged_width = Width::new(TextBuilder::staged_bits(alphabet) as u32);
        let value_at = |position: u32| Bits(&staged).symbol(staged_width, position as usize);
        let suffixes = census.symbols - census.unmatchable;
        let (segments, segment_lasts) = cut_segments(&records, &ambiguous);

        let symbol_by_rank = if alphabet == Alphabet::Dna {
            b"ACGT".iter().map(|&base| U32::new(base.into())).collect()
        } else {
            let spans = segments.iter().zip(&segment_lasts);
            let positions = spans.flat_map(|(segment, last)| segment.start.get()..last.get() + 1);
            distinct(positions.map(value_at), |found, seen| {
                afford(found, suffixes - seen)
            })?
        };
        let renaming = guide(&symbol_by_rank);
        let ranks = Renaming::new(&symbol_by_rank, &renaming);
        let bytes = (symbols as usize * ranks.width().bits()).div_ceil(8);
        let mut packed = HugeBuffer::new(bytes + PADDING)?;
        if alphabet == Alphabet::Dna {
            packed[..bytes].copy_from_slice(&staged[..bytes]);
        } else {
            let renamed = (0..symbols).map(|position| ranks.rank(value_at(position)).unwrap_or(0));
            pack(renamed, ranks.width(), &mut packed);
        }
        drop(staged);

        let mut name_order: Vec<U32> = (0..records.len() as u32).map(U32::new).collect();
        name_order.sort_unstable_by_key(|record| {
            let entry = &records[record.get() as usize];
            &names[entry.name_offset.get() as usize..][..entry.name_bytes.get() as usize]
        });
        Ok(Self {
            alphabet,
            suffixes: suffixes as u32,
            symbols,
            symbol_by_rank,
            renaming,
            packed,
            records,
            names,
            name_order,
            ambiguous,
            soft_masked,
            segments,
            segment_guide: guide(&segment_lasts),
            segment_lasts,
        })
    }

    pub fn alphabet_size(&self) -> usize {
        self.symbol_by_rank.len()
    }

    pub fn view(&self) -> Text<'_> {
        let width = Width::for_ranks(self.alphabet_size());
        let (lasts, guide) = (&self.segment_lasts, &self.segment_guide);
        Text::new(
            Bits(&self.packed),
            width,
            self.symbols,
            &self.segments,
            lasts,
            guide,
        )
    }

    /// The bytes of a section, if it is one of the text's.
    pub fn section(&self, section: Section) -> Option<&[u8]> {
        Some(match section {
            Section::Alphabet => self.symbol_by_rank.as_bytes(),
            Section::Renaming => self.renaming.as_bytes(),
            Section::Records => self.records.as_bytes(),
            Section::Names => &self.names,
            Section::Ambiguous => self.ambiguous.as_bytes(),
            Section::SoftMasked => self.soft_masked.as_bytes(),
            Section::Text => &self.packed,
            Section::NameOrder => self.name_order.as_bytes(),
            Section::Segments => self.segments.as_bytes(),
            Section::SegmentLasts => self.segment_lasts.as_bytes(),
            Section::SegmentGuide => self.segment_guide.as_bytes(),
            _ => return None,
        })
    }

    /// The memory that this text holds.
    pub fn bytes(&self) -> u64 {
        let sections = Section::ALL
            .into_iter()
            .filter_map(|section| self.section(section));
        sections.map(|bytes| bytes.len() as u64).sum()
    }
}

/// The segments, and the last position of each.
fn cut_segments(
    records: &[RecordEntry],
    ambiguous: &[AmbiguousRun],
) -> (Vec<SegmentEntry>, Vec<U32>) {
    let (mut segments, mut lasts) = (Vec::new(), Vec::new());
    let mut gaps = ambiguous.iter().map(|gap| gap.run).peekable();
    for (record, entry) in records.iter().enumerate() {
        let mut start = entry.start.get();
        let end = start + entry.length.get();
        while start < end {
            while gaps.next_if(|gap| gap.end <= start).is_some() {}
            let gap = gaps.peek().copied().unwrap_or(Run::new(end, end));
            if start < gap.start.get() {
                segments.push(SegmentEntry {
                    start: start.into(),
                    record: (record as u32).into(),
                });
                lasts.push(U32::new(gap.start.get().min(end) - 1));
            }
            start = gap.end.get();
        }
    }
    (segments, lasts)
}

/// The distinct values in order, in memory that follows their number and not their range.
fn distinct(
    values: impl Iterator<Item = u32>,
    afford: impl Fn(usize, u64) -> Result<()>,
) -> Result<Vec<U32>> {
    const RECENT: usize = 1 << 16;
    // No value has the low bits of its own complement, so every cell starts as a miss.
    let mut recent: Vec<u32> = (0..RECENT as u32).map(|cell| !cell).collect();
    let mut found = Vec::new();
    let mut next_tidy = RECENT;
    let tidy = |found: &mut Vec<U32>, seen| {
        found.sort_unstable();
        found.dedup();
        afford(found.len(), seen)
    };
    let mut seen = 0;
    for value in values {
        seen += 1;
        if std::mem::replace(&mut recent[value as usize % RECENT], value) != value {
            found.push(U32::new(value));
            if found.len() == next_tidy {
                tidy(&mut found, seen)?;
                next_tidy = RECENT.max(2 * found.len());
            }
        }
    }
    tidy(&mut found, seen)?;
    found.shrink_to_fit();
    Ok(found)
}

fn pack(ranks: impl Iterator<Item = u32>, width: Width, packed: &mut [u8]) {
    let (mut word, mut filled, mut offset) = (0u64, 0, 0);
    for rank in ranks {
        filled += width.bits();
        word |= u64::from(rank) << (64 - filled);
        packed[offset..offset + 8].copy_from_slice(&word.to_be_bytes());
        word <<= filled & !7;
        offset += filled / 8;
        filled %= 8;
    }
}
