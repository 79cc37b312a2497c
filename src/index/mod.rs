//! The public face: [`Builder`] makes an index, [`Index`] reads it, and [`Writer`] changes it.

mod append;
mod budget;
mod builder;
mod compact;
#[cfg(test)]
mod faults;
mod info;
mod intake;
mod maker;
mod merge;
mod names;
mod reader;
mod record;
mod remove;
mod search;
mod shard;
mod stored;
mod verify;
mod writer;

pub use builder::Builder;
pub use info::{Info, LogInfo, SectionInfo, TrayInfo};
pub use intake::{Added, Input};
pub use names::Duplicates;
pub use reader::Index;
pub use record::Record;
pub use search::Search;
pub use verify::Verifier;
pub use writer::Writer;
