//! A cursor over text that knows its file and line.
//!
//! A line is taken either whole, up to a limit ([`Scanner::line_length`]), or in pieces
//! ([`Scanner::piece`]), so that memory does not depend on how long it is.

use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use memchr::memchr;

use super::compression::decompress;
use super::encoding::{self, UTF8_MARK, UnixLineEnds};
use super::lookahead::Lookahead;
use super::signature::{self, SIGNATURE_BYTES};
use super::source::{Source, read_error};
use crate::error::{Error, Result};
use crate::event::Observer;

const MAX_PIECE_BYTES: usize = 64 << 10;

pub(super) struct Scanner {
    input: Lookahead,
    path: PathBuf,
    line: u64,
}

impl Scanner {
    /// Opens text in any compression, encoding and line end, and refuses known other formats.
    pub fn open_text(source: Source, observer: &Observer) -> Result<Self> {
        let Self { input, path, .. } = Self::open_bytes(source, observer)?;
        let text = encoding::decode(input).map_err(|error| read_error(&path, error))?;
        let mut scanner = Self::new(Lookahead::new(Box::new(UnixLineEnds::new(text))), path);
        match signature::recognise(scanner.look_ahead(SIGNATURE_BYTES)?) {
            Some(cause) => Err(Error::input(&scanner.path, None, cause)),
            None => Ok(scanner),
        }
    }

    /// Opens lines whose every byte counts: only compression is undone.
    pub fn open_bytes(source: Source, observer: &Observer) -> Result<Self> {
        let (path, stream) = source.open()?;
        let input =
            decompress(stream, &path, observer).map_err(|error| read_error(&path, error))?;
        Ok(Self::new(input, path))
    }

    fn new(input: Lookahead, path: PathBuf) -> Self {
        Self {
            input,
            path,
            line: 1,
        }
    }

    /// A scanner over a copy of the next `count` bytes, for a trial parse that consumes nothing.
    pub fn preview(&mut self, count: usize) -> Result<Self> {
        let copy = io::Cursor::new(self.look_ahead(count)?.to_vec());
        Ok(Self {
            input: Lookahead::new(Box::new(copy)),
            path: self.path.clone(),
            line: self.line,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line that the cursor is in, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// An error at the cursor's line.
    #[cold]
    pub fn error(&self, cause: impl Into<String>) -> Error {
        self.error_at(self.line, cause)
    }

    #[cold]
    pub fn error_at(&self, line: u64, cause: impl Into<String>) -> Error {
        Error::input(&self.path, Some(line), cause)
    }

    /// The text of a warning, placed as an error would be.
    pub fn warning_at(&self, line: u64, message: &str) -> String {
        format!("{}: line {line}: {message}", self.path.display())
    }

    /// The text after the cursor that is at hand without a read.
    #[inline]
    pub fn buffered(&self) -> &[u8] {
        self.input.buffered()
    }

    /// As much of the buffered text as may be taken at once.
    #[inline]
    pub fn window(&self) -> &[u8] {
        let text = self.buffered();
        &text[..text.len().min(MAX_PIECE_BYTES)]
    }

    /// The next `count` bytes; fewer only at the end of the text.
    pub fn look_ahead(&mut self, count: usize) -> Result<&[u8]> {
        self.input
            .peek(count)
            .map_err(|error| read_error(&self.path, error))
    }

    /// The next byte, or `None` at the end of the text.
    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        match self.buffered().first() {
            Some(&byte) => Ok(Some(byte)),
            None => Ok(self.look_ahead(1)?.first().copied()),
        }
    }

    /// The next part of the current line, and whether the line ends after it.
    #[inline]
    pub fn piece(&mut self) -> Result<(usize, bool)> {
        self.peek()?;
        let text = self.window();
        Ok(match memchr(b'\n', text) {
            Some(length) => (length, true),
            None => (text.len(), text.is_empty()),
        })
    }

    /// Buffers the rest of the line and gives its length, or `None` if that is over `limit`.
    #[inline]
    pub fn line_length(&mut self, limit: usize) -> Result<Option<usize>> {
        let length = match memchr(b'\n', self.buffered()) {
            Some(length) => length,
            None => self.buffer_line(limit)?,
        };
        Ok((length <= limit).then_some(length))
    }

    #[cold]
    fn buffer_line(&mut self, limit: usize) -> Result<usize> {
        loop {
            let searched = self.buffered().len();
            if searched > limit || self.look_ahead(searched + 1)?.len() == searched {
                return Ok(searched);
            }
            if let Some(more) = memchr(b'\n', &self.buffered()[searched..]) {
                return Ok(searched + more);
            }
        }
    }

    /// Moves past `length` buffered bytes of the current line.
    #[inline]
    pub fn advance(&mut self, length: usize) {
        self.input.consume(length);
    }

    /// Moves past the last `length` bytes of the current line, and past its end.
    #[inline]
    pub fn finish_line(&mut self, length: usize) {
        // The last line may have no line end.
        self.line += u64::from(length < self.buffered().len());
        self.input.consume(length + 1);
    }

    /// Moves past `bytes` of buffered text, which hold `lines` line ends.
    #[inline]
    pub fn finish_lines(&mut self, bytes: usize, lines: u64) {
        self.line += lines;
        self.input.consume(bytes);
    }

    /// Moves past what [`Self::piece`] gave.
    #[inline]
    pub fn finish_piece(&mut self, length: usize, ends_line: bool) {
        if ends_line {
            self.finish_line(length)
        } else {
            self.advance(length)
        }
    }

    pub fn skip_line(&mut self) -> Result<()> {
        loop {
            let (length, ends_line) = self.piece()?;
            self.finish_piece(length, ends_line);
            if ends_line {
                return Ok(());
            }
        }
    }

    /// Skips blank lines, indentation and the byte-order marks that `cat` leaves inside a file.
    /// Gives the byte after them.
    #[inline]
    pub fn skip_blank_space(&mut self) -> Result<Option<u8>> {
        match self.buffered().first() {
            Some(&byte) if byte.is_ascii_graphic() => Ok(Some(byte)),
            _ => self.skip_blank_space_bytewise(),
        }
    }

    fn skip_blank_space_bytewise(&mut self) -> Result<Option<u8>> {
        loop {
            match self.peek()? {
                Some(b'\n') => self.finish_line(0),
                Some(byte) if byte.is_ascii_whitespace() => self.advance(1),
                Some(0xef) if self.look_ahead(UTF8_MARK.len())? == UTF8_MARK => {
                    self.advance(UTF8_MARK.len())
                }
                next => return Ok(next),
            }
        }
    }
}
