//! An open index.

use std::ops::{Bound, RangeBounds};
use std::path::Path;

use super::stored::{Content, unknown_record};
use super::{Record, Search};
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::event::{Event, Phase};
use crate::search::{Hit, LogPart, Numbering, Parts, ReplayedLog, TrayPart};
use crate::store::{Manifest, Snapshot};

/// A snapshot of an index, searched straight from the memory map.
///
/// It takes no lock and needs no write access, and any number of threads and processes may share
/// one. Patterns are letters for dna and protein, and little-endian bytes for tokens.
///
/// ```
/// use suftray::{Builder, Index, Input, Strand};
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("toy.idx");
/// # Builder::new(&path).build([Input::record("chr1", "agctggagctacc")])?;
///
/// let index = Index::open(&path)?;
/// assert_eq!(index.count("AGC")?, 4);
/// assert_eq!(index.count_many(&["TGGA", "AAAA"])?, [1, 0]);
///
/// let hit = index.locate("GGTAG")?[0];
/// assert_eq!((hit.start, hit.strand), (8, Strand::Reverse));
/// assert_eq!(index.record(hit.record).unwrap().name(), b"chr1");
/// assert_eq!(index.extract("chr1", 8..13)?, b"ctacc");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Index {
    pub(super) snapshot: Snapshot,
    /// `None` if there is no log.
    pub(super) replayed: Option<ReplayedLog>,
    /// The number of live records before each tray file, and then before the log.
    first_records: Vec<u64>,
}

