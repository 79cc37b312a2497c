//! Finds stored records by name, and streams them back out to be built again.

use std::path::Path;
use std::sync::Arc;

use super::maker::RecordSink;
use super::record::Place;
use super::{Added, Record};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};
use crate::format::{Section, SectionEntry};
use crate::store::{Log, LogRecord, Snapshot, StoredPart, TrayFile};

const CHUNK_SYMBOLS: u64 = 1 << 16;
/// Mapped pages count against a memory budget, so they are let go after about this many bytes.
const RELEASE_EVERY: usize = 1 << 20;

/// What a part of an index holds: a tray file or the log.
pub(crate) trait Content {
    fn symbols(&self) -> u64;
    fn record_count(&self) -> usize;
    fn record(&self, place: usize, alphabet: Alphabet) -> Option<Record<'_>>;
    /// Passes the records at the places that `wanted` picks to `sink`.
    fn copy(&self, wanted: &dyn Fn(u32) -> bool, sink: &mut dyn RecordSink) -> Result<()>;
}

impl Content for Arc<TrayFile> {
    fn symbols(&self) -> u64 {
        TrayFile::symbols(self)
    }

    fn record_count(&self) -> usize {
        TrayFile::record_count(self)
    }

    #[inline]
    fn record(&self, place: usize, _: Alphabet) -> Option<Record<'_>> {
        Some(Record(Place::Tray(
            self,
            self.tray().records.entries.get(place)?,
        )))
    }

    /// Checks the source sections first, so that damage never gains a fresh checksum.
    fn copy(&self, wanted: &dyn Fn(u32) -> bool, sink: &mut dyn RecordSink) -> Result<()> {
        self.verify(is_source, |_| {})?;
        self.read_in_bulk();
        let (mut start, mut name_offset, mut mapped) = (0, 0, 0);
        let mut chunk = Vec::new();
        let mut note_mapped = |bytes: usize| {
            mapped += bytes;
            if mapped >= RELEASE_EVERY {
                mapped = 0;
                self.release();
            }
        };
        for (place, entry) in (0..).zip(self.tray().records.entries) {
            let record = Record(Place::Tray(self, entry));
            let header_bytes =
                u64::from(entry.name_bytes.get()) + u64::from(entry.description_bytes.get());
            let is_in_step = (start, name_offset)
                == (entry.start.get().into(), entry.name_offset.get())
                && header_bytes == (record.name().len() + record.description().len()) as u64;
            if !is_in_step {
                return Err(self.damage(Section::Records, "its records do not follow one another"));
            }
            (start, name_offset) = (start + record.len(), name_offset + header_bytes);
            note_mapped(size_of_val(entry) + header_bytes as usize);
            if !wanted(place) {
                continue;
            }
            sink.begin(record.name(), record.description())?;
            for from in (0..record.len()).step_by(CHUNK_SYMBOLS as usize) {
                chunk.clear();
                record.extract_into(from..record.len().min(from + CHUNK_SYMBOLS), &mut chunk)?;
                note_mapped(chunk.len());
                sink.extend(&chunk)?;
            }
        }
        self.release();
        Ok(())
    }
}

pub(super) fn is_source(entry: &SectionEntry) -> bool {
    entry.section().is_some_and(Section::is_source)
}

impl Content for Log {
    fn symbols(&self) -> u64 {
        Log::symbols(self)
    }

    fn record_count(&self) -> usize {
        self.records.len()
    }

    fn record(&self, place: usize, alphabet: Alphabet) -> Option<Record<'_>> {
        Some(Record(Place::Log(self.records.get(place)?, alphabet)))
    }

    fn copy(&self, wanted: &dyn Fn(u32) -> bool, sink: &mut dyn RecordSink) -> Result<()> {
        let mut records = (0..).zip(&self.records).filter(|(place, _)| wanted(*place));
        records.try_for_each(|(_, record)| record.copy(sink))
    }
}

impl LogRecord {
    pub(super) fn copy(&self, sink: &mut dyn RecordSink) -> Result<()> {
        sink.begin(&self.name, &self.description)?;
        sink.extend(&self.symbols)
    }
}

impl Snapshot {
    /// The part that holds a live record, the log being last, and its place there.
    pub(super) fn find(&self, name: &[u8]) -> Result<(usize, u32)> {
        self.try_find(name)
            .ok_or_else(|| unknown_record(&self.path, name))
    }

    pub(super) fn try_find(&self, name: &[u8]) -> Option<(usize, u32)> {
        let places = self
            .trays
            .iter()
            .map(|part| part.find(name))
            .chain([self.log.find(name)]);
        places
            .enumerate()
            .find_map(|(part, place)| Some((part, place?)))
    }

    /// The live records.
    pub(super) fn totals(&self) -> Added {
        let trays = self.trays.iter();
        Added {
            alphabet: self.manifest.alphabet,
            records: trays.clone().map(StoredPart::live_records).sum::<u64>()
                + self.log.live_records(),
            symbols: trays.map(StoredPart::live_symbols).sum::<u64>() + self.log.live_symbols(),
        }
    }
}

pub(super) fn unknown_record(path: &Path, name: &[u8]) -> Error {
    Error::UnknownRecord {
        path: path.to_owned(),
        name: excerpt(name),
    }
}

impl<C: Content> StoredPart<C> {
    pub(super) fn is_live(&self, place: u32) -> bool {
        self.removed.binary_search(&place).is_err()
    }

    pub(super) fn live_records(&self) -> u64 {
        (self.content.record_count() - self.removed.len()) as u64
    }

    pub(super) fn live_symbols(&self) -> u64 {
        let removed = self.tombstones.as_ref().map_or(0, |file| file.symbols());
        self.content.symbols().saturating_sub(removed)
    }

    pub(super) fn copy_live(&self, sink: &mut dyn RecordSink) -> Result<()> {
        self.content.copy(&|place| self.is_live(place), sink)
    }
}

impl StoredPart<Arc<TrayFile>> {
    pub(super) fn find(&self, name: &[u8]) -> Option<u32> {
        self.content
            .tray()
            .records
            .find(name)
            .filter(|&place| self.is_live(place))
    }
}

impl StoredPart<Log> {
    /// Only the latest record of a name can be live.
    pub(super) fn find(&self, name: &[u8]) -> Option<u32> {
        self.content.find(name).filter(|&place| self.is_live(place))
    }
}
