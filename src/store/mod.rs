//! An index as files: the manifest, the mapped trays, the log, and the order in which they change.
//!
//! Readers take a [`Snapshot`] and no lock. A writer holds a [`Store`] and changes it through one
//! [`Transaction`] at a time, whose only commit point is the rename of the manifest.

mod commit;
mod fs;
mod litter;
mod lock;
mod locked;
mod log;
mod machine;
mod manifest;
mod names;
mod paging;
mod site;
mod snapshot;
mod transaction;
mod tray_file;

#[cfg(test)]
pub(crate) use fs::WritableFile;
pub(crate) use fs::{Disk, FileSystem, ScratchIn};
pub use litter::abandon_writes;
pub(crate) use locked::{Access, Store};
pub(crate) use log::{Log, LogRecord};
pub(crate) use machine::available_memory;
pub(crate) use manifest::{Manifest, Removal, Settings, TrayEntry, TrayRef};
pub(crate) use snapshot::{Snapshot, StoredPart};
pub(crate) use transaction::Transaction;
pub(crate) use tray_file::TrayFile;
