//! A persistent exact-match index.

mod alphabet;
mod cpu;
mod error;
mod event;
mod format;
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
