//! Byte-order marks, UTF-16 and line ends, settled here so that no parser meets them.
//!
//! Text without a mark is passed on byte for byte: sequences are ASCII in every code page, and
//! names are kept as they are.

use std::io::{self, BufRead, Read};

use memchr::memchr;

use super::lookahead::Lookahead;
use super::source::{Stream, malformed};

pub(super) const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// Gives the text without a byte-order mark, in UTF-8 if it was UTF-16.
pub(super) fn decode(mut input: Lookahead) -> io::Result<Stream> {
    let unit: fn([u8; 2]) -> u16 = match input.peek(4)? {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
            return Err(malformed("this looks like UTF-32 text; save it as UTF-8"));
        }
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        start => {
            if start.starts_with(UTF8_MARK) {
                input.consume(UTF8_MARK.len());
            }
            return Ok(Box::new(input));
        }
    };
    input.consume(2);
    Ok(Box::new(Utf16 {
        input,
        unit,
        decoded: io::Cursor::default(),
    }))
}

struct Utf16 {
    input: Lookahead,
    unit: fn([u8; 2]) -> u16,
    decoded: io::Cursor<String>,
}

impl Utf16 {
    fn decode_more(&mut self) -> io::Result<()> {
        const LONGEST_CHARACTER: usize = 4;
        self.input.peek(LONGEST_CHARACTER)?;
        let bytes = self.input.buffered();
        let units = bytes.as_chunks().0.iter().map(|&pair| (self.unit)(pair));
        let mut text = String::new();
        let mut used = 0;
        // Half a character at the buffer's end is whole next time, when it comes first.
        for character in char::decode_utf16(units).map_while(Result::ok) {
            text.push(character);
            used += 2 * character.len_utf16();
        }
        if used == 0 && !bytes.is_empty() {
            return Err(malformed("the UTF-16 text is cut short or damaged"));
        }
        self.input.consume(used);
        self.decoded = io::Cursor::new(text);
        Ok(())
    }
}

impl Read for Utf16 {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.decoded.fill_buf()?.is_empty() {
            self.decode_more()?;
        }
        self.decoded.read(out)
    }
}

/// Turns CR LF and a lone CR into LF. Text without a CR costs one `memchr` per read.
pub(super) struct UnixLineEnds {
    stream: Stream,
    /// The last read ended in CR, so an LF that begins the next one belongs to it.
    after_cr: bool,
}

impl UnixLineEnds {
    pub fn new(stream: Stream) -> Self {
        Self {
            stream,
            after_cr: false,
        }
    }

    /// Converts `text` in place and gives its new length.
    fn convert(&mut self, text: &mut [u8]) -> usize {
        let mut from = usize::from(self.after_cr && text.first() == Some(&b'\n'));
        let mut to = 0;
        self.after_cr = text.last() == Some(&b'\r');
        while let Some(length) = memchr(b'\r', &text[from..]) {
            text.copy_within(from..from + length, to);
            text[to + length] = b'\n';
            to += length + 1;
            from += length + 1;
            from += usize::from(text.get(from) == Some(&b'\n'));
        }
        if from != to {
            text.copy_within(from.., to);
        }
        to + text.len() - from
    }
}

impl Read for UnixLineEnds {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.stream.read(out)?;
            let kept = self.convert(&mut out[..count]);
            // A read of nothing but the LF of a CR LF must not look like the end.
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}
