//! A buffered reader that can look any distance ahead, which `BufReader` cannot.
//!
//! A pipe cannot be rewound and may deliver one byte at a time, so whatever is decided from
//! content (compression, encoding, format, alphabet) is decided through [`Lookahead::peek`].

use std::io::{self, BufRead, Read};

use super::source::Stream;

/// Small enough that what was read is still in the cache when it is parsed.
const READ_BYTES: usize = 64 << 10;

pub(super) struct Lookahead {
    stream: Stream,
    buffer: Vec<u8>,
    /// `buffer[start..end]` is read but not consumed.
    start: usize,
    end: usize,
    /// Remembered, since a terminal would wait for a second end of file.
    ended: bool,
}

impl Lookahead {
    pub fn new(stream: Stream) -> Self {
        Self {
            stream,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            ended: false,
        }
    }

    /// The bytes that are at hand without a read.
    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// The next `count` bytes, left unconsumed; fewer only at the end of the stream.
    pub fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.buffered().len() < count && self.read_more()? {}
        let buffered = self.buffered();
        Ok(&buffered[..count.min(buffered.len())])
    }

    /// Adds to the buffered bytes, unless the stream has ended.
    pub fn read_more(&mut self) -> io::Result<bool> {
        if self.ended {
            return Ok(false);
        }
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        let room = self.end..self.end + READ_BYTES;
        if self.buffer.len() < room.end {
            self.buffer.resize(room.end, 0);
        }
        let count = read_uninterrupted(&mut self.stream, &mut self.buffer[room])?;
        self.end += count;
        self.ended = count == 0;
        Ok(!self.ended)
    }
}

fn read_uninterrupted(stream: &mut Stream, out: &mut [u8]) -> io::Result<usize> {
    loop {
        match stream.read(out) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

impl Read for Lookahead {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // Once what was peeked at has been handed on, this stage costs no copy.
        if self.start == self.end && !self.ended {
            return read_uninterrupted(&mut self.stream, out);
        }
        let count = self.buffered().read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Lookahead {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)?;
        Ok(self.buffered())
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.start = (self.start + count).min(self.end);
    }
}
