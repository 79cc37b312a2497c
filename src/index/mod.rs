//! The public face: [`Builder`] makes an index, [`Index`] reads it, and [`Writer`] changes it.

mod budget;
mod builder;
mod info;
mod intake;
mod maker;
mod names;
mod reader;
mod record;
mod search;
mod stored;
mod verify;

pub use builder::Builder;
pub use info::{Info, LogInfo, SectionInfo, TrayInfo};
pub use intake::{Added, Input};
pub use names::Duplicates;
pub use reader::Index;
pub use record::Record;
pub use search::Search;
pub use verify::Verifier;
