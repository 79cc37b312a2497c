//! The log's records in a suffix trist, and the way back from its positions to theirs.

use super::packed::Packed;
use super::part::Segment;
use super::{Hit, Numbering, Strand};
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::text::Width;
use crate::trist::Trist;

/// Where a stretch of matchable symbols starts. In the trist, a separator stands before each.
#[derive(Clone, Copy, Debug)]
struct SegmentStart {
    in_trist: u64,
    record: u32,
    in_record: u64,
}

#[derive(Debug)]
pub(crate) struct ReplayedLog {
    alphabet: Alphabet,
    pub trist: Trist,
    /// The trist's text again, in the form that a tray's has, to be compared a word at a time.
    pub(super) text: Packed,
    segments: Vec<SegmentStart>,
    /// The record that the replay has reached, and how many of its symbols it has taken.
    record: u32,
    taken: u64,
    is_in_segment: bool,
}

impl ReplayedLog {
    pub fn new(alphabet: Alphabet, threshold: u32) -> Self {
        Self {
            alphabet,
            trist: Trist::with_threshold(alphabet.size(), threshold),
            text: Packed::default(),
            segments: Vec::new(),
            record: 0,
            taken: 0,
            is_in_segment: false,
        }
    }

    /// Takes in what is new in `records`, which are the symbols of all the log's records.
    pub fn replay<'a>(&mut self, records: impl Iterator<Item = &'a [u8]>) -> Result<()> {
        for (record, symbols) in (0..).zip(records).skip(self.record as usize) {
            if record != self.record {
                (self.record, self.taken, self.is_in_segment) = (record, 0, false);
            }
            let new = &symbols[self.taken as usize * self.alphabet.symbol_bytes()..];
            (self.alphabet.codes(new)).try_for_each(|code| self.push(code))?;
        }
        Ok(())
    }

    fn push(&mut self, code: Option<u32>) -> Result<()> {
        if let Some(code) = code {
            if !self.is_in_segment {
                self.trist.push_separator()?;
                self.segments.push(SegmentStart {
                    in_trist: self.trist.len(),
                    record: self.record,
                    in_record: self.taken,
                });
            }
            self.trist.push(code)?;
            self.text
                .flip(self.width(), self.trist.len() as usize - 1, code);
        }
        (self.taken, self.is_in_segment) = (self.taken + 1, code.is_some());
        Ok(())
    }

    pub(super) fn width(&self) -> Width {
        Width::for_ranks(self.alphabet.size() as usize)
    }

    pub(super) fn segment_starts(&self) -> impl Iterator<Item = u32> {
        self.segments.iter().map(|start| start.in_trist as u32)
    }
}

/// The log as a search sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LogPart<'a> {
    pub log: &'a ReplayedLog,
    pub numbering: Numbering<'a>,
}

impl LogPart<'_> {
    /// The last segment that starts at or before a position of the trist, if its record is live.
    pub(super) fn segment_at(&self, position: u32) -> Option<Segment> {
        let starts = &self.log.segments;
        let after = starts.partition_point(|start| start.in_trist <= position.into());
        let start = starts.get(after.checked_sub(1)?)?;
        let end = (starts.get(after)).map_or(self.log.trist.len(), |next| next.in_trist - 1);
        Some(Segment {
            positions: start.in_trist as u32..end as u32,
            record: self.numbering.number(start.record)?,
            start: start.in_record,
        })
    }

    /// Puts what the trist holds of `pattern` on `strand` into `codes`, if it can occur at all.
    pub fn spell<'c>(
        &self,
        pattern: &[u8],
        strand: Strand,
        codes: &'c mut Vec<u32>,
    ) -> Option<&'c [u32]> {
        codes.clear();
        for code in self.log.alphabet.codes(pattern) {
            codes.push(code?);
        }
        if strand == Strand::Reverse {
            codes.reverse();
            codes.iter_mut().for_each(|base| *base ^= 3);
        }
        Some(&codes[..]).filter(|codes| !codes.is_empty())
    }

    /// The exact hits of `codes` in live records, in no order.
    pub fn hits(&self, codes: &[u32], strand: Strand) -> impl Iterator<Item = Hit> + use<'_> {
        self.log
            .trist
            .occurrences(codes)
            .filter_map(move |position| {
                let segment = self.segment_at(position as u32)?;
                Some(segment.hit(position as u32, strand, 0))
            })
    }
}
