//! FASTA and FASTQ records, for sequence files and pattern files alike.
//!
//! This parser is the crate's own because none of the usual ones does all that it must: stream a
//! record of any length in constant memory, take wrapped FASTQ and comment lines, and check each
//! letter while its line number is still known.

use std::ops::{Range, RangeInclusive};

use super::compact::CompactRecord;
use super::letters::{Letters, first_character, leading_in};
use super::scanner::Scanner;
use super::{MAX_HEADER_BYTES, MAX_PATTERN_BYTES, pattern_too_long};
use crate::error::{Error, Result, excerpt};
use crate::event::Observer;

pub(super) const QUALITY_VALUES: RangeInclusive<u8> = b'!'..=b'~';

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Fasta,
    Fastq,
}

impl Format {
    /// The character that begins a header.
    pub fn mark(self) -> u8 {
        match self {
            Self::Fasta => b'>',
            Self::Fastq => b'@',
        }
    }
}

/// What the records are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Sequences,
    /// Their lines may carry `5'-` and `-3'`, and so are read whole.
    Patterns,
}

pub(super) struct Records {
    scanner: Scanner,
    format: Format,
    role: Role,
    letters: Letters,
    observer: Observer,
    /// The current header line without its `>` or `@`, and where the name is in it.
    header: Vec<u8>,
    name: Range<usize>,
    header_line: u64,
    /// What the current record is called, if its header has no name.
    given_name: String,
    /// The lines of a compact record.
    joined: Vec<u8>,
    records_begun: u64,
    symbols_in_record: u64,
    in_record: bool,
    in_line: bool,
}

impl Records {
    /// `scanner` stands at the first header.
    pub fn new(
        scanner: Scanner,
        format: Format,
        role: Role,
        letters: Letters,
        observer: &Observer,
    ) -> Self {
        Self {
            scanner,
            format,
            role,
            letters,
            observer: observer.clone(),
            header: Vec::new(),
            name: 0..0,
            header_line: 0,
            given_name: String::new(),
            joined: Vec::new(),
            records_begun: 0,
            symbols_in_record: 0,
            in_record: false,
            in_line: false,
        }
    }

    pub fn scanner(&self) -> &Scanner {
        &self.scanner
    }

    /// The header's first word, or `record_N` if it has none.
    pub fn name(&self) -> &[u8] {
        if self.name.is_empty() {
            self.given_name.as_bytes()
        } else {
            &self.header[self.name.clone()]
        }
    }

    /// The header after the name, with the blank between them.
    pub fn description(&self) -> &[u8] {
        &self.header[self.name.end..]
    }

    pub fn header_line(&self) -> u64 {
        self.header_line
    }

    /// Whether the current record has yet to be read to its end.
    pub fn in_record(&self) -> bool {
        self.in_record
    }

