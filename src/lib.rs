//! A persistent exact-match index.

mod alphabet;
mod cpu;
mod error;
mod event;
mod format;
mod input;
#[doc(hidden)]
pub mod pipeline;
mod sort;
mod steps;
#[cfg(test)]
mod testing;
mod text;
mod tray;

pub use alphabet::Alphabet;
pub use error::{Error, Result};
pub use event::{Event, Phase};
pub use input::{MAX_HEADER_BYTES, MAX_PATTERN_BYTES, PatternBatch, PatternFile, PatternReader};
