//! The log's records in a suffix trist, and the way back from its positions to theirs.

use super::{Hit, Numbering, Strand};
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::trist::Trist;

/// A stretch of matchable symbols. In the trist, one separator stands between two of them.
#[derive(Clone, Copy, Debug)]
struct Segment {
    in_trist: u64,
    record: u32,
    in_record: u64,
}

#[derive(Debug)]
pub(crate) struct ReplayedLog {
    alphabet: Alphabet,
    pub trist: Trist,
    segments: Vec<Segment>,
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
                self.segments.push(Segment {
                    in_trist: self.trist.len(),
                    record: self.record,
                    in_record: self.taken,
                });
            }
            self.trist.push(code)?;
        }
        (self.taken, self.is_in_segment) = (self.taken + 1, code.is_some());
        Ok(())
    }

    /// The place of the record that holds a position of the trist, and the position within it.
    pub fn place(&self, position: u64) -> Option<(u32, u64)> {
        let after = self.segments.partition_point(|s| s.in_trist <= position);
        let segment = self.segments.get(after.checked_sub(1)?)?;
        Some((
            segment.record,
            segment.in_record + (position - segment.in_trist),
        ))
    }
}

/// The log as a search sees it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LogPart<'a> {
    pub log: &'a ReplayedLog,
    pub numbering: Numbering<'a>,
}

impl LogPart<'_> {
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
                let (place, start) = self.log.place(position)?;
                Some(Hit {
                    record: self.numbering.number(place)?,
                    start,
                    strand,
                    mismatches: 0,
                })
            })
    }
}
