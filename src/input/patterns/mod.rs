//! Patterns, from files and from the command line.

mod batch;
mod cells;
mod columns;
mod layout;
mod notation;
mod rows;
mod table;

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

pub use batch::PatternBatch;
use layout::Columns;
use notation::Notation;
use table::Table;

use super::MAX_PATTERN_BYTES;
use super::encoding::UTF8_MARK;
use super::letters::Letters;
use super::pattern_too_long;
use super::preamble::{leads_to_header, skip_to_first_header};
use super::records::{Records, Role};
use super::scanner::Scanner;
use super::source::Source;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};
use crate::event::{Event, Observer};

/// How much of a file is looked at to tell its form.
const PREVIEW_BYTES: usize = 256 << 10;
/// A batch takes no further pattern once it holds this much.
const BATCH_BYTES: usize = 1 << 20;

/// How to read patterns for an index of a given alphabet.
///
/// A dna or protein file may be FASTA, FASTQ, one pattern per line, or a table from a
/// spreadsheet. For the other alphabets it has one pattern per line. Form, compression and
/// encoding are told from the content.
///
/// ```
/// use suftray::{Alphabet, internal::PatternFile};
///
/// let sheet = "Name,Sequence,Tm\nfwd,5'-ACG TTG CA-3',58\n";
/// let mut reader = PatternFile::new(Alphabet::Dna).read_from("primers.csv", sheet.as_bytes())?;
/// while let Some(batch) = reader.next_batch(1024)? {
///     assert_eq!(batch.name(0), b"fwd");
///     assert_eq!(batch.pattern(0), b"ACGTTGCA");
/// }
/// # Ok::<(), suftray::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PatternFile {
    alphabet: Alphabet,
    hex: bool,
    columns: Option<Columns>,
    observer: Observer,
}

impl PatternFile {
    /// Patterns over `alphabet`. Tokens are typed as decimal numbers separated by spaces.
    pub fn new(alphabet: Alphabet) -> Self {
        Self {
            alphabet,
            hex: false,
            columns: None,
            observer: Observer::default(),
        }
    }

    /// Takes patterns in hexadecimal, two digits to a byte. Only for [`Alphabet::Bytes`].
    pub fn hex(mut self, yes: bool) -> Self {
        self.hex = yes;
        self
    }

    /// Reads files as tables with these name and sequence columns, each a header cell (in any
    /// case) or a number from 1. Only for dna and protein.
    pub fn columns(mut self, name: &str, sequence: &str) -> Self {
        self.columns = Some(Columns::new(name, sequence));
        self
    }

    /// Calls `callback` with each warning. Without one they are dropped.
    pub fn on_event(mut self, callback: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.observer = Observer::new(callback);
        self
    }

    /// Opens a pattern file; `-` is standard input.
    ///
    /// # Errors
    /// If the file cannot be read, is of another format, or is a table with unclear columns.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<PatternReader> {
        self.read(Source::Path(path.as_ref().to_owned()))
    }

    /// Like [`Self::open`], for any stream. `name` stands for it in messages.
    pub fn read_from(
        &self,
        name: impl AsRef<Path>,
        reader: impl Read + Send + 'static,
    ) -> Result<PatternReader> {
        self.read(Source::Reader {
            name: name.as_ref().to_owned(),
            reader: Box::new(reader),
        })
    }

    /// Takes each argument as one pattern, named as it was typed.
    ///
    /// # Errors
    /// [`Error::Pattern`] if one is empty, too long or not over the alphabet.
    pub fn parse_arguments<A: AsRef<[u8]>>(&self, arguments: &[A]) -> Result<PatternBatch> {
        let mut batch = PatternBatch::default();
        for typed in arguments.iter().map(AsRef::as_ref) {
            let refuse = |cause| Error::pattern(typed, cause);
            if typed.len() > MAX_PATTERN_BYTES {
                return Err(refuse(pattern_too_long()));
            }
            let notation = Notation::new(self.alphabet, self.hex).map_err(refuse)?;
            if !batch.push_typed(typed, typed, notation).map_err(refuse)? {
                return Err(refuse("it is empty".into()));
            }
        }
        Ok(batch)
    }

    fn read(&self, source: Source) -> Result<PatternReader> {
        let notation = Notation::new(self.alphabet, self.hex);
        let mut scanner = match notation {
            Ok(Notation::Bytes) => Scanner::open_bytes(source, &self.observer)?,
            _ => Scanner::open_text(source, &self.observer)?,
        };
        let path = scanner.path().to_owned();
        let form = match notation.map_err(|cause| Error::input(&path, None, cause))? {
            Notation::Letters(letters) => self.tell_form(scanner, letters)?,
            _ if self.columns.is_some() => {
                let cause = format!("--columns is for dna and protein, not {}", self.alphabet);
                return Err(Error::input(&path, None, cause));
            }
            notation => {
                // Only bytes come this far with a mark, and there it may be meant.
                if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | UTF8_MARK =
                    scanner.look_ahead(UTF8_MARK.len())?
                {
                    let message = "a byte-order mark is taken as part of the pattern";
                    self.observer.warn(&scanner.warning_at(1, message));
                }
                Form::Lines(Lines::new(scanner, notation))
            }
        };
        Ok(PatternReader {
            path,
            form,
            last_size: (0, 0),
        })
    }

    fn tell_form(&self, mut scanner: Scanner, letters: Letters) -> Result<Form> {
        if self.columns.is_none() && leads_to_header(scanner.preview(PREVIEW_BYTES)?)? {
            let format = skip_to_first_header(&mut scanner, &self.observer)?;
            let records = Records::new(scanner, format, Role::Patterns, letters, &self.observer);
            return Ok(Form::Records(records));
        }
        Ok(
            match layout::find(&mut scanner, letters, self.columns.as_ref(), &self.observer)? {
                Some(layout) => Form::Table(Table::new(scanner, layout, letters, &self.observer)),
                None => Form::Lines(Lines::new(scanner, Notation::Letters(letters))),
            },
        )
    }
}

