//! The lock that keeps writers apart.

use std::fs::{self, File, TryLockError};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::Access;
use super::names::LOCK;
use crate::error::{Error, Result};

pub(super) struct Lock(File);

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
        Ok(Some(Self(file)).filter(|lock| lock.guards(directory)))
    }

    /// Whether this is the lock that another writer of `directory` would ask for.
    pub fn guards(&self, directory: &Path) -> bool {
        let (held, named) = (self.0.metadata(), fs::metadata(directory.join(LOCK)));
        matches!((held, named), (Ok(a), Ok(b)) if (a.dev(), a.ino()) == (b.dev(), b.ino()))
    }
}
