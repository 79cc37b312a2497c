//! An index directory under the writer's lock: taking it, making it, and clearing leftovers.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::ErrorKind;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::litter::Litter;
use super::manifest::{LOCK, MANIFEST, NEW_MANIFEST, file_number};
use super::snapshot::read_manifest;
use super::{Disk, FileSystem, Manifest};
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

pub(crate) struct Store {
    pub(super) directory: PathBuf,
    /// A new index is made beside its path, and renamed to it when it is whole.
    pub(super) destination: Option<PathBuf>,
    /// `None` if there is no index yet, or one that cannot be read and is being replaced.
    pub(super) manifest: Option<Manifest>,
    pub(super) next_file: u64,
    pub(super) access: Access,
    /// A sync has failed, so what is on the disk is unknown, and nothing more may be done.
    is_in_doubt: AtomicBool,
    /// Dropped before the lock.
    pub(super) litter: Litter,
    _lock: File,
}

impl Store {
    /// Locks an index that exists.
    pub fn open(path: &Path, access: &Access) -> Result<Self> {
        if !fs::metadata(path)
            .map_err(Error::io("open the index", path))?
            .is_dir()
        {
            return Err(Error::NotAnIndex {
                path: path.to_owned(),
                cause: "only an index directory can be changed; `suftray merge` makes one from a tray file".into(),
            });
        }
        // No lock file is made in a directory that is not ours.
        read_manifest(path)?;
        let lock = take_lock(path, path, access)?;
        Self::new(path, Some(read_manifest(path)?), lock, access)
    }

    /// Locks the place for a new index. With `force`, an index may be there already.
    pub fn create(path: &Path, force: bool, access: &Access) -> Result<Self> {
        loop {
            if fs::symlink_metadata(path).is_ok() {
                check_replaceable(path, force)?;
                let lock = take_lock(path, path, access)?;
                check_replaceable(path, force)?;
                let manifest = match Manifest::read(path) {
                    Err(newer @ Error::NewerFormat { .. }) => return Err(newer),
                    read => read.ok(),
                };
                return Self::new(path, manifest, lock, access);
            }
            if let Some(store) = Self::stage(path, access)? {
                return Ok(store);
            }
        }
    }

    /// Gives `None` if another builder has published or given up the directory meanwhile.
    fn stage(path: &Path, access: &Access) -> Result<Option<Self>> {
        let mut name = OsString::from(".");
        name.push(
            path.file_name()
                .ok_or_else(|| Error::io("create", path)(ErrorKind::NotFound.into()))?,
        );
        name.push(".building");
        let staging = path.with_file_name(name);
        match access.fs.create_directory(&staging) {
            Err(cause) if cause.kind() != ErrorKind::AlreadyExists => {
                return Err(Error::io("create", path)(cause));
            }
            _ => {}
        }
        let lock = match take_lock(&staging, path, access) {
            Err(_) if fs::symlink_metadata(&staging).is_err() => return Ok(None),
            lock => lock?,
        };
        let identity = |metadata: fs::Metadata| (metadata.dev(), metadata.ino());
        if fs::metadata(staging.join(LOCK)).map(identity).ok() != lock.metadata().map(identity).ok()
        {
            return Ok(None);
        }
        let mut store = Self::new(&staging, None, lock, access)?;
        store.litter.add(
            &[staging.clone(), staging.join(LOCK), staging.join(MANIFEST)],
            || Ok(()),
        )?;
        store.remove_all_but(&HashSet::new())?;
        (store.destination, store.next_file) = (Some(path.to_owned()), 1);
        Ok(fs::symlink_metadata(path).is_err().then_some(store))
    }

    fn new(
        directory: &Path,
        manifest: Option<Manifest>,
        lock: File,
        access: &Access,
    ) -> Result<Self> {
        let highest = names_in(directory)?
            .iter()
            .filter_map(|name| file_number(name))
            .max();
        let store = Self {
            directory: directory.to_owned(),
            destination: None,
            next_file: (highest.unwrap_or(0) + 1).max(manifest.as_ref().map_or(0, |m| m.next_file)),
            manifest,
            access: access.clone(),
            is_in_doubt: AtomicBool::new(false),
            litter: Litter::new(),
            _lock: lock,
        };
        store.clear_leftovers()?;
        Ok(store)
    }

