//! One change to an index: all of it or none, and durable before it reports success.
//!
//! `format_spec/durability.md` has the argument for this order of calls.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::fs::WritableFile;
use super::locked::kept_files;
use super::log::Frames;
use super::manifest::{LogEntry, MANIFEST, NEW_MANIFEST, Retired, file_name};
use super::{LogRecord, Manifest, ScratchIn, Snapshot, Store, TrayFile, TrayRef};
use crate::error::{Error, Result};
use crate::format::{Destination, Header, Scratch};

/// Dropping it before [`Self::commit`] removes the files that it made.
pub(crate) struct Transaction<'a> {
    store: &'a mut Store,
    /// What the index will consist of.
    pub manifest: Manifest,
    has_new_files: bool,
}

struct NamedFile {
    path: PathBuf,
    file: Box<dyn WritableFile>,
}

impl Destination for NamedFile {
    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.file
            .write_at(offset, bytes)
            .map_err(Error::io("write", &self.path))
    }
}

impl Store {
    pub fn begin(&mut self, manifest: Manifest) -> Result<Transaction<'_>> {
        self.check_sound()?;
        Ok(Transaction {
            store: self,
            manifest,
            has_new_files: false,
        })
    }

    /// The index as it stands. No other writer can change it meanwhile.
    pub fn snapshot(&self) -> Result<Snapshot> {
        Snapshot::open(&self.directory, None)
    }
}

