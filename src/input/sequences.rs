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
pub(super) struct Header {
    pub name: Vec<u8>,
    pub description: Vec<u8>,
    pub line: Option<u64>,
}

/// What [`SequenceReader::read_all`] comes upon.
#[derive(Clone, Copy, Debug)]
pub enum Found<'a> {
    /// A record begins.
    Record {
        /// The header up to its first blank.
        name: &'a [u8],
        /// The rest of the header line, verbatim, from the blank that ends the name.
        description: &'a [u8],
        /// The line of the header, from 1; `None` where the whole file is the record.
        line: Option<u64>,
    },
    /// Its next symbols: never none, and at most 128 KiB. They are checked letters in the case
    /// they were given, or whole little-endian tokens.
    Symbols(&'a [u8]),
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

/// Reads one input.
pub struct SequenceReader {
    alphabet: Alphabet,
    content: Content,
    chunk: Vec<u8>,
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

    /// Hands everything to `visit`, in order. Short records come straight from the buffer.
    pub fn read_all(&mut self, mut visit: impl FnMut(Found<'_>) -> Result<()>) -> Result<()> {
        loop {
            while let Content::Records(records) = &mut self.content
                && let Some(visited) = records.take_compact(|record, line| {
                    let (name, description, line) = (record.name, record.description, Some(line));
                    visit(Found::Record {
                        name,
                        description,
                        line,
                    })?;
                    visit(Found::Symbols(record.symbols))
                })
            {
                visited?;
            }
            let Some(Header {
                ref name,
                ref description,
                line,
            }) = self.next_record()?
            else {
                return Ok(());
            };
            visit(Found::Record {
                name,
                description,
                line,
            })?;
            while let Some(chunk) = self.next_chunk()? {
                visit(Found::Symbols(chunk))?;
            }
        }
    }

    /// Begins the next record. The one before must have been read to its end.
    pub(super) fn next_record(&mut self) -> Result<Option<Header>> {
        Ok(match &mut self.content {
            Content::Records(records) => records.next_header()?.then(|| Header {
                name: records.name().to_vec(),
                description: records.description().to_vec(),
                line: Some(records.header_line()),
            }),
            Content::WholeFile(file) => file.begin(),
        })
    }

    /// The current record's next symbols, or `None` at its end.
    pub(super) fn next_chunk(&mut self) -> Result<Option<&[u8]>> {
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
