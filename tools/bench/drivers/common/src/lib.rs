//! What the benchmark's drivers share, so that every side is fed and checked by the same code.

mod protocol;
mod random;
mod text;

pub use protocol::{Answer, Patterns, serve, timed};
pub use random::{Random, mix};
pub use text::{Record, Text};

/// Errors here are only ever printed.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Runs `body` on the program's arguments, which can then be matched as a slice pattern.
pub fn with_arguments(body: impl FnOnce(&[&str]) -> Result<()>) -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    body(&arguments.iter().map(String::as_str).collect::<Vec<_>>())
}
