//! Makes a transaction's manifest the index's own.
//!
//! `format_spec/durability.md` has the argument for this order of calls.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::Path;
use std::time::SystemTime;

use super::Transaction;
use super::litter::uninterrupted;
use super::manifest::Retired;
use super::names::{MANIFEST, NEW_MANIFEST};
use crate::error::{Error, Result};
use crate::format::Destination;

impl Transaction<'_> {
    pub fn commit(mut self) -> Result<()> {
        self.store.check_sound()?;
        self.advance_manifest();
        let directory = self.store.directory.clone();
        if self.store.destination.is_none() {
            self.prepare_directory()?;
        }
        let mut file = self.create(NEW_MANIFEST)?;
        file.write_at(0, &self.manifest.encode()?)?;
        self.sync(file)?;

        let (mut from, mut to) = (directory.join(NEW_MANIFEST), directory.join(MANIFEST));
        if let Some(destination) = self.store.destination.clone() {
            uninterrupted(|| self.rename(&from, &to))?;
            self.store.sync_directory(&directory)?;
            (from, to) = (directory, destination);
        }
        // An interrupt waits for the end, so that it leaves no replaced files either.
        let cleared = uninterrupted(|| {
            self.publish(&from, &to)?;
            let store = &mut *self.store;
            if let Some(destination) = store.destination.take() {
                store.directory = destination;
            }
            let replaced = store.leftovers(&self.manifest.kept_files());
            Ok(replaced.and_then(|replaced| store.remove(&replaced)))
        })?;
        // The change stands whatever happens now, and the next writer clears what stays.
        if let Err(error) = cleared {
            self.store.access.observer.warn(&error.to_string());
        }
        self.store.generation = self.manifest.generation;
        self.store.manifest = Some(self.manifest.clone());
        Ok(())
    }

    /// Makes durable every name that the new manifest relies on.
    fn prepare_directory(&self) -> Result<()> {
        // Whoever made the directory may not have synced its parent. Later generations follow this.
        if self.store.generation <= 1 {
            self.sync_parent(&self.directory().join(".."))?;
        }
        match self.has_new_files {
            true => self.store.sync_directory(self.directory()),
            false => Ok(()),
        }
    }

    /// A directory that may be entered but not read cannot be synced, by anyone without privilege.
    fn sync_parent(&self, parent: &Path) -> Result<()> {
        match self.store.access.fs.sync(parent) {
            Err(cause) if cause.kind() == ErrorKind::PermissionDenied => Ok(()),
            synced => self.store.settle(parent, synced),
        }
    }

    /// The commit point.
    fn publish(&self, from: &Path, to: &Path) -> Result<()> {
        // A rename that reports an error may still have happened.
        self.store.litter.keep();
        self.rename(from, to).inspect_err(|_| self.store.doubt())?;
        match self.store.destination {
            Some(_) => self.sync_parent(&to.join("..")),
            None => self.store.sync_directory(self.directory()),
        }
    }

    fn rename(&self, from: &Path, to: &Path) -> Result<()> {
        (self.store.access.fs.rename(from, to)).map_err(Error::io("rename", from))
    }

    /// Numbers the new manifest, and lists the replaced files that are still to be kept.
    fn advance_manifest(&mut self) {
        let (now, retain) = (seconds_now(), self.manifest.settings.retain_seconds);
        let mut retired = Vec::new();
        if let Some(before) = self.store.manifest.as_ref().filter(|_| retain > 0) {
            let is_due = |retired: &Retired| now.saturating_sub(retired.since) > retain;
            retired.extend(before.retired.iter().filter(|r| !is_due(r)).cloned());
            let live: HashSet<&str> = self.manifest.files().collect();
            let replaced = before.files().filter(|file| !live.contains(file));
            retired.extend(replaced.map(|file| Retired {
                file: file.to_owned(),
                since: now,
            }));
        }
        self.manifest.retired = retired;
        self.manifest.next_file = self.store.next_file;
        self.manifest.generation = self.store.generation + 1;
    }
}

pub(super) fn seconds_now() -> u64 {
    (SystemTime::UNIX_EPOCH.elapsed()).map_or(0, |elapsed| elapsed.as_secs())
}
