//! Where an input comes from.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

pub(super) type Stream = Box<dyn Read + Send>;

/// An input that has not been opened yet.
pub(crate) enum Source {
    /// A file or a named pipe; `-` is standard input.
    Path(PathBuf),
    /// A caller's stream, which `name` stands for in messages.
    Reader { name: PathBuf, reader: Stream },
}

impl Source {
    /// Its place in the file system, unless it is a stream.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) if !is_standard_input(path) => Some(path),
            _ => None,
        }
    }

    /// What the input is called when all of it is one record.
    pub(super) fn record_name(&self) -> Vec<u8> {
        let path = match self {
            Self::Path(path) if is_standard_input(path) => return b"stdin".to_vec(),
            Self::Path(path) | Self::Reader { name: path, .. } => path,
        };
        let file_name = path.file_name().unwrap_or(path.as_os_str());
        let mut name = Vec::new();
        super::append_name(file_name.as_encoded_bytes(), &mut name);
        name
    }

    /// Gives the name for messages, and the bytes.
    pub(super) fn open(self) -> Result<(PathBuf, Stream)> {
        match self {
            Self::Reader { name, reader } => Ok((name, reader)),
            Self::Path(path) if is_standard_input(&path) => {
                Ok(("standard input".into(), Box::new(io::stdin())))
            }
            Self::Path(path) if path.is_dir() => Err(Error::input(
                &path,
                None,
                "this is a directory; name the files in it",
            )),
            Self::Path(path) => {
                let file = File::open(&path).map_err(Error::io("open", &path))?;
                Ok((path, Box::new(file)))
            }
        }
    }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A fault in the bytes themselves, on its way up through `Read` adapters.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Malformed(String);

pub(super) fn malformed(cause: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, Malformed(cause.into()))
}

/// Blames the file for a [`malformed`] error, and the system for any other.
pub(super) fn read_error(path: &Path, error: io::Error) -> Error {
    match error.downcast() {
        Ok(Malformed(cause)) => Error::input(path, None, cause),
        Err(error) => Error::io("read", path)(error),
    }
}
