//! A persistent exact-match index.

mod alphabet;
mod error;
mod event;

pub use alphabet::Alphabet;
pub use error::{Error, Result};
pub use event::{Event, Phase};