    /// Removes what an interrupted writer left.
    fn clear_leftovers(&self) -> Result<()> {
        let Some(manifest) = &self.manifest else {
            return self.remove_if_present(NEW_MANIFEST);
        };
        let kept = kept_files(manifest);
        if names_in(&self.directory)?
            .iter()
            .any(|name| is_leftover(name, &kept))
        {
            // That writer may have died before its manifest was durable, and the one before it
            // would need these files.
            self.sync_directory(&self.directory)?;
            self.remove_all_but(&kept)?;
        }
        Ok(())
    }

    pub(super) fn remove_all_but(&self, kept: &HashSet<&str>) -> Result<()> {
        let names = names_in(&self.directory)?;
        names
            .iter()
            .filter(|name| is_leftover(name, kept))
            .try_for_each(|name| self.remove_if_present(name))
    }

    fn remove_if_present(&self, name: &str) -> Result<()> {
        let path = self.directory.join(name);
        match fs::symlink_metadata(&path) {
            Ok(_) => self
                .access
                .fs
                .remove_file(&path)
                .map_err(Error::io("remove", &path)),
            Err(_) => Ok(()),
        }
    }

    pub(super) fn sync_directory(&self, directory: &Path) -> Result<()> {
        self.settle(directory, self.access.fs.sync_directory(directory))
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
        let _ = self.litter.keep(|| Ok(()));
    }

    pub(super) fn check_sound(&self) -> Result<()> {
        match self.is_in_doubt.load(Relaxed) {
            true => Err(Error::Invalid(format!(
                "{}: an earlier write may not have reached the disk; open the index again",
                self.directory.display()
            ))),
            false => Ok(()),
        }
    }
}

pub(super) fn kept_files(manifest: &Manifest) -> HashSet<&str> {
    manifest
        .files()
        .chain(manifest.retired.iter().map(|retired| &retired.file[..]))
        .collect()
}

fn is_leftover(name: &str, kept: &HashSet<&str>) -> bool {
    (name == NEW_MANIFEST || file_number(name).is_some()) && !kept.contains(name)
}

fn names_in(directory: &Path) -> Result<Vec<String>> {
    let entries = fs::read_dir(directory).map_err(Error::io("list", directory))?;
    let names = entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    names
        .collect::<Result<_, _>>()
        .map_err(Error::io("list", directory))
}

/// An empty directory may always be filled, and an index, even a damaged one, with `force`.
fn check_replaceable(path: &Path, force: bool) -> Result<()> {
    let refuse = |cause| {
        Err(Error::Exists {
            path: path.to_owned(),
            cause,
        })
    };
    const NOT_OURS: &str =
        "this exists and is not a suftray index, so it is never replaced; choose another path";
    if !path.is_dir() {
        return refuse(NOT_OURS);
    }
    let names = names_in(path)?;
    let is_ours = |name: &String| {
        [LOCK, MANIFEST, NEW_MANIFEST].contains(&&name[..]) || file_number(name).is_some()
    };
    let is_index = Manifest::is_in(path) || (path.join(LOCK).exists() && names.iter().all(is_ours));
    match (names.iter().all(|name| name == LOCK), is_index) {
        (true, _) => Ok(()),
        (_, true) if force => Ok(()),
        (_, true) => refuse("an index exists here already; --force replaces it"),
        _ => refuse(NOT_OURS),
    }
}

/// Locks `directory`, which is called `index` in messages.
fn take_lock(directory: &Path, index: &Path, access: &Access) -> Result<File> {
    let path = directory.join(LOCK);
    // NFS grants an exclusive lock only on a file that is open for writing.
    let mut options = OpenOptions::new();
    options
        .read(true)
        .write(true)
        .create(true)
        .custom_flags(libc::O_NOFOLLOW);
    let file = options
        .open(&path)
        .map_err(Error::io("open for writing", &path))?;
    match file.try_lock() {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) if access.wait => {
            access.observer.warn(&format!(
                "{}: waiting for another writer to finish",
                index.display()
            ));
            file.lock().map_err(Error::io("lock", &path))?;
        }
        Err(TryLockError::WouldBlock) => {
            return Err(Error::Busy {
                path: index.to_owned(),
            });
        }
        Err(TryLockError::Error(cause)) => {
            return Err(Error::io(
                "lock (does this file system support locks?)",
                &path,
            )(cause));
        }
    }
    Ok(file)
}
