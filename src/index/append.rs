//! Where appended records go: into the log, into a new tray file, or into a merge of the last few.

use super::budget::{PROCESS_BYTES, log_memory};
use super::intake::{Intake, check_name};
use super::maker::{RecordSink, too_long};
use super::names::Names;
use super::stored::Content;
use super::writer::Change;
use super::{Added, Duplicates, Input};
use crate::error::{Error, Result, excerpt};
use crate::input::Expect;
use crate::store::{Log, LogRecord, Settings, Snapshot, StoredPart};

/// Larger merges wait for `compact`, so that no append takes long by surprise.
const LARGEST_MERGE: u64 = 1 << 28;
/// The log limit counts symbols, but records and their headers take time to replay too.
const SYMBOLS_PER_LOG_RECORD: u64 = 8;
const FEW_LOG_RECORDS: u64 = 1 << 10;
const LOG_HEADER_BYTES: u64 = 4 << 20;

/// What the log can still take. It is full when any of the three runs out.
#[derive(Clone, Copy)]
struct LogRoom {
    symbol_bytes: u64,
    records: u64,
    header_bytes: u64,
}

impl LogRoom {
    fn of(snapshot: &Snapshot, settings: &Settings) -> Option<Self> {
        let empty = Self {
            symbol_bytes: settings.log_limit * snapshot.manifest.alphabet.symbol_bytes() as u64,
            records: FEW_LOG_RECORDS.max(settings.log_limit / SYMBOLS_PER_LOG_RECORD),
            header_bytes: LOG_HEADER_BYTES,
        };
        (snapshot.log.content.records.iter()).try_fold(empty, |room, record| {
            room.after_header(&record.name, &record.description)?
                .after_symbols(&record.symbols)
        })
    }

    fn after_header(self, name: &[u8], description: &[u8]) -> Option<Self> {
        Some(Self {
            records: self.records.checked_sub(1)?,
            header_bytes: (self.header_bytes)
                .checked_sub((name.len() + description.len()) as u64)?,
            ..self
        })
    }

    fn after_symbols(self, symbols: &[u8]) -> Option<Self> {
        let symbol_bytes = self.symbol_bytes.checked_sub(symbols.len() as u64)?;
        Some(Self {
            symbol_bytes,
            ..self
        })
    }
}

/// Holds records back for as long as they fit in the log. Once they do not, the log's records,
/// those held and all later ones go to `trays`.
struct Overflow<'a> {
    room: Option<LogRoom>,
    held: &'a mut Option<Vec<LogRecord>>,
    log: &'a StoredPart<Log>,
    trays: &'a mut dyn RecordSink,
}

impl Overflow<'_> {
    fn take_room(
        &mut self,
        memory: u64,
        take: impl FnOnce(LogRoom) -> Option<LogRoom>,
    ) -> Result<()> {
        self.room = self.room.and_then(take);
        let fits = self.room.is_some() && self.trays.charge(memory);
        if let Some(held) = self.held.take_if(|_| !fits) {
            self.log.copy_live(self.trays)?;
            held.iter().try_for_each(|record| record.copy(self.trays))?;
        }
        Ok(())
    }
}

impl RecordSink for Overflow<'_> {
    fn begin(&mut self, name: &[u8], description: &[u8]) -> Result<()> {
        let memory = log_memory(1, name.len() + description.len());
        self.take_room(memory, |room| room.after_header(name, description))?;
        let Some(held) = self.held else {
            return self.trays.begin(name, description);
        };
        held.push(LogRecord::new(name, description));
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        self.take_room(log_memory(0, symbols.len()), |room| {
            room.after_symbols(symbols)
        })?;
        let Some(record) = self.held.as_mut().and_then(|held| held.last_mut()) else {
            return self.trays.extend(symbols);
        };
        record.symbols.extend_from_slice(symbols);
        Ok(())
    }

    fn charge(&mut self, bytes: u64) -> bool {
        self.trays.charge(bytes)
    }
}

/// How far a record can be extended, and what to say beyond that.
pub(super) struct RoomToExtend {
    pub bytes: usize,
    pub refusal: String,
    /// The record's place in the log, unless it is new.
    place: Option<u32>,
}

impl Snapshot {
    pub(super) fn room_to_extend(&self, name: &[u8], settings: &Settings) -> Result<RoomToExtend> {
        let (log, alphabet, shown) = (&self.log, self.manifest.alphabet, excerpt(name));
        let refuse = |cause: &str| {
            Error::invalid(format!(
                "{}: cannot extend record '{shown}': {cause}",
                self.path.display()
            ))
        };
        check_name(name, alphabet).map_err(|cause| refuse(&cause))?;
        let newest = (0..log.content.records.len() as u32).rfind(|&place| log.is_live(place));
        let place = match self.try_find(name) {
            Some((part, _)) if part < self.trays.len() => {
                return Err(refuse(
                    "it has left the log for a tray file; append under a new name",
                ));
            }
            Some((_, place)) if Some(place) != newest => {
                return Err(refuse("only the newest record can be extended"));
            }
            found => found.map(|(_, place)| place),
        };
        let length = place.map_or(0, |place| log.content.records[place as usize].symbols.len());
        let (most, refusal) = match settings.log_limit {
            limit if limit > settings.max_tray_symbols.into() => {
                (settings.max_tray_symbols.into(), too_long(name, settings))
            }
            limit => (
                limit,
                format!(
                    "record '{shown}' would outgrow the log, which holds {limit} symbols; raise --log-limit, or go on under a new name"
                ),
            ),
        };
        let bytes = (most as usize * alphabet.symbol_bytes()).saturating_sub(length);
        Ok(RoomToExtend {
            bytes,
            refusal,
            place,
        })
    }
}