/// An open pattern file, streamed in constant memory. Made by [`PatternFile`].
pub struct PatternReader {
    path: PathBuf,
    form: Form,
    /// The last batch's patterns and bytes, so that the next is allocated once.
    last_size: (usize, usize),
}

enum Form {
    Records(Records),
    Table(Table),
    Lines(Lines),
}

impl PatternReader {
    /// The next patterns in the file's order, or `None` after the last.
    ///
    /// A batch holds at least one pattern and otherwise at most `most`. It ends early once it
    /// holds about 1 MiB.
    ///
    /// # Errors
    /// If the file cannot be read or is malformed, or a pattern is not over the alphabet. The
    /// reader is of no further use then.
    pub fn next_batch(&mut self, most: usize) -> Result<Option<PatternBatch>> {
        let (patterns, bytes) = self.last_size;
        let mut batch = PatternBatch::with_capacity(patterns.min(most), bytes.min(2 * BATCH_BYTES));
        while batch.len() < most.max(1) && batch.byte_len() < BATCH_BYTES {
            let more = match &mut self.form {
                Form::Records(records) => read_record(records, &mut batch)?,
                Form::Table(table) => table.read_pattern(&mut batch)?,
                Form::Lines(lines) => lines.read_pattern(&mut batch)?,
            };
            if !more {
                break;
            }
        }
        self.last_size = (batch.len(), batch.byte_len());
        Ok((!batch.is_empty()).then_some(batch))
    }
}

impl fmt::Debug for PatternReader {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("PatternReader")
            .field("path", &self.path)
            .finish_non_exhaustive()
    }
}

#[inline]
fn read_record(records: &mut Records, batch: &mut PatternBatch) -> Result<bool> {
    if records
        .take_compact(|record, _| batch.push(record.name, record.symbols))
        .is_some()
    {
        return Ok(true);
    }
    if !records.next_header()? {
        return Ok(false);
    }
    let name = batch.store(records.name());
    batch.push_with(name, |out| {
        let too_much = out.len() + MAX_PATTERN_BYTES + 1;
        records.read_symbols(out, too_much)?;
        if records.in_record() {
            return Err(records.error_at(records.header_line(), &pattern_too_long()));
        }
        Ok(())
    })?;
    Ok(true)
}

/// A file with one pattern per line.
struct Lines {
    scanner: Scanner,
    notation: Notation,
}

impl Lines {
    fn new(scanner: Scanner, notation: Notation) -> Self {
        Self { scanner, notation }
    }

    #[inline]
    fn read_pattern(&mut self, batch: &mut PatternBatch) -> Result<bool> {
        if let Notation::Letters(letters) = self.notation
            && let Some(line) = letters.whole_line(self.scanner.window())
        {
            batch.push_self_named(line);
            self.scanner.finish_lines(line.len() + 1, 1);
            return Ok(true);
        }
        self.read_irregular_pattern(batch)
    }

    fn read_irregular_pattern(&mut self, batch: &mut PatternBatch) -> Result<bool> {
        let is_verbatim = matches!(self.notation, Notation::Bytes);
        while self.scanner.peek()?.is_some() {
            let length = self.scanner.line_length(MAX_PATTERN_BYTES)?;
            let length = length.ok_or_else(|| self.scanner.error(pattern_too_long()))?;
            let line = &self.scanner.buffered()[..length];
            let typed = if is_verbatim {
                line.strip_suffix(b"\r").unwrap_or(line)
            } else {
                line.strip_prefix(UTF8_MARK).unwrap_or(line).trim_ascii()
            };
            let is_comment = !is_verbatim && typed.starts_with(b"#");
            let refuse = |cause| self.scanner.error(about_pattern(typed, cause));
            let found = !is_comment
                && batch
                    .push_typed(typed, typed, self.notation)
                    .map_err(refuse)?;
            self.scanner.finish_line(length);
            if found {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn about_pattern(name: &[u8], cause: String) -> String {
    format!("pattern '{}': {cause}", excerpt(name))
}
