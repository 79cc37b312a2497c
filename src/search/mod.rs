//! Searches over all the parts of an index, with answers that do not depend on where a record is.

mod exact;
mod hit;
mod log;
mod parts;

pub(crate) use exact::Exact;
pub use hit::{Hit, Remarks, Strand, Strands};
pub(crate) use log::{LogPart, ReplayedLog};
pub(crate) use parts::{Numbering, Parts, TrayPart};