impl Index {
    /// Opens an index directory, or one tray file.
    ///
    /// This reads the manifest and a few pages of each tray file, however large, and replays the
    /// log. [`verifier`](Self::verifier) is what checks the rest.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let snapshot = Snapshot::open(path.as_ref(), None)?;
        Ok(Self {
            replayed: replay(&snapshot, None)?,
            first_records: first_records(&snapshot),
            snapshot,
        })
    }

    /// Takes in what has been committed since, and says whether there was anything. Files that are
    /// mapped stay so, and only the new part of the log is replayed. On an error, nothing changes.
    pub fn refresh(&mut self) -> Result<bool> {
        if self.is_current() {
            return Ok(false);
        }
        let snapshot = Snapshot::open(self.path(), Some(&self.snapshot))?;
        if snapshot.manifest == self.snapshot.manifest {
            return Ok(false);
        }
        let earlier = self.replayed.take().filter(|_| snapshot.continues_log);
        self.replayed = replay(&snapshot, earlier)?;
        self.first_records = first_records(&snapshot);
        self.snapshot = snapshot;
        Ok(true)
    }

    /// Whether this is still the latest state. It is `false` too if that cannot be read.
    pub fn is_current(&self) -> bool {
        self.snapshot.is_current()
    }

    /// The path that was opened.
    pub fn path(&self) -> &Path {
        &self.snapshot.path
    }

    /// What its symbols are.
    pub fn alphabet(&self) -> Alphabet {
        self.snapshot.manifest.alphabet
    }

    /// A search with options, which also reuses its working memory from call to call.
    pub fn search(&self) -> Search<'_> {
        Search::new(self)
    }

    /// How often `pattern` occurs, on both strands of dna, in O(m + log |Σ|) time.
    pub fn count(&self, pattern: impl AsRef<[u8]>) -> Result<u64> {
        self.search().count(pattern)
    }

    /// The count of each pattern, several times faster than one by one.
    pub fn count_many(&self, patterns: &[impl AsRef<[u8]> + Sync]) -> Result<Vec<u64>> {
        self.search().count_many(patterns)
    }

    /// Where `pattern` occurs, on both strands of dna, in order.
    pub fn locate(&self, pattern: impl AsRef<[u8]>) -> Result<Vec<Hit>> {
        self.search().locate(pattern)
    }

    /// The hits of each pattern. [`Search::locate_each`] gives them without collecting them.
    pub fn locate_many(&self, patterns: &[impl AsRef<[u8]> + Sync]) -> Result<Vec<Vec<Hit>>> {
        self.search().locate_many(patterns)
    }

    /// The symbols of the record `name` at `range`, counted from 0. A range that passes its end is
    /// an [`Error::Invalid`](crate::Error::Invalid).
    pub fn extract(&self, name: impl AsRef<[u8]>, range: impl RangeBounds<u64>) -> Result<Vec<u8>> {
        let record = self.record_named(name)?;
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => record.len(),
        };
        let mut symbols = Vec::new();
        record.extract_into(start..end, &mut symbols)?;
        Ok(symbols)
    }

    /// The number of records.
    pub fn record_count(&self) -> u64 {
        self.numbering(self.snapshot.trays.len()).first + self.snapshot.log.live_records()
    }

    /// The records in order, which is the order in which they were added.
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.expect_reads(self.record_count() / 16);
        (0..self.record_count()).filter_map(|number| self.record(number))
    }

    /// The record with this number, from 0. Numbers shift when an earlier record is removed.
    #[inline]
    pub fn record(&self, number: u64) -> Option<Record<'_>> {
        let part = self.first_records.partition_point(|&first| first <= number) - 1;
        let numbering = self.numbering(part);
        let place =
            usize::try_from(numbering.place((number - numbering.first).min(1 << 32))).ok()?;
        match self.snapshot.trays.get(part) {
            Some(part) => part.content.record(place, self.alphabet()),
            None => self.snapshot.log.content.record(place, self.alphabet()),
        }
    }

    /// The record of this name, or [`Error::UnknownRecord`](crate::Error::UnknownRecord).
    pub fn record_named(&self, name: impl AsRef<[u8]>) -> Result<Record<'_>> {
        let (part, place) = self.snapshot.find(name.as_ref())?;
        let record = self
            .numbering(part)
            .number(place)
            .and_then(|number| self.record(number));
        record.ok_or_else(|| unknown_record(self.path(), name.as_ref()))
    }

    /// Reads the whole index into the page cache, in huge pages where the kernel allows.
    pub fn warm(&self) -> Result<()> {
        self.warm_with(|_| {})
    }

    /// The same, with its progress sent to `callback`.
    pub fn warm_with(&self, callback: impl Fn(Event<'_>)) -> Result<()> {
        let (phase, mut done, total) = (Phase::Warming, 0, Some(self.snapshot.tray_bytes()));
        self.snapshot.tray_files().try_for_each(|file| {
            file.warm(|bytes| {
                done += bytes;
                callback(Event::Progress { phase, done, total });
            })
        })
    }

    /// Announces reads of scattered pages in each tray file.
    pub(super) fn expect_reads(&self, reads: u64) {
        let bytes = self.snapshot.tray_bytes();
        self.snapshot
            .tray_files()
            .for_each(|file| file.expect_reads(reads, bytes));
    }

    #[inline]
    fn numbering(&self, part: usize) -> Numbering<'_> {
        Numbering {
            first: self.first_records[part],
            removed: self
                .snapshot
                .trays
                .get(part)
                .map_or(&self.snapshot.log.removed, |part| &part.removed),
        }
    }

    pub(super) fn parts(&self) -> Parts<'_> {
        let Snapshot { trays, log, .. } = &self.snapshot;
        let tombstones = trays
            .iter()
            .map(|part| &part.tombstones)
            .chain([&log.tombstones]);
        let trays = trays.iter().enumerate().map(|(number, part)| TrayPart {
            path: &part.content.path,
            tray: part.content.tray(),
            numbering: self.numbering(number),
        });
        Parts {
            alphabet: self.alphabet(),
            trays: trays.collect(),
            log: self.replayed.as_ref().map(|log| LogPart {
                log,
                numbering: self.numbering(self.snapshot.trays.len()),
            }),
            tombstones: tombstones.flatten().map(|file| file.tray()).collect(),
        }
    }
}

/// Brings `earlier` up to the end of the snapshot's log. No log that can be read overfills a trist.
fn replay(snapshot: &Snapshot, earlier: Option<ReplayedLog>) -> Result<Option<ReplayedLog>> {
    let Manifest {
        alphabet,
        settings,
        log: Some(_),
        ..
    } = snapshot.manifest
    else {
        return Ok(None);
    };
    let mut replayed = earlier.unwrap_or_else(|| ReplayedLog::new(alphabet, settings.threshold));
    replayed.replay((snapshot.log.content.records.iter()).map(|record| &record.symbols[..]))?;
    Ok(Some(replayed))
}

fn first_records(snapshot: &Snapshot) -> Vec<u64> {
    let ends = snapshot.trays.iter().scan(0, |total, part| {
        *total += part.live_records();
        Some(*total)
    });
    [0].into_iter().chain(ends).collect()
}
