//! What unfinished writes have made, so that it can be removed on an error or an interrupt.

use std::collections::HashSet;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use super::FileSystem;
use crate::error::{Error, Result};
use crate::pipeline::lock;

struct Made {
    owner: u64,
    fs: Arc<dyn FileSystem>,
    path: PathBuf,
}

/// In the order of making.
static MADE: Mutex<Vec<Made>> = Mutex::new(Vec::new());
/// Writers hold it for reading wherever an interrupt must wait.
static IS_ABANDONED: RwLock<bool> = RwLock::new(false);

/// Removes the files of every unfinished write of this process, and makes all later writes fail.
///
/// Call it when the process is about to die of a signal, from an ordinary thread. Nothing that
/// has been committed is touched. Without it, the next writer clears the same files.
pub fn abandon_writes() {
    let mut is_abandoned = IS_ABANDONED.write().unwrap_or_else(PoisonError::into_inner);
    *is_abandoned = true;
    let made = std::mem::take(&mut *lock(&MADE));
    remove(made);
}

/// Runs `work` wholly before [`abandon_writes`], or not at all. Calls must not nest.
pub(super) fn uninterrupted<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let is_abandoned = IS_ABANDONED.read().unwrap_or_else(PoisonError::into_inner);
    if *is_abandoned {
        return Err(Error::invalid("the write was interrupted"));
    }
    work()
}

/// Goes from the newest back. What cannot be removed is left to the next writer, and so is all
/// that its owner made before it, such as the mark of an unfinished build.
fn remove(made: Vec<Made>) {
    let mut stuck = HashSet::new();
    for Made { owner, fs, path } in made.iter().rev() {
        let removed = match path.symlink_metadata() {
            Ok(_) if stuck.contains(owner) => continue,
            Ok(metadata) if metadata.is_dir() => fs.remove_directory(path),
            Ok(_) => fs.remove_file(path),
            Err(_) => continue,
        };
        stuck.extend(removed.is_err().then_some(*owner));
    }
}

/// Removes what it was told of when it is dropped.
pub(super) struct Litter {
    owner: u64,
    fs: Arc<dyn FileSystem>,
}

impl Litter {
    pub fn new(fs: &Arc<dyn FileSystem>) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self {
            owner: NEXT.fetch_add(1, Relaxed),
            fs: Arc::clone(fs),
        }
    }

    pub fn note(&self, path: PathBuf) {
        let (owner, fs) = (self.owner, Arc::clone(&self.fs));
        lock(&MADE).push(Made { owner, fs, path });
    }

    /// Runs `make` and notes `path`, with no interrupt in between. A call that reports an error
    /// may still have created it.
    pub fn add<T>(&self, path: PathBuf, make: impl FnOnce() -> Result<T>) -> Result<T> {
        uninterrupted(|| {
            let made = make();
            if !matches!(&made, Err(Error::Io { cause, .. }) if cause.kind() == ErrorKind::AlreadyExists)
            {
                self.note(path);
            }
            made
        })
    }

    /// Leaves all that was noted where it is.
    pub fn keep(&self) {
        self.take();
    }

    pub fn clear(&self) {
        // After an interrupt there is nothing left to remove.
        let _ = uninterrupted(|| {
            remove(self.take());
            Ok(())
        });
    }

    fn take(&self) -> Vec<Made> {
        let mut made = lock(&MADE);
        made.extract_if(.., |made| made.owner == self.owner)
            .collect()
    }
}

impl Drop for Litter {
    fn drop(&mut self) {
        self.clear();
    }
}
