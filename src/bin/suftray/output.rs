//! Standard output, and the tab-separated lines that go to it.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::fd::AsFd;

use crate::failure::Outcome;

/// Lines are handed on when there are about this many bytes.
const CHUNK: usize = 256 << 10;

/// Standard output, without the line buffering of `io::stdout`.
pub fn stdout() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

/// Runs `write` on buffered standard output, and reports a failure of the last write too.
pub fn print(write: impl FnOnce(&mut dyn Write) -> Outcome) -> Outcome {
    let mut out = BufWriter::with_capacity(CHUNK, stdout()?);
    write(&mut out)?;
    Ok(out.flush()?)
}

/// Lines that one thread formats, to be written in their turn.
pub struct Lines<'a> {
    bytes: Vec<u8>,
    emit: &'a mut dyn FnMut(Vec<u8>) -> bool,
}

impl<'a> Lines<'a> {
    pub fn new(emit: &'a mut dyn FnMut(Vec<u8>) -> bool) -> Self {
        Self {
            bytes: fresh(),
            emit,
        }
    }

    /// Adds a column.
    #[inline(always)]
    pub fn text(&mut self, text: &[u8]) -> &mut Self {
        self.bytes.extend_from_slice(text);
        self.bytes.push(b'\t');
        self
    }

    #[inline(always)]
    pub fn number(&mut self, number: u64) -> &mut Self {
        self.text(itoa::Buffer::new().format(number).as_bytes())
    }

    /// Ends a line. Gives `false` if no more output is wanted.
    #[inline(always)]
    pub fn end(&mut self) -> bool {
        self.bytes.pop();
        self.bytes.push(b'\n');
        self.bytes.len() < CHUNK || (self.emit)(std::mem::replace(&mut self.bytes, fresh()))
    }

    pub fn finish(self) {
        (self.emit)(self.bytes);
    }
}

fn fresh() -> Vec<u8> {
    Vec::with_capacity(CHUNK + 1024)
}
