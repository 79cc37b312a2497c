//! Locks the place for a new index: a free path, an empty directory, or an index to be replaced.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::commit::seconds_now;
use super::litter::{Litter, uninterrupted};
use super::lock::Lock;
use super::names::{
    LOCK, MANIFEST, NEW_MANIFEST, UNFINISHED, file_number, is_own_file, is_vacant, names_in,
};
use super::{Access, Manifest, Settings, Store};
use crate::error::{Error, Result};

impl Store {
    /// With `force`, an index may be at `path` already.
    pub fn create(path: &Path, force: bool, access: &Access) -> Result<Self> {
        loop {
            let store = match fs::symlink_metadata(path) {
                Ok(_) => Self::in_place(path, force, access)?,
                Err(_) => Self::staged(path, access)?,
            };
            if let Some(store) = store {
                return Ok(store);
            }
        }
    }

    /// `settings`, retaining files for at least as long as the index that is being replaced: its
    /// readers on other hosts were promised that.
    pub fn inherit(&self, mut settings: Settings) -> Settings {
        let promised = self.manifest.as_ref().map(|m| m.settings.retain_seconds);
        settings.retain_seconds = settings.retain_seconds.max(promised.unwrap_or(0));
        settings
    }

    /// Gives `None` if the directory has gone meanwhile.
    fn in_place(path: &Path, force: bool, access: &Access) -> Result<Option<Self>> {
        check_replaceable(path, force)?;
        let Some(lock) = Lock::take(path, path, access)? else {
            return Ok(None);
        };
        check_replaceable(path, force)?;
        if staging_path(path).is_some_and(|staging| staging.exists()) {
            // A build was killed before the directory was made. Staging again clears its files.
            let _ = Self::staged(path, &access.impatient());
        }
        let mut store = Self::new(path, lock, Litter::new(&access.fs), access);
        match Manifest::read(path) {
            Ok(manifest) => store.resume(manifest)?,
            Err(newer @ Error::NewerFormat { .. }) => return Err(newer),
            Err(_) if is_vacant(path)? => store.mark_unfinished()?,
            Err(_) => {
                // The generation is lost with the manifest, but the clock is far beyond it.
                store.generation = seconds_now();
                store.number_after(&store.leftovers(&HashSet::new())?);
            }
        }
        Ok(Some(store))
    }

    fn mark_unfinished(&self) -> Result<()> {
        let mark = self.directory.join(UNFINISHED);
        self.remove(&self.leftovers(&HashSet::from([UNFINISHED]))?)?;
        self.litter.add(mark.clone(), || {
            if !self.has(UNFINISHED) {
                (self.access.fs.create(&mark)).map_err(Error::io("create", &mark))?;
            }
            Ok(())
        })?;
        self.sync_directory(&self.directory)
    }

    /// Gives `None` if another builder has published or given up the directory meanwhile.
    fn staged(path: &Path, access: &Access) -> Result<Option<Self>> {
        let cannot_create = |cause| Error::io("create", path)(cause);
        let staging =
            staging_path(path).ok_or_else(|| cannot_create(ErrorKind::NotFound.into()))?;
        let litter = Litter::new(&access.fs);
        let take = |access: &Access| match Lock::take(&staging, path, access) {
            Err(Error::Io { cause, .. }) if cause.kind() == ErrorKind::NotFound => Ok(None),
            Ok(Some(lock)) => {
                litter.note(staging.join(LOCK));
                litter.note(staging.join(MANIFEST));
                Ok(Some(lock))
            }
            other => other,
        };
        let at_once = uninterrupted(|| {
            match access.fs.create_directory(&staging) {
                Err(cause) if cause.kind() != ErrorKind::AlreadyExists => Err(cannot_create(cause)),
                _ => Ok(()),
            }?;
            if staging
                .symlink_metadata()
                .is_ok_and(|found| !found.is_dir())
            {
                let cause = "a build needs this name for its unfinished files; move this away";
                return Err(Error::Exists {
                    path: staging.clone(),
                    cause,
                });
            }
            // Only an empty directory can be removed, so this is safe even if it is another's.
            litter.note(staging.clone());
            take(&access.impatient())
        });
        let taken = match at_once {
            Err(Error::Busy { .. }) if access.wait => take(access),
            other => other,
        };
        let Some(lock) = taken? else {
            return Ok(None);
        };
        let mut store = Self::new(&staging, lock, litter, access);
        store.destination = Some(path.to_owned());
        store.remove(&store.leftovers(&HashSet::new())?)?;
        Ok(fs::symlink_metadata(path).is_err().then_some(store))
    }
}

fn staging_path(path: &Path) -> Option<PathBuf> {
    let mut name = OsString::from(".");
    name.push(path.file_name()?);
    name.push(".building");
    Some(path.with_file_name(name))
}

/// An empty directory may always be filled, and an index, even a damaged one, with `force`.
fn check_replaceable(path: &Path, force: bool) -> Result<()> {
    let cause = if path.is_dir() && is_vacant(path)? {
        return Ok(());
    } else if !path.is_dir() || !is_index(path)? {
        "this exists and is not a suftray index, so it is never replaced; choose another path"
    } else if force {
        return Ok(());
    } else {
        "an index exists here already; --force replaces it"
    };
    let path = path.to_owned();
    Err(Error::Exists { path, cause })
}

fn is_index(directory: &Path) -> Result<bool> {
    let names = names_in(directory)?;
    let could_be_ours = |name: &String| {
        [LOCK, MANIFEST, NEW_MANIFEST].contains(&&name[..]) || file_number(name).is_some()
    };
    Ok(Manifest::is_in(directory)
        || (directory.join(LOCK).exists()
            && names.iter().all(could_be_ours)
            && names.iter().any(|name| is_own_file(directory, name, 1))))
}
