//! One change to an index: all of it or none, and durable before it reports success.

use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};

use super::fs::{WritableFile, open_regular};
use super::log::Frames;
use super::manifest::LogEntry;
use super::names::{NEW_MANIFEST, file_name};
use super::{LogRecord, Manifest, ScratchIn, Snapshot, Store, TrayFile, TrayRef};
use crate::error::{Error, Result};
use crate::format::{Destination, Header, Scratch, WRITE_BLOCK};

/// Dropping it before [`Self::commit`] removes the files that it made.
pub(crate) struct Transaction<'a> {
    pub(super) store: &'a mut Store,
    /// What the index will consist of.
    pub manifest: Manifest,
    pub(super) has_new_files: bool,
}

pub(super) struct NamedFile {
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
        if self.has(NEW_MANIFEST) {
            self.remove(&[NEW_MANIFEST.into()])?;
        }
        Ok(Transaction {
            store: self,
            manifest,
            has_new_files: false,
        })
    }
}

impl Transaction<'_> {
    pub fn directory(&self) -> &Path {
        &self.store.directory
    }

    /// Refuses work that is known not to fit on the disk.
    pub fn require_room(&self, needed: u64) -> Result<()> {
        let path = self.directory().to_owned();
        match self.store.access.fs.free_space(&path) {
            Some(available) if available < needed => Err(Error::Disk {
                path,
                available,
                needed,
            }),
            _ => Ok(()),
        }
    }

    /// The index as it would be if it were committed now.
    pub fn snapshot(&self, earlier: Option<&Snapshot>) -> Result<Snapshot> {
        Snapshot::load(self.directory(), self.manifest.clone(), earlier)
    }

    fn new_name(&mut self, extension: &str) -> String {
        self.has_new_files = true;
        loop {
            let name = file_name(self.store.next_file, extension);
            self.store.next_file += 1;
            // A user's file may have such a name.
            if !self.store.has(&name) {
                return name;
            }
        }
    }

    pub(super) fn create(&self, name: &str) -> Result<NamedFile> {
        let path = self.directory().join(name);
        let create = || (self.store.access.fs.create(&path)).map_err(Error::io("create", &path));
        let file = self.store.litter.add(path.clone(), create)?;
        Ok(NamedFile { path, file })
    }

    pub(super) fn sync(&self, mut file: NamedFile) -> Result<()> {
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
        let fs = &self.store.access.fs;
        let link = || fs.link(&tray.path, &path).map_err(Error::io("link", &path));
        if self.store.litter.add(path.clone(), link).is_ok() {
            // The file may have been put there by something that synced nothing.
            self.store.settle(&path, fs.sync(&path))?;
            return Ok(TrayRef {
                file: name,
                header_crc: tray.directory.header.header_crc.get(),
            });
        }
        self.write_tray(|copy, _| {
            copy_blocks(tray.bytes(), copy, |offset, block| {
                tray.read(offset as usize, block)
            })?;
            Ok(tray.directory.header)
        })
    }

    /// Extends the log's latest record and then adds `records`. A log is started if there is none.
    pub fn write_log(&mut self, extension: &[u8], records: &[LogRecord]) -> Result<()> {
        let mut frames = Frames::after(self.manifest.log.as_ref().map(|log| log.committed));
        frames.extend(extension);
        records.iter().for_each(|record| frames.add_record(record));
        let log = self.manifest.log.take();
        let (name, mut file) = match &log {
            Some(log) => self.continue_log(log)?,
            None => self.create_log()?,
        };
        file.write_at(frames.start.bytes, &frames.bytes)?;
        self.manifest.log = Some(LogEntry {
            file: name,
            committed: frames.end(),
            removed: log.and_then(|log| log.removed),
        });
        self.sync(file)
    }

    fn create_log(&mut self) -> Result<(String, NamedFile)> {
        let name = self.new_name("log");
        self.create(&name).map(|file| (name, file))
    }

    /// A file that ends where `log` is committed.
    fn continue_log(&mut self, log: &LogEntry) -> Result<(String, NamedFile)> {
        let path = self.directory().join(&log.file);
        let metadata = std::fs::symlink_metadata(&path).map_err(Error::io("open", &path))?;
        if metadata.is_symlink() || metadata.nlink() > 1 {
            // A copy of the index made of links shares this file, and may have committed more.
            let ((shared, _), (name, mut copy)) = (open_regular(&path)?, self.create_log()?);
            copy_blocks(log.committed.bytes, &mut copy, |offset, block| {
                (shared.read_exact_at(block, offset)).map_err(Error::io("read", &path))
            })?;
            return Ok((name, copy));
        }
        let opened = self.store.access.fs.open(&path);
        let mut file = opened.map_err(Error::io("open for writing", &path))?;
        if metadata.len() > log.committed.bytes {
            // An interrupted writer left frames that were never committed.
            (file.truncate(log.committed.bytes)).map_err(Error::io("write", &path))?;
        }
        Ok((log.file.clone(), NamedFile { path, file }))
    }
}

fn copy_blocks(
    bytes: u64,
    copy: &mut dyn Destination,
    read: impl Fn(u64, &mut [u8]) -> Result<()>,
) -> Result<()> {
    let mut block = vec![0; WRITE_BLOCK];
    (0..bytes).step_by(WRITE_BLOCK).try_for_each(|offset| {
        block.truncate((bytes - offset) as usize);
        read(offset, &mut block)?;
        copy.write_at(offset, &block)
    })
}

impl Drop for Transaction<'_> {
    fn drop(&mut self) {
        self.store.litter.clear();
    }
}
