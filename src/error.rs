//! The one error type.

use std::io;
use std::ops::Div;
use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, where, and what to do about it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused a call.
    #[error("{}: cannot {action}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file or directory concerned.
        path: PathBuf,
        /// What was being done, as a verb: "read", "create".
        action: &'static str,
        /// The system's own error.
        cause: io::Error,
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

    /// The path holds no index.
    #[error("{}: not a suftray index: {cause}", path.display())]
    #[non_exhaustive]
    NotAnIndex {
        /// The path that was given.
        path: PathBuf,
        /// What is there instead, with the remedy.
        cause: String,
    },

    /// A file of the index does not hold what was written to it.
    #[error("{}: {section} is damaged: {cause}; {remedy}", path.display())]
    #[non_exhaustive]
    Damaged {
        /// The damaged file.
        path: PathBuf,
        /// The part of it, such as `the header` or `section suffix_array`.
        section: String,
        /// What was expected and what was found.
        cause: String,
        /// What can be done.
        remedy: &'static str,
    },

    /// The index was written by a later release.
    #[error("{}: {found}, which this release cannot read; upgrade suftray", path.display())]
    #[non_exhaustive]
    NewerFormat {
        /// The file.
        path: PathBuf,
        /// The version or section that is not known here.
        found: String,
    },

    /// The output path is taken.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Exists {
        /// The output path.
        path: PathBuf,
        /// What is there, with the remedy.
        cause: &'static str,
    },

    /// Another writer holds the index, and waiting was not wanted.
    #[error("{}: another writer holds the lock", path.display())]
    #[non_exhaustive]
    Busy {
        /// The index.
        path: PathBuf,
    },

    /// The work cannot be done within the memory budget.
    #[error("a memory budget of {} is too small; this needs --memory {}", size(*budget, u64::div), size(*needed, u64::div_ceil))]
    #[non_exhaustive]
    Memory {
        /// The budget, in bytes.
        budget: u64,
        /// A budget that suffices, in bytes.
        needed: u64,
    },

    /// The disk has no room for the result.
    #[error("{}: the disk has {} free, and this needs at least {}", path.display(), size(*available, u64::div), size(*needed, u64::div_ceil))]
    #[non_exhaustive]
    Disk {
        /// The directory that was to be written.
        path: PathBuf,
        /// The free space, in bytes.
        available: u64,
        /// The least that the result takes, in bytes.
        needed: u64,
    },

    /// The index has no record of this name.
    #[error("{}: no record is named '{name}'", path.display())]
    #[non_exhaustive]
    UnknownRecord {
        /// The index.
        path: PathBuf,
        /// The name that was asked for.
        name: String,
    },

    /// An option, or a request that makes no sense for this index.
    #[error("{cause}")]
    #[non_exhaustive]
    Invalid {
        /// What is wrong, with the remedy if there is one.
        cause: String,
    },
}

/// The remedy for damage that nothing in the index can undo.
pub(crate) const RESTORE: &str = "restore the index from a copy or build it again";

impl Error {
    /// Makes the closure that `map_err` needs to give an I/O error its path.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::Io {
            path: path.to_owned(),
            action,
            cause,
        }
    }

    pub(crate) fn input(path: &Path, line: Option<u64>, cause: impl Into<String>) -> Self {
        Self::Input {
            path: path.to_owned(),
            line,
            cause: cause.into(),
        }
    }

    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Self::Invalid {
            cause: cause.into(),
        }
    }

    pub(crate) fn damaged(path: &Path, section: &str, cause: impl Into<String>) -> Self {
        Self::Damaged {
            path: path.to_owned(),
            section: section.to_owned(),
            cause: cause.into(),
            remedy: RESTORE,
        }
    }

    /// `is_intact` says whether the version stands under a valid checksum.
    pub(crate) fn newer_version(path: &Path, version: u32, is_intact: bool) -> Self {
        let doubt = if is_intact {
            ""
        } else {
            " (or its header is damaged)"
        };
        Self::NewerFormat {
            path: path.to_owned(),
            found: format!("it has format version {version}{doubt}"),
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

/// A size as `--memory` takes it. What there is rounds down and what is needed up, so that a
/// refusal never shows the same number twice.
fn size(bytes: u64, divide: fn(u64, u64) -> u64) -> String {
    match bytes {
        0..0x400 => bytes.to_string(),
        0x400..0x10_0000 => format!("{}K", divide(bytes, 1 << 10)),
        _ => format!("{}M", divide(bytes, 1 << 20)),
    }
}

#[cfg(test)]
mod tests {
    use super::Error;

    #[test]
    fn a_refusal_by_one_byte_shows_two_different_sizes() {
        let (budget, needed) = ((5 << 20) + 1, (5 << 20) + 2);
        assert_eq!(
            Error::Memory { budget, needed }.to_string(),
            "a memory budget of 5M is too small; this needs --memory 6M"
        );
    }
}
