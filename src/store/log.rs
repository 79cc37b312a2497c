//! The append log: frames of records and symbols, each checksum seeded with the one before.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use byteorder::{ByteOrder, LE, ReadBytesExt, WriteBytesExt};

use super::fs::open_regular;
use super::manifest::{LogPoint, Settings};
use super::names::LOG_START_BYTES;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};

/// The first frame: it holds the magic and a random identity, which all later checksums inherit.
const START: u8 = 1;
/// Begins a record: the name's length, the name, the description.
const RECORD: u8 = 2;
/// Symbols that extend the latest record.
const SYMBOLS: u8 = 3;
const MAGIC: &[u8; 12] = b"suftray log\n";
/// Checksum, length and kind.
const FRAME_HEADER: usize = 9;
const MOST_PAYLOAD: usize = 4 << 20;

/// A record in the log, as it was given.
#[derive(Clone, Debug, Default)]
pub(crate) struct LogRecord {
    pub name: Vec<u8>,
    pub description: Vec<u8>,
    pub symbols: Vec<u8>,
}

impl LogRecord {
    pub fn new(name: &[u8], description: &[u8]) -> Self {
        Self {
            name: name.to_vec(),
            description: description.to_vec(),
            symbols: Vec::new(),
        }
    }
}

/// The committed content of a log.
#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    pub records: Vec<LogRecord>,
    latest_by_name: HashMap<Vec<u8>, u32>,
    symbol_count: u64,
    end: LogPoint,
}

impl Log {
    /// The place of the latest record of this name.
    pub fn find(&self, name: &[u8]) -> Option<u32> {
        self.latest_by_name.get(name).copied()
    }

    /// The lengths of all records, removed ones too.
    pub fn symbols(&self) -> u64 {
        self.symbol_count
    }

    /// Reads on from where this stopped, up to `committed`. What lies beyond is never looked at.
    pub(super) fn read_to(
        &mut self,
        path: &Path,
        committed: LogPoint,
        alphabet: Alphabet,
    ) -> Result<()> {
        let (mut file, length) = open_regular(path)?;
        let damaged = |cause: String| Error::damaged(path, "the log", cause);
        if length < committed.bytes {
            return Err(damaged(format!(
                "it is cut short: {length} bytes of {} committed",
                committed.bytes
            )));
        }
        (file.seek(SeekFrom::Start(self.end.bytes))).map_err(Error::io("read", path))?;
        let mut input = BufReader::new(file.take(committed.bytes.saturating_sub(self.end.bytes)));
        let mut frame = Vec::new();
        while self.end.bytes < committed.bytes {
            let start = self.end.bytes;
            let bad_frame = |cause: &str| damaged(format!("the frame at byte {start} {cause}"));
            frame.clear();
            let mut read_up_to = |size: usize| {
                if size > FRAME_HEADER + MOST_PAYLOAD || size as u64 > committed.bytes - start {
                    return Err(bad_frame("has an impossible length"));
                }
                let filled = frame.len();
                frame.resize(size, 0);
                input
                    .read_exact(&mut frame[filled..])
                    .map_err(Error::io("read", path))?;
                Ok(LE::read_u32(&frame[4..]) as usize)
            };
            let payload_bytes = read_up_to(FRAME_HEADER)?;
            read_up_to(FRAME_HEADER + payload_bytes)?;
            let crc = checksum(self.end.crc, &frame[4..]);
            if crc != LE::read_u32(&frame) {
                return Err(bad_frame("fails its checksum"));
            }
            self.apply(frame[FRAME_HEADER - 1], &frame[FRAME_HEADER..], alphabet)
                .ok_or_else(|| bad_frame("makes no sense"))?;
            self.end = LogPoint {
                bytes: start + frame.len() as u64,
                crc,
            };
        }
        if self.end != committed {
            return Err(damaged("it is not the log that the manifest names".into()));
        }
        Ok(())
    }

    fn apply(&mut self, kind: u8, mut payload: &[u8], alphabet: Alphabet) -> Option<()> {
        match (kind, self.end.bytes) {
            (START, 0)
                if payload.starts_with(MAGIC) && payload.len() == LOG_START_BYTES as usize => {}
            (RECORD, 1..) => {
                let name_bytes = payload.read_u32::<LE>().ok()?;
                let (name, description) = payload.split_at_checked(name_bytes as usize)?;
                self.latest_by_name
                    .insert(name.to_vec(), u32::try_from(self.records.len()).ok()?);
                self.records.push(LogRecord::new(name, description));
            }
            (SYMBOLS, _) => {
                alphabet.check(payload).ok()?;
                self.records.last_mut()?.symbols.extend_from_slice(payload);
                self.symbol_count += (payload.len() / alphabet.symbol_bytes()) as u64;
            }
            _ => return None,
        }
        (self.symbol_count.max(self.records.len() as u64) <= Settings::MOST_LOG_LIMIT).then_some(())
    }
}

/// Frames that are to follow a point of a log.
#[derive(Debug)]
pub(super) struct Frames {
    pub(super) bytes: Vec<u8>,
    pub(super) start: LogPoint,
    crc: u32,
}

impl Frames {
    /// Without a point, the frames start a new log.
    pub(super) fn after(point: Option<LogPoint>) -> Self {
        let start = point.unwrap_or_default();
        let mut frames = Self {
            bytes: Vec::new(),
            start,
            crc: start.crc,
        };
        if point.is_none() {
            let identity = RandomState::new().hash_one(std::time::SystemTime::now());
            frames.push(START, &[MAGIC, &identity.to_le_bytes()]);
        }
        frames
    }

    pub fn add_record(&mut self, record: &LogRecord) {
        let name_bytes = (record.name.len() as u32).to_le_bytes();
        self.push(RECORD, &[&name_bytes, &record.name, &record.description]);
        self.extend(&record.symbols);
    }

    pub fn extend(&mut self, symbols: &[u8]) {
        symbols
            .chunks(MOST_PAYLOAD)
            .for_each(|chunk| self.push(SYMBOLS, &[chunk]));
    }

    fn push(&mut self, kind: u8, payload: &[&[u8]]) {
        let start = self.bytes.len();
        let length: usize = payload.iter().map(|part| part.len()).sum();
        self.bytes
            .write_u64::<LE>((length as u64) << 32)
            .expect("a Vec takes any write");
        self.bytes.push(kind);
        payload
            .iter()
            .for_each(|part| self.bytes.extend_from_slice(part));
        self.crc = checksum(self.crc, &self.bytes[start + 4..]);
        LE::write_u32(&mut self.bytes[start..], self.crc);
    }

    pub(super) fn end(&self) -> LogPoint {
        LogPoint {
            bytes: self.start.bytes + self.bytes.len() as u64,
            crc: self.crc,
        }
    }
}

fn checksum(seed: u32, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(seed);
    hasher.update(bytes);
    hasher.finalize()
}
