//! An index as a search sees it: parts in record order, each less its removed records.

use std::ops::Range;
use std::path::Path;

use super::LogPart;
use crate::alphabet::Alphabet;
use crate::tray::Tray;

/// Leads from a record's place in its part to its number among the index's live records.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbering<'a> {
    pub first: u64,
    /// Ascending.
    pub removed: &'a [u32],
}

impl Numbering<'_> {
    /// `None` for a removed record.
    #[inline]
    pub fn number(&self, place: u32) -> Option<u64> {
        let removed_before = self.removed.binary_search(&place).err()?;
        Some(self.first + u64::from(place) - removed_before as u64)
    }

    /// The place of the part's live record that has `live` others before it.
    #[inline]
    pub fn place(&self, live: u64) -> u64 {
        // The removed record at index `i` has `removed[i] - i` live ones before it.
        let (mut low, mut high) = (0, self.removed.len());
        while low < high {
            let middle = low.midpoint(high);
            if u64::from(self.removed[middle]) - middle as u64 <= live {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        live + low as u64
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TrayPart<'a> {
    pub path: &'a Path,
    pub tray: &'a Tray<'a>,
    pub numbering: Numbering<'a>,
}

impl TrayPart<'_> {
    /// The segment that holds a position, with its record's number and start, if that is live.
    #[inline]
    pub fn place(&self, position: u32) -> Option<(Range<u32>, u64, u32)> {
        let (record, segment) = self.tray.text.segment_at(position)?;
        let start = self.tray.records.entries.get(record as usize)?.start.get();
        (start <= segment.start).then_some((segment, self.numbering.number(record)?, start))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Parts<'a> {
    pub alphabet: Alphabet,
    pub trays: Vec<TrayPart<'a>>,
    /// Its records come after those of the trays.
    pub log: Option<LogPart<'a>>,
    /// Trays of the removed records. A count subtracts theirs, and so never looks at a hit.
    pub tombstones: Vec<&'a Tray<'a>>,
}
