//! A persistent exact-match index.

mod alphabet;
mod error;
mod event;
mod input;

pub use alphabet::Alphabet;
pub use error::{Error, Result};
pub use event::{Event, Phase};
pub use input::{MAX_HEADER_BYTES, MAX_PATTERN_BYTES, PatternBatch, PatternFile, PatternReader};