    /// Hands over the whole next record and its line, if it is compact. Otherwise nothing is
    /// consumed, and [`Self::next_header`] is the way on.
    #[inline(always)]
    pub fn take_compact<T>(
        &mut self,
        take: impl FnOnce(&CompactRecord<'_>, u64) -> T,
    ) -> Option<T> {
        let record = CompactRecord::parse(
            self.scanner.window(),
            self.format,
            self.letters,
            &mut self.joined,
        )?;
        let taken = take(&record, self.scanner.line());
        self.scanner.finish_lines(record.bytes, record.lines);
        self.records_begun += 1;
        Some(taken)
    }

    /// Begins the next record, if there is one. The last must have been read to its end.
    pub fn next_header(&mut self) -> Result<bool> {
        match self.scanner.skip_blank_space()? {
            None => return Ok(false),
            Some(byte) if byte == self.format.mark() => {}
            _ => {
                let found = first_character(self.scanner.look_ahead(4)?);
                let cause = format!("expected a header after the quality values, found {found}");
                return Err(self.scanner.error(cause));
            }
        }
        let length = self.marked_line_length()?;
        self.header.clear();
        self.header
            .extend_from_slice(&self.scanner.buffered()[1..length]);
        self.header_line = self.scanner.line();
        self.scanner.finish_line(length);
        self.name = first_word(&self.header);
        self.records_begun += 1;
        self.symbols_in_record = 0;
        self.in_record = true;
        if self.name.is_empty() {
            self.give_name();
        }
        Ok(true)
    }

    /// The length of the line at a `>`, `@` or `+`, that mark included.
    fn marked_line_length(&mut self) -> Result<usize> {
        self.scanner
            .line_length(1 + MAX_HEADER_BYTES)?
            .ok_or_else(|| {
                let limit = MAX_HEADER_BYTES >> 20;
                self.scanner.error(format!(
                    "the header is longer than the limit of {limit} MiB; is a line end missing?"
                ))
            })
    }

    #[cold]
    fn give_name(&mut self) {
        let is_first = self.given_name.is_empty();
        self.given_name = format!("record_{}", self.records_begun);
        if is_first {
            let message = format!(
                "a header has no name, so the record is named {}; \
                 any later ones are numbered likewise",
                self.given_name
            );
            self.observer
                .warn(&self.scanner.warning_at(self.header_line, &message));
        }
    }

    /// Appends the current record's symbols until it ends or `out` holds at least `enough` bytes.
    /// On an error, `out` keeps the symbols that came before it.
    pub fn read_symbols(&mut self, out: &mut Vec<u8>, enough: usize) -> Result<()> {
        while self.in_record && out.len() < enough {
            let before = out.len();
            if self.in_line || self.find_sequence_line()? {
                if self.in_line || !self.copy_regular_lines(out, enough) {
                    self.copy_irregular_line(out)?;
                }
                self.symbols_in_record += (out.len() - before) as u64;
            } else {
                self.in_record = false;
            }
        }
        Ok(())
    }

    /// Moves to the next line of sequence, or else to the end of the record.
    fn find_sequence_line(&mut self) -> Result<bool> {
        loop {
            match (self.scanner.skip_blank_space()?, self.format) {
                (None | Some(b'>'), Format::Fasta) => return Ok(false),
                (Some(b';' | b'#'), Format::Fasta) => self.scanner.skip_line()?,
                (Some(b'+'), Format::Fastq) => {
                    self.check_plus_line()?;
                    self.check_quality()?;
                    return Ok(false);
                }
                (Some(b'@'), Format::Fastq) => {
                    return Err(self.error("a header comes before the '+' line"));
                }
                (None, Format::Fastq) => return Err(self.cut_short("it has no '+' line")),
                (Some(_), _) => return Ok(true),
            }
        }
    }

    /// The hot loop: whole lines of letters alone. Tells whether there was one.
    fn copy_regular_lines(&mut self, out: &mut Vec<u8>, enough: usize) -> bool {
        let text = self.scanner.window();
        let (mut bytes, mut lines) = (0, 0);
        while out.len() < enough
            && let Some(line) = self.letters.whole_line(&text[bytes..])
        {
            out.extend_from_slice(line);
            bytes += line.len() + 1;
            lines += 1;
        }
        self.scanner.finish_lines(bytes, lines);
        lines > 0
    }

    /// Any other line, or the next piece of it.
    fn copy_irregular_line(&mut self, out: &mut Vec<u8>) -> Result<()> {
        if self.role == Role::Patterns {
            return self.copy_typed_line(out);
        }
        let (length, ends_line) = self.scanner.piece()?;
        if let Err(at) = self.letters.append(&self.scanner.buffered()[..length], out) {
            self.scanner.advance(at);
            return Err(self.foreign_character()?);
        }
        self.in_line = !ends_line;
        self.scanner.finish_piece(length, ends_line);
        Ok(())
    }

    fn copy_typed_line(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let length = self.scanner.line_length(MAX_PATTERN_BYTES)?;
        let length = length.ok_or_else(|| self.error(&pattern_too_long()))?;
        let line = &self.scanner.buffered()[..length];
        self.letters
            .append_typed(line, out)
            .map_err(|cause| self.error(&cause))?;
        self.scanner.finish_line(length);
        Ok(())
    }

    /// The error for the character at the cursor.
    #[cold]
    fn foreign_character(&mut self) -> Result<Error> {
        let text = self.scanner.look_ahead(4)?;
        let hint = match text.first() {
            Some(b'>' | b'@') => "; were two files joined without a line end between them?",
            Some(byte) if byte.is_ascii_alphabetic() => {
                "; if this is protein, use --alphabet protein"
            }
            _ => "",
        };
        let cause = format!("{}{hint}", self.letters.not_a_letter(text));
        Ok(self.error(&cause))
    }

    fn check_plus_line(&mut self) -> Result<()> {
        let length = self.marked_line_length()?;
        let repeated = &self.scanner.buffered()[1..length];
        let name = &repeated[first_word(repeated)];
        if !name.is_empty() && name != self.name() {
            return Err(self.error(&format!(
                "the '+' line names another record, '{}'",
                excerpt(name)
            )));
        }
        self.scanner.finish_line(length);
        Ok(())
    }

    /// Quality lines may begin with any character, so only their count of values ends them.
    fn check_quality(&mut self) -> Result<()> {
        let symbols = self.symbols_in_record;
        let first_line = self.scanner.line();
        let mut values = 0;
        while values < symbols {
            if self.scanner.peek()?.is_none() {
                return Err(self.cut_short(&format!(
                    "it has {values} quality values for {symbols} symbols"
                )));
            }
            let may_be_header = values > 0 && self.scanner.peek()? == Some(b'@');
            let counted = self.count_quality_line();
            let found = match counted {
                Ok(more) if values + more <= symbols => {
                    values += more;
                    continue;
                }
                // Too few values, and the line that was to complete them is the next header.
                _ if may_be_header => values,
                _ => values + counted?,
            };
            return Err(self.error_at(
                first_line,
                &format!("{found} quality values for {symbols} symbols"),
            ));
        }
        Ok(())
    }

    fn count_quality_line(&mut self) -> Result<u64> {
        let mut values = 0;
        let mut after_blank = false;
        loop {
            let (length, ends_line) = self.scanner.piece()?;
            let piece = self.scanner.buffered()[..length].trim_ascii_end();
            if leading_in(piece, QUALITY_VALUES) < piece.len() || (after_blank && !piece.is_empty())
            {
                return Err(
                    self.error("a blank or an unprintable character is among the quality values")
                );
            }
            values += piece.len() as u64;
            after_blank |= piece.len() < length;
            self.scanner.finish_piece(length, ends_line);
            if ends_line {
                return Ok(values);
            }
        }
    }

    #[cold]
    fn cut_short(&self, sign: &str) -> Error {
        self.error_at(self.header_line, &format!("the file is cut short: {sign}"))
    }

    #[cold]
    fn error(&self, cause: &str) -> Error {
        self.error_at(self.scanner.line(), cause)
    }

    /// An error that names the current record.
    #[cold]
    pub fn error_at(&self, line: u64, cause: &str) -> Error {
        let noun = match self.role {
            Role::Sequences => "record",
            Role::Patterns => "pattern",
        };
        self.scanner
            .error_at(line, format!("{noun} '{}': {cause}", excerpt(self.name())))
    }
}

fn first_word(line: &[u8]) -> Range<usize> {
    let word = line.trim_ascii_start();
    let start = line.len() - word.len();
    start..start + memchr::memchr2(b' ', b'\t', word).unwrap_or(word.len())
}
