//! The lock that keeps writers apart.

use std::fs::{self, File, TryLockError};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::Access;
use super::names::LOCK;
use crate::error::{Error, Result};

pub(super) struct Lock {
    file: File,
    /// The process that took it.
    holder: u32,
}

impl Lock {
    /// Locks `directory`, which is called `index` in messages. Gives `None` if the directory was
    /// moved or deleted meanwhile, so that the lock would keep nobody out.
    pub fn take(directory: &Path, index: &Path, access: &Access) -> Result<Option<Self>> {
        let path = directory.join(LOCK);
        let file = (access.fs.open_lock(&path)).map_err(Error::io("open for writing", &path))?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) if access.wait => {
                let index = index.display();
                (access.observer).warn(&format!("{index}: waiting for another writer to finish"));
                file.lock().map_err(Error::io("lock", &path))?;
            }
            Err(TryLockError::WouldBlock) => {
                let path = index.to_owned();
                return Err(Error::Busy { path });
            }
            Err(TryLockError::Error(cause)) => {
                let action = "lock (does this file system support locks?)";
                return Err(Error::io(action, &path)(cause));
            }
        }
        let holder = std::process::id();
        Ok(Some(Self { file, holder }).filter(|lock| lock.guards(directory)))
    }

    /// Whether this is the lock that another writer of `directory` would ask for.
    pub fn guards(&self, directory: &Path) -> bool {
        let (held, named) = (self.file.metadata(), fs::metadata(directory.join(LOCK)));
        matches!((held, named), (Ok(a), Ok(b)) if (a.dev(), a.ino()) == (b.dev(), b.ino()))
    }
}

impl Drop for Lock {
    /// Closing alone would leave the lock with any process that was forked meanwhile.
    fn drop(&mut self) {
        if self.holder == std::process::id() {
            let _ = self.file.unlock();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_descriptor_that_a_child_inherited_does_not_keep_the_lock() {
        let (directory, access) = (tempfile::tempdir().unwrap(), Access::default().impatient());
        let take = || Lock::take(directory.path(), directory.path(), &access);
        let lock = take().unwrap().unwrap();
        let _inherited = lock.file.try_clone().unwrap();
        assert!(matches!(take(), Err(Error::Busy { .. })));
        drop(lock);
        assert!(matches!(take(), Ok(Some(_))));
    }
}
