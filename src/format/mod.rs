//! On-disk structs and checksums, mirroring `format_spec/`.
//!
//! Every struct is little-endian and unaligned, so any bytes can be viewed as one. Nothing read
//! through them is trusted: users index with `get` and treat a miss as no match.

mod directory;
mod entries;
mod header;
mod writer;

pub(crate) use directory::Directory;
pub(crate) use entries::*;
pub(crate) use header::*;
pub(crate) use writer::{Destination, FileWriter, Scratch, ScratchFile, SectionSink, WRITE_BLOCK};
pub(crate) use zerocopy::little_endian::{U16, U32, U64};

/// The version of the tray file, the manifest and the log.
pub const FORMAT_VERSION: u32 = 1;
