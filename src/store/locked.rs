//! An index directory under the writer's lock, and what a writer may still do to it.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::litter::Litter;
use super::lock::Lock;
use super::names::{NEW_MANIFEST, UNFINISHED, file_number, is_own_file, names_in};
use super::snapshot::read_manifest;
use super::{Disk, FileSystem, Manifest, Snapshot};
use crate::error::{Error, Result};
use crate::event::Observer;

/// How a writer reaches an index.
#[derive(Clone)]
pub(crate) struct Access {
    pub fs: Arc<dyn FileSystem>,
    pub wait: bool,
    pub observer: Observer,
}

impl Default for Access {
    fn default() -> Self {
        Self {
            fs: Arc::new(Disk),
            wait: true,
            observer: Observer::default(),
        }
    }
}

impl Access {
    /// The same, but failing where it would wait.
    pub(super) fn impatient(&self) -> Self {
        Self {
            wait: false,
            ..self.clone()
        }
    }
}

pub(crate) struct Store {
    pub(super) directory: PathBuf,
    /// A new index is made beside its path, and renamed to it when it is whole.
    pub(super) destination: Option<PathBuf>,
    /// `None` if there is no index yet, or one that cannot be read and is being replaced.
    pub(super) manifest: Option<Manifest>,
    /// The latest generation that a reader may have seen.
    pub(super) generation: u64,
    pub(super) next_file: u64,
    pub(super) access: Access,
    /// A sync has failed, so what is on the disk is unknown, and nothing more may be done.
    is_in_doubt: AtomicBool,
    /// Dropped before the lock.
    pub(super) litter: Litter,
    lock: Lock,
}

impl Store {
    /// Locks an index that exists.
    pub fn open(path: &Path, access: &Access) -> Result<Self> {
        let metadata = fs::metadata(path).map_err(Error::io("open the index", path))?;
        if !metadata.is_dir() {
            return Err(Error::NotAnIndex {
                path: path.to_owned(),
                cause: "only an index directory can be changed; `suftray merge` makes one from a tray file".into(),
            });
        }
        loop {
            // No lock file is made in a directory that is not ours.
            read_manifest(path)?;
            if let Some(lock) = Lock::take(path, path, access)? {
                let mut store = Self::new(path, lock, Litter::new(&access.fs), access);
                store.resume(read_manifest(path)?)?;
                return Ok(store);
            }
        }
    }

    pub(super) fn new(directory: &Path, lock: Lock, litter: Litter, access: &Access) -> Self {
        Self {
            directory: directory.to_owned(),
            destination: None,
            manifest: None,
            generation: 0,
            next_file: 1,
            access: access.clone(),
            is_in_doubt: AtomicBool::new(false),
            litter,
            lock,
        }
    }

    /// Goes on from `manifest`, and removes what an interrupted writer left.
    pub(super) fn resume(&mut self, manifest: Manifest) -> Result<()> {
        (self.generation, self.next_file) = (manifest.generation, manifest.next_file);
        let leftovers = self.leftovers(&manifest.kept_files())?;
        self.manifest = Some(manifest);
        if leftovers.is_empty() {
            return Ok(());
        }
        self.number_after(&leftovers);
        // That writer may have died before its manifest was durable, and the one before it would
        // need these files.
        self.sync_directory(&self.directory)?;
        self.remove(&leftovers)
    }

    pub(super) fn number_after(&mut self, names: &[String]) {
        let numbers = names.iter().filter_map(|name| file_number(name));
        self.next_file = numbers.fold(self.next_file, |next, number| next.max(number + 1));
    }

    /// The index as it stands. No other writer can change it meanwhile.
    pub fn snapshot(&self) -> Result<Snapshot> {
        Snapshot::open(&self.directory, None)
    }

    /// The files that suftray made here, other than `kept`, the manifest and the lock.
    pub(super) fn leftovers(&self, kept: &HashSet<&str>) -> Result<Vec<String>> {
        let named = (self.manifest.as_ref()).map_or_else(HashSet::new, Manifest::kept_files);
        let is_ours = |name: &str| {
            [NEW_MANIFEST, UNFINISHED].contains(&name)
                || named.contains(name)
                || is_own_file(&self.directory, name, self.next_file)
        };
        let mut names = names_in(&self.directory)?;
        names.retain(|name| !kept.contains(&name[..]) && is_ours(name));
        Ok(names)
    }

    pub(super) fn remove(&self, names: &[String]) -> Result<()> {
        names.iter().try_for_each(|name| {
            let path = self.directory.join(name);
            (self.access.fs.remove_file(&path)).map_err(Error::io("remove", &path))
        })
    }

    pub(super) fn has(&self, name: &str) -> bool {
        fs::symlink_metadata(self.directory.join(name)).is_ok()
    }

    pub(super) fn sync_directory(&self, directory: &Path) -> Result<()> {
        self.settle(directory, self.access.fs.sync(directory))
    }

    /// Takes the outcome of a sync. A failed one is never retried, since the kernel may have
    /// dropped the data and would then report success; and nothing is deleted after it.
    pub(super) fn settle(&self, path: &Path, synced: std::io::Result<()>) -> Result<()> {
        synced
            .map_err(Error::io("sync", path))
            .inspect_err(|_| self.doubt())
    }

    pub(super) fn doubt(&self) {
        self.is_in_doubt.store(true, Relaxed);
        self.litter.keep();
    }

    /// Fails if this writer no longer knows what is at its path.
    pub(super) fn check_sound(&self) -> Result<()> {
        let cause = if self.is_in_doubt.load(Relaxed) {
            "an earlier write may not have reached the disk"
        } else if !self.lock.guards(&self.directory) {
            // Files of the names that we made are now another index's.
            self.doubt();
            "the index was moved or replaced while it was open for writing"
        } else {
            return Ok(());
        };
        let path = self.directory.display();
        Err(Error::invalid(format!("{path}: {cause}; open it again")))
    }
}
