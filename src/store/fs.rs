//! The seam under all writing, so that tests can fail any call and lose whatever was not synced.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use super::paging::start_writeback;
use crate::error::{Error, Result};
use crate::format::{Scratch, ScratchFile};

/// Every call that changes an index. Nothing is durable until it has been synced.
pub(crate) trait FileSystem: Send + Sync {
    /// Fails if the file exists.
    fn create(&self, path: &Path) -> io::Result<Box<dyn WritableFile>>;
    fn open(&self, path: &Path) -> io::Result<Box<dyn WritableFile>>;
    fn scratch(&self, directory: &Path) -> io::Result<Box<dyn ScratchFile>>;
    fn link(&self, existing: &Path, new: &Path) -> io::Result<()>;
    fn rename(&self, from: &Path, to: &Path) -> io::Result<()>;
    fn remove_file(&self, path: &Path) -> io::Result<()>;
    fn create_directory(&self, path: &Path) -> io::Result<()>;
    fn remove_directory(&self, path: &Path) -> io::Result<()>;
    /// Syncs a directory, or a file that is not open for writing.
    fn sync(&self, path: &Path) -> io::Result<()>;
    /// Opens a file to be locked, and creates it if there is none.
    fn open_lock(&self, path: &Path) -> io::Result<File>;
    /// The bytes that can still be written under `path`, if its file system tells.
    fn free_space(&self, path: &Path) -> Option<u64>;
}

pub(crate) trait WritableFile: Send {
    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()>;
    fn truncate(&mut self, length: u64) -> io::Result<()>;
    fn sync(&mut self) -> io::Result<()>;
}

/// The real file system.
pub(crate) struct Disk;

impl FileSystem for Disk {
    fn create(&self, path: &Path) -> io::Result<Box<dyn WritableFile>> {
        Ok(Box::new(File::create_new(path)?))
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn WritableFile>> {
        Ok(Box::new(for_writing().open(path)?))
    }

    fn scratch(&self, directory: &Path) -> io::Result<Box<dyn ScratchFile>> {
        Ok(Box::new(tempfile::tempfile_in(directory)?))
    }

    fn link(&self, existing: &Path, new: &Path) -> io::Result<()> {
        fs::hard_link(fs::canonicalize(existing)?, new)
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        fs::rename(from, to)
    }

    fn remove_file(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn create_directory(&self, path: &Path) -> io::Result<()> {
        fs::create_dir(path)
    }

    fn remove_directory(&self, path: &Path) -> io::Result<()> {
        fs::remove_dir(path)
    }

    fn sync(&self, path: &Path) -> io::Result<()> {
        File::open(path)?.sync_all()
    }

    fn open_lock(&self, path: &Path) -> io::Result<File> {
        // NFS grants an exclusive lock only on a file that is open for writing.
        for_writing().read(true).create(true).open(path)
    }

    fn free_space(&self, path: &Path) -> Option<u64> {
        let stats = rustix::fs::statvfs(path)
            .ok()
            .filter(|stats| stats.f_blocks > 0)?;
        Some(stats.f_bavail.saturating_mul(stats.f_frsize))
    }
}

/// A link must not lead a write out of the index, nor a pipe make it wait.
fn for_writing() -> OpenOptions {
    let mut options = OpenOptions::new();
    options
        .write(true)
        .custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK);
    options
}

impl WritableFile for File {
    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.write_all_at(bytes, offset)?;
        start_writeback(self, offset, bytes.len());
        Ok(())
    }

    fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.set_len(length)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.sync_all()
    }
}

/// Scratch files in one directory. They have no names, so no crash leaves them behind.
pub(crate) struct ScratchIn<'a>(pub &'a dyn FileSystem, pub PathBuf);

impl Scratch for ScratchIn<'_> {
    fn create(&self) -> Result<Box<dyn ScratchFile>> {
        self.0
            .scratch(&self.1)
            .map_err(Error::io("create a scratch file", &self.1))
    }

    fn place(&self) -> &Path {
        &self.1
    }
}

/// Opens a file that an index names, with its length. A pipe in its place must not make us wait.
pub(super) fn open_regular(path: &Path) -> Result<(File, u64)> {
    let opened = OpenOptions::new()
        .read(true)
        .custom_flags(libc::O_NONBLOCK)
        .open(path);
    let file = opened.map_err(Error::io("open", path))?;
    let metadata = file.metadata().map_err(Error::io("read", path))?;
    if !metadata.is_file() {
        return Err(Error::damaged(path, "the file", "it is not a regular file"));
    }
    Ok((file, metadata.len()))
}

pub(super) fn is_missing(error: &Error) -> bool {
    let kinds = [
        io::ErrorKind::NotFound,
        io::ErrorKind::StaleNetworkFileHandle,
    ];
    matches!(error, Error::Io { cause, .. } if kinds.contains(&cause.kind()))
}
