//! The one error type.

use std::io;
use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, where, and what to do about it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused a call.
    #[error("{}: cannot {action}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or directory concerned.
        path: PathBuf,
        /// What was being done, as a verb: "read", "create".
        action: &'static str,
        /// The system's own error.
        source: io::Error,
    },

    /// A sequence or pattern file cannot be read as it stands.
    #[error("{}{}: {cause}", path.display(), line.map(|n| format!(": line {n}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file, or a stand-in such as `standard input`.
        path: PathBuf,
        /// The line, from 1, where there is one.
        line: Option<u64>,
        /// What is wrong, with the remedy if there is one.
        cause: String,
    },

    /// A pattern is not a string over the index's alphabet.
    #[error("pattern '{pattern}': {cause}")]
    #[non_exhaustive]
    Pattern {
        /// The pattern or its name, shortened if it is long.
        pattern: String,
        /// What is wrong.
        cause: String,
    },
}

impl Error {
    /// Makes the closure that `map_err` needs to give an I/O error its path.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io {
            path: path.to_owned(),
            action,
            source,
        }
    }

    pub(crate) fn input(path: &Path, line: Option<u64>, cause: impl Into<String>) -> Self {
        Self::Input {
            path: path.to_owned(),
            line,
            cause: cause.into(),
        }
    }

    pub(crate) fn pattern(pattern: &[u8], cause: impl Into<String>) -> Self {
        Self::Pattern {
            pattern: excerpt(pattern),
            cause: cause.into(),
        }
    }
}

/// A user's bytes as they can stand in a message: on one line, and short.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    const SHOWN: usize = 80;
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]);
    let ellipsis = if bytes.len() > SHOWN { "..." } else { "" };
    format!("{}{ellipsis}", head.replace(char::is_control, "\u{fffd}"))
}
