//! The records of one input, streamed in constant memory.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::guess::Expect;
use super::letters::Letters;
use super::preamble::skip_to_first_header;
use super::records::{Records, Role};
use super::scanner::Scanner;
use super::source::{Source, Stream};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::event::{Event, Observer};

/// A multiple of every token's size.
const CHUNK_BYTES: usize = 64 << 10;

/// What a record is called, and where it begins.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The header up to its first blank.
    pub name: Vec<u8>,
    /// The rest of the header line, verbatim, from the blank that ends the name.
    pub description: Vec<u8>,
    /// The line of the header, from 1; `None` where the whole file is the record.
    pub line: Option<u64>,
}

impl Header {
    #[inline]
    fn new(name: &[u8], description: &[u8], line: u64) -> Self {
        Self {
            name: name.to_vec(),
            description: description.to_vec(),
            line: Some(line),
        }
    }
}

/// Opens sequence files as [`Builder`](crate::Builder) does, for a caller that wants the records
/// themselves.
#[derive(Clone, Debug, Default)]
pub struct SequenceFile {
    alphabet: Option<Alphabet>,
    observer: Observer,
}

impl SequenceFile {
    /// Tells dna from protein by their letters, and drops warnings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this alphabet, without guessing.
    pub fn alphabet(mut self, alphabet: Alphabet) -> Self {
        self.alphabet = Some(alphabet);
        self
    }

    /// Sends warnings to `callback`.
    pub fn on_event(mut self, callback: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.observer = Observer::new(callback);
        self
    }

    /// Opens a file; `-` is standard input.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<SequenceReader> {
        let expect = self.alphabet.map_or(Expect::Auto, Expect::Declared);
        SequenceReader::open(
            Source::Path(path.as_ref().to_owned()),
            expect,
            &self.observer,
        )
    }
}

/// Reads one input: [`Self::next_record`], then [`Self::next_chunk`] until it gives `None`.
pub struct SequenceReader {
    alphabet: Alphabet,
    content: Content,
    chunk: Vec<u8>,
    /// `chunk` came with its header and has not been handed out yet.
    chunk_is_due: bool,
}

enum Content {
    Records(Box<Records>),
    WholeFile(WholeFile),
}

impl SequenceReader {
    /// Opens `source` and reads as far as it takes to know its format and alphabet.
    pub(crate) fn open(source: Source, expect: Expect, observer: &Observer) -> Result<Self> {
        let (alphabet, content) = match expect {
            Expect::Declared(alphabet) | Expect::Like(alphabet) if alphabet.letters().is_none() => {
                (alphabet, Content::WholeFile(WholeFile::open(source)?))
            }
            _ => {
                let mut scanner = Scanner::open_text(source, observer)?;
                let format = skip_to_first_header(&mut scanner, observer)?;
                let alphabet = expect.settle(&mut scanner, format)?;
                let letters = Letters::of(alphabet).expect("only dna and protein come this far");
                let records = Records::new(scanner, format, Role::Sequences, letters, observer);
                (alphabet, Content::Records(Box::new(records)))
            }
        };
        Ok(Self {
            alphabet,
            content,
            chunk: Vec::new(),
            chunk_is_due: false,
        })
    }

    /// What the input is called in messages.
    pub fn path(&self) -> &Path {
        match &self.content {
            Content::Records(records) => records.scanner().path(),
            Content::WholeFile(file) => &file.path,
        }
    }

    /// The alphabet that was declared or recognised.
    pub fn alphabet(&self) -> Alphabet {
        self.alphabet
    }

    /// Begins the next record. Any unread rest of the current one is checked and dropped.
    pub fn next_record(&mut self) -> Result<Option<Header>> {
        while self.next_chunk()?.is_some() {}
        let records = match &mut self.content {
            Content::Records(records) => records,
            Content::WholeFile(file) => return Ok(file.begin()),
        };
        let compact = records.take_compact(|record, line| {
            self.chunk.extend_from_slice(record.symbols);
            self.chunk_is_due = true;
            Header::new(record.name, record.description, line)
        });
        if compact.is_some() || !records.next_header()? {
            return Ok(compact);
        }
        Ok(Some(Header::new(
            records.name(),
            records.description(),
            records.header_line(),
        )))
    }

    /// The current record's next symbols, or `None` at its end.
    ///
    /// A chunk is never empty and at most 128 KiB. It holds checked letters in the case they
    /// were given, or whole little-endian tokens.
    #[inline]
    pub fn next_chunk(&mut self) -> Result<Option<&[u8]>> {
        if std::mem::take(&mut self.chunk_is_due) {
            return Ok(Some(&self.chunk));
        }
        self.chunk.clear();
        match &mut self.content {
            Content::Records(records) if !records.in_record() => {}
            Content::Records(records) => records.read_symbols(&mut self.chunk, CHUNK_BYTES)?,
            Content::WholeFile(file) => file.read_chunk(self.alphabet, &mut self.chunk)?,
        }
        Ok((!self.chunk.is_empty()).then_some(&self.chunk))
    }
}

/// A file of bytes or tokens, which is one record.
struct WholeFile {
    path: PathBuf,
    stream: Stream,
    /// Taken when the record begins.
    name: Option<Vec<u8>>,
    in_record: bool,
    length: u64,
}

impl WholeFile {
    fn open(source: Source) -> Result<Self> {
        let name = Some(source.record_name());
        let (path, stream) = source.open()?;
        Ok(Self {
            path,
            stream,
            name,
            in_record: false,
            length: 0,
        })
    }

    fn begin(&mut self) -> Option<Header> {
        let name = self.name.take()?;
        self.in_record = true;
        Some(Header {
            name,
            description: Vec::new(),
            line: None,
        })
    }

    fn read_chunk(&mut self, alphabet: Alphabet, out: &mut Vec<u8>) -> Result<()> {
        if !self.in_record {
            return Ok(());
        }
        let mut next = self.stream.by_ref().take(CHUNK_BYTES as u64);
        let count = next
            .read_to_end(out)
            .map_err(Error::io("read", &self.path))?;
        self.length += count as u64;
        self.in_record = count == CHUNK_BYTES;
        let token_bytes = alphabet.symbol_bytes();
        if count % token_bytes != 0 {
            let cause = format!(
                "its {} bytes are not a whole number of {token_bytes}-byte {alphabet} tokens",
                self.length
            );
            return Err(Error::input(&self.path, None, cause));
        }
        Ok(())
    }
}
