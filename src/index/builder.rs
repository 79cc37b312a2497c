//! Makes a new index, and holds the options of every kind of writing.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::intake::Intake;
use super::maker::Workshop;
use super::names::Names;
use super::shard::shard_records;
use super::{Added, Duplicates, Input};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::event::{Event, Observer};
use crate::input::Expect;
use crate::store::{Access, Manifest, Settings, Snapshot, Store};

/// Builds an index.
///
/// The result is a function of the records and the settings alone: threads and memory change how
/// long it takes, never a byte of a tray file. Nothing appears at the path until it is whole.
///
/// ```
/// use suftray::{Builder, Index, Input};
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("toy.idx");
///
/// let added = Builder::new(&path)
///     .memory(256 << 20)
///     .build([Input::record("chr1", "ACGTACGTTT"), Input::record("chr2", "GGGNNACG")])?;
/// assert_eq!((added.records, added.symbols), (2, 18));
/// assert_eq!(Index::open(&path)?.count("GTTT")?, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Builder {
    pub(super) path: PathBuf,
    pub(super) alphabet: Option<Alphabet>,
    pub(super) duplicates: Duplicates,
    pub(super) access: Access,
    memory: Option<u64>,
    threads: usize,
    force: bool,
    shard: Option<(u32, u32)>,
    log_limit: Option<u64>,
    max_tray_symbols: Option<u64>,
    threshold: Option<u32>,
    root_depth: Option<u32>,
    retain: Option<Duration>,
}

impl Builder {
    /// For the index directory at `path`.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self {
            // Without a trailing slash, a path names the directory itself in every call.
            path: path.as_ref().components().collect(),
            alphabet: None,
            duplicates: Duplicates::default(),
            access: Access::default(),
            memory: None,
            threads: 0,
            force: false,
            shard: None,
            log_limit: None,
            max_tray_symbols: None,
            threshold: None,
            root_depth: None,
            retain: None,
        }
    }

    /// By default, dna is told from protein by the letters of the first input.
    pub fn alphabet(mut self, alphabet: Alphabet) -> Self {
        self.alphabet = Some(alphabet);
        self
    }

    /// The most resident memory to use, in bytes, mapped pages included. The default is three
    /// quarters of what is available or 8 GiB, whichever is less, unless the text needs more.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// The most threads to use. The default, 0, means every core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// By default, a name that is taken is an error.
    pub fn duplicates(mut self, duplicates: Duplicates) -> Self {
        self.duplicates = duplicates;
        self
    }

    /// Replaces an index that is at the path, atomically. Nothing else is ever replaced.
    pub fn force(mut self, force: bool) -> Self {
        self.force = force;
        self
    }

    /// Whether to wait for another writer, as by default, or to fail with [`Error::Busy`].
    pub fn wait(mut self, wait: bool) -> Self {
        self.access.wait = wait;
        self
    }

    /// Takes only the `number`-th, from 1, of `count` runs of whole records with about equally
    /// many symbols. The inputs are read twice, so they cannot be streams.
    pub fn shard(mut self, number: u32, count: u32) -> Self {
        self.shard = Some((number, count));
        self
    }

    /// The most symbols that the log holds: by default 100,000, and at most 2^28. Every reader
    /// replays it on opening.
    pub fn log_limit(mut self, symbols: u64) -> Self {
        self.log_limit = Some(symbols);
        self
    }

    /// The most symbols in one tray file: at most, and by default, 2^32 − 1.
    pub fn max_tray_symbols(mut self, symbols: u64) -> Self {
        self.max_tray_symbols = Some(symbols);
        self
    }

    /// A σ-node has at least max(`leaves`, |Σ|) leaves. The default is 64; the paper's is 0.
    pub fn threshold(mut self, leaves: u32) -> Self {
        self.threshold = Some(leaves);
        self
    }

    /// The most symbols that the root array takes at once. By default the size of the text
    /// decides; the paper's is 1.
    pub fn root_depth(mut self, symbols: u32) -> Self {
        self.root_depth = Some(symbols);
        self
    }

    /// How long replaced files are kept for readers on other hosts. By default, not at all.
    pub fn retain(mut self, duration: Duration) -> Self {
        self.retain = Some(duration);
        self
    }

    /// Sends warnings and progress to `callback`.
    pub fn on_event(mut self, callback: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.access.observer = Observer::new(callback);
        self
    }

    /// Indexes `inputs`. With none, as in `[] as [Input; 0]`, and a declared alphabet, the index is
    /// empty.
    ///
    /// On an error, no new index is left and an old one is unchanged.
    pub fn build(&self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Added> {
        let mut store = self.create_store()?;
        let settings = self.settings(store.inherit(Settings::default()))?;
        let inputs: Vec<Input> = inputs.into_iter().map(Into::into).collect();
        let expect = self.alphabet.map_or(Expect::Auto, Expect::Declared);
        let wanted = self
            .shard
            .map(|shard| shard_records(&inputs, expect, shard, &settings))
            .transpose()?;
        let mut intake = Intake::open(inputs, expect, &self.access.observer)?;
        intake.wanted = wanted.unwrap_or(intake.wanted);

        let mut transaction = store.begin(Manifest::new(intake.added.alphabet, settings))?;
        let names = Names::new(self.duplicates, &|_| false);
        self.workshop([]).add_trays(&mut transaction, |sink| {
            intake.drain(names, &settings, sink)
        })?;
        transaction.commit()?;
        Ok(intake.added)
    }

    pub(super) fn create_store(&self) -> Result<Store> {
        Store::create(&self.path, self.force, &self.access)
    }

    /// For work during which these indexes are open.
    pub(super) fn workshop<'a>(&self, open: impl IntoIterator<Item = &'a Snapshot>) -> Workshop {
        let mut workshop = Workshop::new(self.memory, self.threads, &self.access.observer);
        open.into_iter()
            .for_each(|snapshot| workshop.budget.hold_log(snapshot));
        workshop
    }

    /// The settings that were chosen here, and `others` for the rest.
    pub(super) fn settings(&self, others: Settings) -> Result<Settings> {
        let max_tray_symbols = u32::try_from(
            self.max_tray_symbols
                .unwrap_or(others.max_tray_symbols.into()),
        );
        let root_depth =
            Some(self.root_depth.unwrap_or(others.root_depth)).filter(|&depth| depth > 0);
        let log_limit = Some(self.log_limit.unwrap_or(others.log_limit))
            .filter(|&limit| limit <= Settings::MOST_LOG_LIMIT);
        Ok(Settings {
            log_limit: log_limit
                .ok_or_else(|| Error::invalid("--log-limit must be at most 256M"))?,
            max_tray_symbols: (max_tray_symbols.ok().filter(|&most| most > 0))
                .ok_or_else(|| Error::invalid("--max-tray-symbols must be from 1 to 4294967295"))?,
            threshold: self.threshold.unwrap_or(others.threshold),
            root_depth: root_depth
                .ok_or_else(|| Error::invalid("--root-depth must be at least 1"))?,
            retain_seconds: self
                .retain
                .map_or(others.retain_seconds, |duration| duration.as_secs()),
        })
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Builder")
            .field("path", &self.path)
            .finish_non_exhaustive()
    }
}
