//! A persistent exact-match index for genomes, proteins, text and tokens.
//!
//! It is the suffix tray and the suffix trist of Cole, Kopelowitz and Lewenstein, on disk.
//!
//! | type | its job |
//! |---|---|
//! | [`Builder`] | makes an index from FASTA, FASTQ, bytes or tokens, within a memory budget |
//! | [`Index`] | opens one in milliseconds, and counts, locates and extracts from the memory map |
//! | [`Search`] | adds options: strands, threads, mismatches, ambiguity codes; SMEMs and mappability |
//! | [`Writer`] | appends, removes and compacts, durably, while readers go on |
//! | [`Trist`] | an index in memory that takes one symbol at a time |
//!
//! Positions count from 0, and ranges leave out their end. Bad input and damaged files give an
//! [`Error`], never a panic. `default-features = false` leaves out the command line.

#[cfg(not(all(unix, target_pointer_width = "64")))]
compile_error!("suftray needs a 64-bit Unix");

mod alphabet;
mod cpu;
mod error;
mod event;
mod format;
mod huge_buffer;
mod index;
mod input;
mod pipeline;
mod radix;
mod search;
mod sort;
mod steps;
mod store;
#[cfg(test)]
mod testing;
mod text;
mod tray;
mod trist;

pub use alphabet::Alphabet;
pub use error::{Error, Result};
pub use event::{Event, Phase};
pub use format::FORMAT_VERSION;
pub use index::{
    Added, Builder, Duplicates, Index, Info, Input, LogInfo, Record, Search, SectionInfo, TrayInfo,
    Verifier, Writer,
};
pub use search::{Hit, Remarks, Smem, Strand, Strands};
pub use steps::Steps;
pub use trist::Trist;

/// What the command line and the project's tools share with the library. It is no part of the API,
/// and may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::alphabet::reverse_complement;
    pub use crate::input::{
        Found, MAX_HEADER_BYTES, MAX_PATTERN_BYTES, PatternBatch, PatternFile, PatternReader,
        SequenceFile, SequenceReader, TextLines,
    };
    pub use crate::pipeline::{run as run_in_order, thread_count};
    pub use crate::store::abandon_writes;
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