impl Transaction<'_> {
    pub fn directory(&self) -> &Path {
        &self.store.directory
    }

    /// The index as it would be if it were committed now.
    pub fn snapshot(&self, earlier: Option<&Snapshot>) -> Result<Snapshot> {
        Snapshot::load(self.directory(), self.manifest.clone(), earlier)
    }

    fn new_name(&mut self, extension: &str) -> String {
        self.has_new_files = true;
        self.store.next_file += 1;
        file_name(self.store.next_file - 1, extension)
    }

    fn create(&self, name: &str) -> Result<NamedFile> {
        let path = self.directory().join(name);
        let create = || {
            self.store
                .access
                .fs
                .create(&path)
                .map_err(Error::io("create", &path))
        };
        let file = self.store.litter.add(std::slice::from_ref(&path), create)?;
        Ok(NamedFile { path, file })
    }

    fn sync(&self, mut file: NamedFile) -> Result<()> {
        self.store.settle(&file.path, file.file.sync())
    }

    /// Makes a tray file, which `write` fills. The caller puts it in the manifest.
    pub fn write_tray(
        &mut self,
        write: impl FnOnce(&mut dyn Destination, &dyn Scratch) -> Result<Header>,
    ) -> Result<TrayRef> {
        let name = self.new_name("tray");
        let mut file = self.create(&name)?;
        let header = write(
            &mut file,
            &ScratchIn(&*self.store.access.fs, self.directory().to_owned()),
        )?;
        self.sync(file)?;
        Ok(TrayRef {
            file: name,
            header_crc: header.header_crc.get(),
        })
    }

    /// Takes in a tray file of another index: by a hard link if possible, and else as a copy.
    pub fn adopt_tray(&mut self, tray: &TrayFile) -> Result<TrayRef> {
        let name = self.new_name("tray");
        let path = self.directory().join(&name);
        let link = || {
            self.store
                .access
                .fs
                .link(&tray.path, &path)
                .map_err(Error::io("link", &path))
        };
        if self
            .store
            .litter
            .add(std::slice::from_ref(&path), link)
            .is_ok()
        {
            // The file may have been put there by something that synced nothing.
            self.store.settle(
                &path,
                std::fs::File::open(&path).and_then(|file| file.sync_all()),
            )?;
            return Ok(TrayRef {
                file: name,
                header_crc: tray.directory.header.header_crc.get(),
            });
        }
        self.write_tray(|copy, _| {
            let mut buffer = vec![0; crate::format::WRITE_BLOCK];
            for offset in (0..tray.bytes() as usize).step_by(buffer.len()) {
                buffer.truncate(tray.bytes() as usize - offset);
                tray.read(offset, &mut buffer)?;
                copy.write_at(offset as u64, &buffer)?;
            }
            Ok(tray.directory.header)
        })
    }

    /// Extends the log's latest record and then adds `records`. A log is started if there is none.
    pub fn write_log(&mut self, extension: &[u8], records: &[LogRecord]) -> Result<()> {
        let mut frames = Frames::after(self.manifest.log.as_ref().map(|log| log.committed));
        frames.extend(extension);
        records.iter().for_each(|record| frames.add_record(record));
        let (name, mut file, removed) = match self.manifest.log.take() {
            Some(log) => {
                let path = self.directory().join(&log.file);
                let mut file = self
                    .store
                    .access
                    .fs
                    .open(&path)
                    .map_err(Error::io("open for writing", &path))?;
                // An interrupted writer may have left frames that were never committed.
                file.truncate(log.committed.bytes)
                    .map_err(Error::io("write", &path))?;
                (log.file, NamedFile { path, file }, log.removed)
            }
            None => {
                let name = self.new_name("log");
                let file = self.create(&name)?;
                (name, file, None)
            }
        };
        file.write_at(frames.start.bytes, &frames.bytes)?;
        self.manifest.log = Some(LogEntry {
            file: name,
            committed: frames.end(),
            removed,
        });
        self.sync(file)
    }

    pub fn commit(mut self) -> Result<()> {
        self.advance_manifest();
        if self.has_new_files {
            self.store.sync_directory(self.directory())?;
        }
        let mut file = self.create(NEW_MANIFEST)?;
        file.write_at(0, &self.manifest.encode()?)?;
        self.sync(file)?;

        let directory = self.store.directory.clone();
        let (new, current) = (directory.join(NEW_MANIFEST), directory.join(MANIFEST));
        if let Some(destination) = self.store.destination.take() {
            self.store
                .access
                .fs
                .rename(&new, &current)
                .map_err(Error::io("rename", &new))?;
            self.store.sync_directory(&directory)?;
            self.publish(&directory, &destination)?;
            self.store.directory = destination;
        } else {
            self.publish(&new, &current)?;
        }

        // The change stands whatever happens now, and the next writer clears what stays.
        if let Err(error) = self.store.remove_all_but(&kept_files(&self.manifest)) {
            self.store.access.observer.warn(&error.to_string());
        }
        self.store.manifest = Some(self.manifest.clone());
        Ok(())
    }

    /// The commit point.
    fn publish(&self, from: &Path, to: &Path) -> Result<()> {
        let rename = || {
            self.store
                .access
                .fs
                .rename(from, to)
                .map_err(Error::io("rename", from))
        };
        self.store
            .litter
            .keep(rename)
            .inspect_err(|_| self.store.doubt())?;
        let parent = to.parent().filter(|parent| !parent.as_os_str().is_empty());
        self.store.sync_directory(parent.unwrap_or(Path::new(".")))
    }

    /// Numbers the new manifest, and lists the replaced files that are still to be kept.
    fn advance_manifest(&mut self) {
        let now = SystemTime::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_secs();
        let retain = self.manifest.settings.retain_seconds;
        let mut retired = Vec::new();
        if let Some(before) = self.store.manifest.as_ref().filter(|_| retain > 0) {
            let live: HashSet<&str> = self.manifest.files().collect();
            let replaced = before.files().filter(|file| !live.contains(file));
            retired.extend(
                before
                    .retired
                    .iter()
                    .filter(|r| now.saturating_sub(r.since) <= retain)
                    .cloned(),
            );
            retired.extend(replaced.map(|file| Retired {
                file: file.to_owned(),
                since: now,
            }));
        }
        self.manifest.retired = retired;
        self.manifest.next_file = self.store.next_file;
        // The generation of a manifest that cannot be read is lost, but the clock is far beyond it.
        let unknown = || {
            if self.directory().join(MANIFEST).exists() {
                now
            } else {
                0
            }
        };
        self.manifest.generation = self
            .store
            .manifest
            .as_ref()
            .map_or_else(unknown, |m| m.generation)
            + 1;
    }
}

impl Drop for Transaction<'_> {
    fn drop(&mut self) {
        self.store.litter.clear();
    }
}
