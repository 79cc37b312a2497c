//! Text files that are read a line at a time, such as BED.

use std::path::Path;

use super::MAX_HEADER_BYTES;
use super::scanner::Scanner;
use super::source::Source;
use crate::error::{Error, Result};
use crate::event::{Event, Observer};

/// The lines of a file in any compression, encoding and line end.
pub struct TextLines {
    scanner: Scanner,
    /// The length of the line that was last handed out.
    current: Option<usize>,
}

impl TextLines {
    /// `-` is standard input. Warnings go to `callback`.
    pub fn open(path: &Path, callback: impl Fn(Event<'_>) + Send + Sync + 'static) -> Result<Self> {
        let scanner = Scanner::open_text(Source::Path(path.to_owned()), &Observer::new(callback))?;
        Ok(Self {
            scanner,
            current: None,
        })
    }

    /// The next line, without its end.
    pub fn next_line(&mut self) -> Result<Option<&[u8]>> {
        if let Some(length) = self.current.take() {
            self.scanner.finish_line(length);
        }
        if self.scanner.peek()?.is_none() {
            return Ok(None);
        }
        let length = self.scanner.line_length(2 * MAX_HEADER_BYTES)?;
        let length = length.ok_or_else(|| self.error("the line is far too long".into()))?;
        self.current = Some(length);
        Ok(Some(&self.scanner.buffered()[..length]))
    }

    /// An error that names the file and the current line.
    pub fn error(&self, cause: String) -> Error {
        self.scanner.error(cause)
    }
}
