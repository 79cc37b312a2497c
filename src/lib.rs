//! A persistent exact-match index for genomes, proteins, text and tokens.
//!
//! [`Builder`] makes an index, and [`Index`] searches it straight from the memory map.

#[cfg(not(all(unix, target_pointer_width = "64")))]
compile_error!("suftray needs a 64-bit Unix");

mod alphabet;
mod cpu;
mod error;
mod event;
mod format;
mod index;
mod input;
// The command line shares this with the library. It is no part of the API.
#[doc(hidden)]
pub mod pipeline;
mod search;
mod sort;
mod steps;
mod store;
#[cfg(test)]
mod testing;
mod text;
mod tray;
mod trist;

pub use alphabet::{Alphabet, reverse_complement};
pub use error::{Error, Result};
pub use event::{Event, Phase};
pub use format::FORMAT_VERSION;
pub use index::{
    Added, Builder, Duplicates, Index, Info, Input, LogInfo, Record, Search, SectionInfo, TrayInfo,
    Verifier, Writer,
};
#[doc(hidden)]
pub use input::TextLines;
pub use input::{
    Header, MAX_HEADER_BYTES, MAX_PATTERN_BYTES, PatternBatch, PatternFile, PatternReader,
    SequenceFile, SequenceReader,
};
pub use search::{Hit, Remarks, Smem, Strand, Strands};
pub use steps::Steps;
pub use store::abandon_writes;
pub use trist::Trist;
