//! What unfinished writes have made, so that it can be removed on an error or an interrupt.

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::error::{Error, Result};
use crate::pipeline::lock;

struct Registry {
    /// In the order of making, each with its owner's number.
    paths: Vec<(u64, PathBuf)>,
    is_abandoned: bool,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry {
    paths: Vec::new(),
    is_abandoned: false,
});

/// Removes the files of every unfinished write of this process, and makes all later writes fail.
///
/// Call it when the process is about to die of a signal, from an ordinary thread. Nothing that
/// has been committed is touched. Without it, the next writer clears the same files.
pub fn abandon_writes() {
    let mut registry = lock(&REGISTRY);
    registry.is_abandoned = true;
    remove(std::mem::take(&mut registry.paths));
}

fn remove(paths: Vec<(u64, PathBuf)>) {
    for (_, path) in paths.iter().rev() {
        // What cannot be removed now is left to the next writer.
        let _ = std::fs::remove_file(path).or_else(|_| std::fs::remove_dir(path));
    }
}

/// Removes what it was told of when it is dropped.
#[derive(Debug)]
pub(super) struct Litter(u64);

impl Litter {
    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Relaxed))
    }

    /// Runs `make`, which creates `paths`, with no interrupt in between.
    pub fn add<T>(&self, paths: &[PathBuf], make: impl FnOnce() -> Result<T>) -> Result<T> {
        self.unless_abandoned(|registered| {
            let made = make()?;
            registered.extend(paths.iter().map(|path| (self.0, path.clone())));
            Ok(made)
        })
    }

    /// Runs `publish`, with no interrupt in between, and keeps the paths however it ends: a rename
    /// that reports an error may still have happened.
    pub fn keep<T>(&self, publish: impl FnOnce() -> Result<T>) -> Result<T> {
        self.unless_abandoned(|registered| {
            registered.retain(|(owner, _)| *owner != self.0);
            publish()
        })
    }

    fn unless_abandoned<T>(
        &self,
        work: impl FnOnce(&mut Vec<(u64, PathBuf)>) -> Result<T>,
    ) -> Result<T> {
        let mut registry = lock(&REGISTRY);
        if registry.is_abandoned {
            return Err(Error::Invalid("the write was interrupted".into()));
        }
        work(&mut registry.paths)
    }

    pub fn clear(&self) {
        remove(
            lock(&REGISTRY)
                .paths
                .extract_if(.., |(owner, _)| *owner == self.0)
                .collect(),
        );
    }
}

impl Drop for Litter {
    fn drop(&mut self) {
        self.clear();
    }
}