impl Change<'_> {
    pub fn append(
        &mut self,
        inputs: Vec<Input>,
        expect: Expect,
        duplicates: Duplicates,
    ) -> Result<Added> {
        let (before, settings) = (self.before, self.transaction.manifest.settings);
        let mut intake = Intake::open(inputs, expect, &self.workshop.observer)?;
        let is_stored = |name: &[u8]| before.try_find(name).is_some();
        let mut held = Some(Vec::new());
        self.workshop.add_trays(&mut self.transaction, |trays| {
            let room = LogRoom::of(before, &settings);
            let mut sink = Overflow {
                room,
                held: &mut held,
                log: &before.log,
                trays,
            };
            intake.drain(Names::new(duplicates, &is_stored), &settings, &mut sink)
        })?;
        let added = intake.added;
        match held {
            Some(records) if records.is_empty() => {}
            Some(records) => self.transaction.write_log(&[], &records)?,
            None => self.retire_log()?,
        }
        Ok(added)
    }

    pub fn extend(&mut self, name: &[u8], symbols: &[u8]) -> Result<()> {
        let (log, settings) = (&self.before.log, self.transaction.manifest.settings);
        let RoomToExtend {
            bytes,
            refusal,
            place,
        } = self.before.room_to_extend(name, &settings)?;
        if symbols.len() > bytes {
            return Err(Error::invalid(format!(
                "{}: {refusal}",
                self.before.path.display()
            )));
        }
        (self.workshop.budget).afford(PROCESS_BYTES + log_memory(1, symbols.len()))?;
        let room = LogRoom::of(self.before, &settings).and_then(|room| room.after_symbols(symbols));
        let mut record = match place {
            Some(place) if place as usize + 1 == log.content.records.len() && room.is_some() => {
                return self.transaction.write_log(symbols, &[]);
            }
            Some(place) => log.content.records[place as usize].clone(),
            None => LogRecord::new(name, b""),
        };
        record.symbols.extend_from_slice(symbols);
        if place.is_some() || room.and_then(|room| room.after_header(name, b"")).is_none() {
            // The others make way, and the record starts a new log.
            let is_other = |other: u32| log.is_live(other) && Some(other) != place;
            (self.workshop).add_trays(&mut self.transaction, |sink| {
                log.content.copy(&is_other, sink)
            })?;
            self.retire_log()?;
        }
        self.transaction.write_log(&[], &[record])
    }

    /// Drops the log, whose records are in new tray files, and merges the last files if it is due.
    fn retire_log(&mut self) -> Result<()> {
        self.transaction.manifest.log = None;
        let now = self.transaction.snapshot(Some(self.before))?;
        let settings = now.manifest.settings;
        let sizes: Vec<u64> = now.trays.iter().map(StoredPart::live_symbols).collect();
        let first = first_to_merge(&sizes, LARGEST_MERGE.min(settings.max_tray_symbols.into()));
        let parts = &now.trays[first..];
        if parts.len() < 2 {
            return Ok(());
        }
        let unmerged = self.transaction.manifest.trays.split_off(first);
        let feed =
            |sink: &mut dyn RecordSink| parts.iter().try_for_each(|part| part.copy_live(sink));
        match self.workshop.add_trays(&mut self.transaction, feed) {
            // The append itself has fitted, and the index is right without the merge.
            Err(Error::Memory { .. } | Error::Disk { .. }) => {
                self.transaction.manifest.trays.extend(unmerged)
            }
            merged => merged?,
        }
        Ok(())
    }
}

/// Where the run of files to merge starts: at the first that is no larger than all after it
/// together. Sizes then at least double towards the front, so their number stays logarithmic.
fn first_to_merge(sizes: &[u64], most: u64) -> usize {
    let (mut first, mut after) = (sizes.len(), 0);
    for (place, &size) in sizes.iter().enumerate().rev() {
        if after + size > most {
            break;
        }
        if size <= after {
            first = place;
        }
        after += size;
    }
    first
}

#[cfg(test)]
mod tests {
    use super::first_to_merge;

    #[test]
    fn files_stay_logarithmic_in_number_even_if_each_is_smaller_than_the_last() {
        for step in [0, 1] {
            let (mut sizes, mut rewritten) = (vec![1 << 40], 0);
            for append in 0..1000 {
                sizes.push(200_000 - step * append);
                let merged = sizes.split_off(first_to_merge(&sizes, 1 << 28));
                rewritten += merged.iter().sum::<u64>();
                sizes.extend(merged.into_iter().reduce(|a, b| a + b));
                assert!(sizes.len() <= 11, "{sizes:?}");
            }
            assert!(rewritten <= 10 * 200_000 * 1000);
        }
    }

    #[test]
    fn a_merge_stops_short_of_the_limit() {
        assert_eq!(first_to_merge(&[40, 30, 30], 100), 0);
        assert_eq!(first_to_merge(&[40, 30, 30], 99), 1);
        assert_eq!(first_to_merge(&[40, 30, 30], 59), 3);
    }
}
