//! Splits a table into rows and cells, as spreadsheets quote them.
//!
//! The `csv` crate would take an unclosed quote to run to the end of the file, losing the rows
//! after it without a word, and does not see a quote that follows `, `.

use memchr::memchr;

use crate::error::Result;
use crate::input::MAX_PATTERN_BYTES;
use crate::input::encoding::UTF8_MARK;
use crate::input::pattern_too_long;
use crate::input::scanner::Scanner;

/// A spreadsheet's own limit. It bounds the memory that a line of bare separators takes.
const MAX_COLUMNS: usize = 16_384;

/// One row's cells, without quotes or surrounding blanks.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// The line that it begins on.
    pub line: u64,
    pub is_comment: bool,
    /// Whether any cell was quoted.
    pub has_quotes: bool,
    text: Vec<u8>,
    /// Where each cell ends in `text`.
    ends: Vec<usize>,
}

impl Row {
    /// How many cells it has, empty ones included.
    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// Empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &[u8] {
        let Some(&end) = self.ends.get(column) else {
            return &[];
        };
        let start = column.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.text[start..end].trim_ascii()
    }

    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub fn filled_cells(&self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }

    /// Becomes the next row that has anything in it, if there is one.
    pub fn read(&mut self, scanner: &mut Scanner, separator: u8) -> Result<bool> {
        while scanner.peek()?.is_some() {
            self.read_lines(scanner, separator)?;
            if !self.text.trim_ascii().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn read_lines(&mut self, scanner: &mut Scanner, separator: u8) -> Result<()> {
        self.text.clear();
        self.ends.clear();
        self.line = scanner.line();
        self.has_quotes = false;
        let mut in_quotes = false;
        loop {
            let room = MAX_PATTERN_BYTES.saturating_sub(self.text.len());
            let length = scanner.line_length(room)?.filter(|_| room > 0);
            let length = length.ok_or_else(|| scanner.error_at(self.line, pattern_too_long()))?;
            let mut line = &scanner.buffered()[..length];
            if !in_quotes {
                line = line.strip_prefix(UTF8_MARK).unwrap_or(line);
                self.is_comment = is_comment(line, separator);
            }
            in_quotes = self.split(line, separator, in_quotes);
            scanner.finish_line(length);
            if !in_quotes || self.is_comment {
                return Ok(());
            }
            if scanner.peek()?.is_none() {
                return Err(scanner.error_at(self.line, "a quoted cell is never closed"));
            }
            self.text.push(b'\n');
        }
    }

    /// Adds one line's cells. Tells whether it ends inside quotes, so that the row goes on.
    fn split(&mut self, mut rest: &[u8], separator: u8, mut in_quotes: bool) -> bool {
        loop {
            let indent = rest.iter().take_while(|&&byte| byte == b' ').count();
            if !in_quotes && rest.get(indent) == Some(&b'"') {
                rest = &rest[indent + 1..];
                (in_quotes, self.has_quotes) = (true, true);
            }
            while in_quotes {
                let Some(quote) = memchr(b'"', rest) else {
                    self.text.extend_from_slice(rest);
                    return true;
                };
                // A doubled quote stands for one, and the cell goes on.
                in_quotes = rest.get(quote + 1) == Some(&b'"');
                let kept = quote + usize::from(in_quotes);
                self.text.extend_from_slice(&rest[..kept]);
                rest = &rest[kept + 1..];
            }
            let end = memchr(separator, rest);
            self.text
                .extend_from_slice(&rest[..end.unwrap_or(rest.len())]);
            if self.ends.len() < MAX_COLUMNS {
                self.ends.push(self.text.len());
            }
            match end {
                Some(end) => rest = &rest[end + 1..],
                None => return false,
            }
        }
    }
}

fn is_comment(line: &[u8], separator: u8) -> bool {
    match line.trim_ascii() {
        // `#12` is a common name for a primer.
        [b'#', b'0'..=b'9', rest @ ..] => !rest.contains(&separator),
        // `sep=;` is a hint for Excel.
        [b'#', ..] | [b's', b'e', b'p', b'='] | [b's', b'e', b'p', b'=', _] => true,
        _ => false,
    }
}
