//! Changes an index that exists, one transaction at a time.

use std::fmt;
use std::path::Path;

use super::intake::record_label;
use super::maker::Workshop;
use super::{Added, Builder, Input};
use crate::error::{Error, Result};
use crate::input::{Expect, Pieces};
use crate::store::{Manifest, Snapshot, Store, Transaction};

/// The one writer of an index. It holds the lock until it is dropped; readers never wait for it.
///
/// Each call is all or nothing, and is durable when it returns. [`Builder::open_writer`] gives a
/// writer with options.
///
/// ```
/// use suftray::{Builder, Index, Input, Writer};
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("toy.idx");
/// # Builder::new(&path).build([Input::record("chr1", "ACGTACGTTT")])?;
///
/// let mut index = Index::open(&path)?;
/// let mut writer = Writer::open(&path)?;
/// writer.append([Input::record("plasmid", "GGGATTA")])?;
/// writer.extend("plasmid", "CAGG")?;
/// assert_eq!(index.count("GATTACA")?, 0);
/// index.refresh()?;
/// assert_eq!(index.count("GATTACA")?, 1);
///
/// writer.remove(["chr1"])?;
/// writer.compact()?;
/// assert_eq!(Index::open(&path)?.record_count(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Writer {
    store: Store,
    snapshot: Snapshot,
    options: Builder,
}

/// A transaction, with the index as it was and the means to build trays.
pub(super) struct Change<'a> {
    pub transaction: Transaction<'a>,
    pub before: &'a Snapshot,
    pub workshop: Workshop,
}

impl Change<'_> {
    /// Gives the index as it now is. That is opened first, so that nothing is committed which a
    /// reader would refuse.
    pub fn commit(self) -> Result<Snapshot> {
        let after = self.transaction.snapshot(Some(self.before))?;
        self.transaction.commit()?;
        Ok(after)
    }
}

impl Builder {
    /// Opens the index at the path for writing, with these options. Settings that were chosen here
    /// replace the index's own with the first change.
    pub fn open_writer(&self) -> Result<Writer> {
        let store = Store::open(&self.path, &self.access)?;
        let snapshot = store.snapshot()?;
        let stored = snapshot.manifest.alphabet;
        if let Some(declared) = self.alphabet.filter(|&declared| declared != stored) {
            return Err(Error::invalid(format!(
                "{}: the index is {stored}, so it cannot take {declared}",
                self.path.display()
            )));
        }
        Ok(Writer {
            store,
            snapshot,
            options: self.clone(),
        })
    }
}

impl Writer {
    /// Takes the index's lock, waiting for another writer if there is one. The log is read and
    /// checked, but not replayed.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Builder::new(path).open_writer()
    }

    /// Adds the records of `inputs`: to the log if they fit there, and otherwise, with the log's
    /// records, as a tray file. The cost follows what is added and what the log holds, not the size
    /// of the index.
    pub fn append(&mut self, inputs: impl IntoIterator<Item = impl Into<Input>>) -> Result<Added> {
        let inputs = inputs.into_iter().map(Into::into).collect();
        let expect = (self.options.alphabet).map_or(
            Expect::Like(self.snapshot.manifest.alphabet),
            Expect::Declared,
        );
        let duplicates = self.options.duplicates;
        self.change(|change| change.append(inputs, expect, duplicates))
    }

    /// Adds `symbols` to the end of the record `name`, so that matches span the join.
    ///
    /// The record is created if it is new. Otherwise it must be the newest, and still in the log,
    /// whose limit it cannot outgrow.
    pub fn extend(&mut self, name: impl AsRef<[u8]>, symbols: impl AsRef<[u8]>) -> Result<()> {
        let (name, symbols) = (name.as_ref(), symbols.as_ref());
        let checked = self.snapshot.manifest.alphabet.check(symbols);
        checked.map_err(|cause| Error::input(&record_label(name), None, cause))?;
        self.change(|change| change.extend(name, symbols))
    }

    /// Extends the record `name` with the bare symbols of `input`, and gives their number.
    ///
    /// They are committed as they arrive, dna and protein in whole lines. On an error, what came
    /// before the faulty piece stays.
    pub fn extend_from(&mut self, name: impl AsRef<[u8]>, input: impl Into<Input>) -> Result<u64> {
        let (name, alphabet) = (name.as_ref(), self.snapshot.manifest.alphabet);
        let room = self
            .snapshot
            .room_to_extend(name, &self.manifest()?.settings)?;
        let mut pieces = Pieces::open(
            input.into().into_source(),
            alphabet,
            &self.options.access.observer,
        )?;
        let (mut arrived, mut committed) = (Vec::new(), 0);
        let outcome = loop {
            if !arrived.is_empty() && !pieces.is_ready() {
                committed += arrived.len();
                self.extend(name, std::mem::take(&mut arrived))?;
            }
            let bytes_left = room.bytes - committed - arrived.len();
            match pieces.next(bytes_left) {
                Ok(Some(piece)) if piece.len() <= bytes_left => arrived.extend(piece),
                Ok(Some(_)) => break Err(pieces.error(room.refusal)),
                ended => break ended.map(drop),
            }
        };
        if !arrived.is_empty() || (outcome.is_ok() && committed == 0) {
            self.extend(name, &arrived)?;
        }
        outcome.map(|()| ((committed + arrived.len()) / alphabet.symbol_bytes()) as u64)
    }

    /// Drops these records, and frees their names. If one is unknown, none is dropped.
    ///
    /// This costs as much as indexing the records that have been removed from the same files.
    /// [`compact`](Self::compact) reclaims their space.
    pub fn remove(&mut self, names: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Result<()> {
        let found = names
            .into_iter()
            .map(|name| self.snapshot.find(name.as_ref()));
        let places = found.collect::<Result<_>>()?;
        self.change(|change| change.remove(places))
    }

    /// Rewrites the index as the tray files that a fresh build of its records would give.
    ///
    /// Only the stored text is used, so this mends damage to derived sections, with a warning.
    /// Damage to the text is an error.
    pub fn compact(&mut self) -> Result<()> {
        let damage = self.change(|change| change.rebuild())?;
        self.options.report_mended(&damage);
        Ok(())
    }

    /// The manifest that the next change starts from.
    fn manifest(&self) -> Result<Manifest> {
        let mut manifest = self.snapshot.manifest.clone();
        manifest.settings = self.options.settings(manifest.settings)?;
        Ok(manifest)
    }

    fn change<T>(&mut self, edit: impl FnOnce(&mut Change<'_>) -> Result<T>) -> Result<T> {
        let manifest = self.manifest()?;
        let mut change = Change {
            transaction: self.store.begin(manifest)?,
            before: &self.snapshot,
            workshop: self.options.workshop([&self.snapshot]),
        };
        let outcome = edit(&mut change)?;
        let after = change.commit()?;
        self.snapshot = after;
        Ok(outcome)
    }
}

impl fmt::Debug for Writer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Writer")
            .field(&self.snapshot.path)
            .finish()
    }
}
