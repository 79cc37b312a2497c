//! Symbols with no header, as `append --extend` takes them: piece by piece, as they arrive.

use std::io::{self, BufRead, BufReader};
use std::path::PathBuf;

use memchr::memchr2;

use super::compression::decompress;
use super::encoding;
use super::letters::Letters;
use super::source::{Source, Stream, read_error};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::event::Observer;

const BUFFER_BYTES: usize = 64 << 10;

/// A piece is a line of dna or protein, and otherwise the whole symbols of one read.
pub(crate) struct Pieces {
    path: PathBuf,
    alphabet: Alphabet,
    input: BufReader<Stream>,
    /// The line of the latest piece.
    line: u64,
    /// The last line ended in a carriage return, which a line feed may follow.
    is_after_return: bool,
    /// The first bytes of a token whose others have not come yet.
    partial_token: Vec<u8>,
}

impl Pieces {
    pub fn open(source: Source, alphabet: Alphabet, observer: &Observer) -> Result<Self> {
        let (path, stream) = source.open()?;
        let mut input = BufReader::with_capacity(BUFFER_BYTES, stream);
        // Recognising a format reads ahead, which would hold back the first lines of a live pipe.
        let start = fill(&mut input).map_err(Error::io("read", &path))?;
        // One byte would not do: what `pzstd` writes starts with `P*M`.
        let is_plain = (start.iter().take(4))
            .all(|byte| byte.is_ascii_alphabetic() || b"\r\n\t -.*".contains(byte));
        if alphabet.letters().is_some() && (!is_plain || start.starts_with(b"BZh")) {
            let text = decompress(Box::new(input), &path, observer).and_then(encoding::decode);
            let text = text.map_err(|error| read_error(&path, error))?;
            input = BufReader::with_capacity(BUFFER_BYTES, Box::new(text));
        }
        Ok(Self {
            path,
            alphabet,
            input,
            line: 0,
            is_after_return: false,
            partial_token: Vec::new(),
        })
    }

    /// Whether the next piece can be had without waiting.
    pub fn is_ready(&self) -> bool {
        let rest = self.input.buffer();
        let rest = rest
            .strip_prefix(b"\n")
            .filter(|_| self.is_after_return)
            .unwrap_or(rest);
        memchr2(b'\r', b'\n', rest).is_some()
    }

    /// The next piece, or `None` at the end. One of over `most_bytes` is not read to its end.
    pub fn next(&mut self, most_bytes: usize) -> Result<Option<Vec<u8>>> {
        match Letters::of(self.alphabet) {
            Some(letters) => self.next_line(letters, most_bytes),
            None => self.next_values(),
        }
    }

    /// An error at the latest piece.
    pub fn error(&self, cause: String) -> Error {
        Error::input(&self.path, Some(self.line).filter(|&line| line > 0), cause)
    }

    fn next_line(&mut self, letters: Letters, most_bytes: usize) -> Result<Option<Vec<u8>>> {
        self.line += 1;
        let mut piece = Vec::new();
        while piece.len() <= most_bytes {
            let text = fill(&mut self.input).map_err(|error| read_error(&self.path, error))?;
            if text.is_empty() {
                return Ok(Some(piece).filter(|piece| !piece.is_empty()));
            }
            if std::mem::take(&mut self.is_after_return) && text[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = memchr2(b'\r', b'\n', text);
            let taken = end.map_or(text.len(), |end| end + 1);
            if let Err(at) = letters.append(&text[..taken], &mut piece) {
                let remedy = if b">@".contains(&text[at]) {
                    "; --extend takes bare symbols, with no header"
                } else {
                    ""
                };
                let cause = letters.not_a_letter(&text[at..]) + remedy;
                return Err(self.error(cause));
            }
            self.is_after_return = text[taken - 1] == b'\r';
            self.input.consume(taken);
            if end.is_some() {
                break;
            }
        }
        Ok(Some(piece))
    }

    fn next_values(&mut self) -> Result<Option<Vec<u8>>> {
        let bytes = fill(&mut self.input).map_err(Error::io("read", &self.path))?;
        let (count, mut piece) = (bytes.len(), [&self.partial_token, bytes].concat());
        self.input.consume(count);
        let size = self.alphabet.symbol_bytes();
        self.partial_token = piece.split_off(piece.len() / size * size);
        if count == 0 && !self.partial_token.is_empty() {
            return Err(self.error(format!(
                "it ends within a {size}-byte {} token",
                self.alphabet
            )));
        }
        Ok(Some(piece).filter(|_| count > 0))
    }
}

/// What is at hand, after one read if there is nothing. A signal is no reason to fail.
fn fill(input: &mut BufReader<Stream>) -> io::Result<&[u8]> {
    loop {
        match input.fill_buf() {
            Ok(_) => return Ok(input.buffer()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
