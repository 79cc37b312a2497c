//! The one file that says what an index consists of: a checksummed line, and then JSON.

use std::collections::HashSet;
use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::fs::open_regular;
use super::names::{MANIFEST, MOST_COUNT, file_number};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::format::FORMAT_VERSION;
use crate::tray::TraySettings;

const MAGIC: &str = "suftray manifest ";
/// Room for about twenty million removed records.
const MOST_BYTES: u64 = 256 << 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub generation: u64,
    /// No file of this index has had this number or a higher one.
    pub next_file: u64,
    pub alphabet: Alphabet,
    pub settings: Settings,
    pub trays: Vec<TrayEntry>,
    pub log: Option<LogEntry>,
    pub retired: Vec<Retired>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub log_limit: u64,
    pub max_tray_symbols: u32,
    pub threshold: u32,
    pub root_depth: u32,
    pub retain_seconds: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            log_limit: 100_000,
            max_tray_symbols: u32::MAX,
            threshold: 64,
            root_depth: 32,
            retain_seconds: 0,
        }
    }
}

impl Settings {
    pub const MOST_LOG_LIMIT: u64 = 256 << 20;

    pub fn tray(&self) -> TraySettings {
        TraySettings {
            threshold: self.threshold,
            root_depth: self.root_depth,
        }
    }
}

/// Names a tray file and pins its content: the header's checksum covers all the others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TrayRef {
    pub file: String,
    pub header_crc: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TrayEntry {
    pub tray: TrayRef,
    pub removed: Option<Removal>,
}

/// The records of a tray or of the log that have been removed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Removal {
    /// Their places, ascending.
    pub records: Vec<u32>,
    /// An index of just those records, whose counts are subtracted.
    pub tray: TrayRef,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LogEntry {
    pub file: String,
    pub committed: LogPoint,
    pub removed: Option<Removal>,
}

impl LogEntry {
    pub fn with(self, removed: Option<Removal>) -> Self {
        Self { removed, ..self }
    }
}

/// A place between two frames of a log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LogPoint {
    pub bytes: u64,
    /// The checksum of the frame before it, which depends on all earlier ones.
    pub crc: u32,
}

/// A replaced file that is kept for readers on other hosts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Retired {
    pub file: String,
    /// Seconds since 1970.
    pub since: u64,
}

impl Manifest {
    pub fn new(alphabet: Alphabet, settings: Settings) -> Self {
        Self {
            generation: 0,
            next_file: 1,
            alphabet,
            settings,
            trays: Vec::new(),
            log: None,
            retired: Vec::new(),
        }
    }

    /// The files that readers need.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        let trays = self
            .trays
            .iter()
            .map(|entry| (&entry.tray.file, &entry.removed));
        let parts = trays.chain(self.log.iter().map(|log| (&log.file, &log.removed)));
        let files =
            parts.flat_map(|(file, removed)| removed.iter().map(|r| &r.tray.file).chain([file]));
        files.map(String::as_str)
    }

    /// Those, and the replaced files that are retained.
    pub(super) fn kept_files(&self) -> HashSet<&str> {
        self.all_files().collect()
    }

    fn all_files(&self) -> impl Iterator<Item = &str> {
        self.files().chain(self.retired.iter().map(|r| &r.file[..]))
    }

    pub(super) fn encode(&self) -> Result<Vec<u8>> {
        // A manifest that readers would refuse must never replace one that they accept.
        let refusal = |cause| Error::invalid(format!("the new manifest is not written: {cause}"));
        self.check().map_err(refusal)?;
        let body = serde_json::to_string(self).expect("a manifest is plain data") + "\n";
        let bytes = first_line(FORMAT_VERSION, body.as_bytes()) + &body;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(Error::invalid(
                "too many records are marked as removed; run `suftray compact` first",
            ));
        }
        Ok(bytes.into_bytes())
    }

    pub(super) fn read(directory: &Path) -> Result<Self> {
        let path = directory.join(MANIFEST);
        let (mut file, length) = open_regular(&path)?;
        if length > MOST_BYTES {
            return Err(Error::damaged(&path, "the manifest", "it is far too long"));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)
            .map_err(Error::io("read", &path))?;
        Self::decode(&path, &bytes)
    }

    fn decode(path: &Path, bytes: &[u8]) -> Result<Self> {
        let damaged = |cause: &str| Error::damaged(path, "the manifest", cause);
        let (line, body) = bytes.split_at(
            bytes
                .iter()
                .position(|&byte| byte == b'\n')
                .map_or(0, |end| end + 1),
        );
        let fields = str::from_utf8(line)
            .ok()
            .and_then(|line| line.strip_prefix(MAGIC));
        let version = fields.and_then(|fields| fields.split(' ').next()?.parse::<u32>().ok());
        let version =
            version.ok_or_else(|| damaged("it does not start as a suftray manifest does"))?;
        let is_intact = line == first_line(version, body).as_bytes();
        if version > FORMAT_VERSION {
            return Err(Error::newer_version(path, version, is_intact));
        }
        if !is_intact || version == 0 {
            return Err(damaged("its checksum does not match"));
        }
        let manifest: Self =
            serde_json::from_slice(body).map_err(|cause| damaged(&cause.to_string()))?;
        manifest.check().map_err(damaged)?;
        Ok(manifest)
    }

    fn check(&self) -> Result<(), &'static str> {
        let is_own = |file| file_number(file).is_some_and(|number| number < self.next_file);
        if !self.all_files().all(is_own) {
            return Err("it names a file that is not one of the index's own");
        }
        if self.kept_files().len() < self.all_files().count() {
            return Err("it names a file twice");
        }
        let settings = &self.settings;
        if self.generation.max(self.next_file) >= MOST_COUNT
            || settings.log_limit > Settings::MOST_LOG_LIMIT
            || settings.max_tray_symbols == 0
            || settings.root_depth == 0
        {
            return Err("it holds an impossible number");
        }
        Ok(())
    }

    /// Whether `directory` holds a file that at least starts as a manifest.
    pub(super) fn is_in(directory: &Path) -> bool {
        let mut start = [0; MAGIC.len()];
        let opened = open_regular(&directory.join(MANIFEST));
        opened.is_ok_and(|(mut file, _)| {
            file.read_exact(&mut start).is_ok() && start == MAGIC.as_bytes()
        })
    }
}

fn first_line(version: u32, body: &[u8]) -> String {
    let start = format!("{MAGIC}{version} ");
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(start.as_bytes());
    hasher.update(body);
    format!("{start}{:08x}\n", hasher.finalize())
}
