//! Reads a command's inputs as one stream of uniquely named records.

use std::fmt;
use std::io::{Cursor, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::budget::NAME_BYTES;
use super::maker::{RecordSink, too_long};
use super::names::Names;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};
use crate::event::{Observer, Phase};
use crate::input::{Expect, Found, MAX_HEADER_BYTES, SAMPLE_SYMBOLS, SequenceReader, Source};
use crate::store::Settings;

/// Where records come from. Anything that is a path converts into one.
pub struct Input(Kind);

enum Kind {
    File(Source),
    Record(Vec<u8>, Vec<u8>),
}

impl Input {
    /// A FASTA or FASTQ file, compressed or not; for bytes and tokens, a file that is one record.
    /// `-` is standard input.
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self(Kind::File(Source::Path(path.as_ref().to_owned())))
    }

    /// The content of such a file, which `name` stands for.
    pub fn reader(name: impl AsRef<Path>, reader: impl Read + Send + 'static) -> Self {
        let (name, reader) = (name.as_ref().to_owned(), Box::new(reader));
        Self(Kind::File(Source::Reader { name, reader }))
    }

    /// One record of bare symbols: letters, bytes or little-endian tokens. Dna is told from protein
    /// as if all such records of a call stood in one file.
    pub fn record(name: impl Into<Vec<u8>>, symbols: impl Into<Vec<u8>>) -> Self {
        Self(Kind::Record(name.into(), symbols.into()))
    }

    fn path(&self) -> Option<&Path> {
        match &self.0 {
            Kind::File(source) => source.path(),
            Kind::Record(..) => None,
        }
    }

    /// Those of a bare record. A file's are not known yet.
    fn symbols(&self) -> &[u8] {
        match &self.0 {
            Kind::File(_) => &[],
            Kind::Record(_, symbols) => symbols,
        }
    }

    /// Its bytes as they are, for a reader of bare symbols.
    pub(super) fn into_source(self) -> Source {
        match self.0 {
            Kind::File(source) => source,
            Kind::Record(name, symbols) => Source::Reader {
                name: record_label(&name),
                reader: Box::new(Cursor::new(symbols)),
            },
        }
    }

    /// A copy, if this input can be read twice.
    pub(super) fn try_clone(&self) -> Option<Self> {
        match &self.0 {
            Kind::Record(name, symbols) => Some(Self::record(name.clone(), symbols.clone())),
            Kind::File(_) => self
                .path()
                .filter(|path| !path.exists() || path.is_file())
                .map(Self::file),
        }
    }
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self::file(path)
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::File(Source::Path(name) | Source::Reader { name, .. }) => {
                write!(formatter, "Input({name:?})")
            }
            Kind::Record(name, _) => write!(formatter, "Input(record {:?})", excerpt(name)),
        }
    }
}

/// The records that a new index holds, or that an append has added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Added {
    /// The alphabet, as declared or recognised.
    pub alphabet: Alphabet,
    /// The number of records.
    pub records: u64,
    /// Their lengths, summed.
    pub symbols: u64,
}

enum Opened {
    File(SequenceReader),
    Record(Vec<u8>, Vec<u8>),
}

pub(super) struct Intake<'a> {
    pub added: Added,
    /// The records to pass on. The others are read, and take their names, all the same.
    pub wanted: Range<u64>,
    seen: u64,
    renamed: u64,
    first: Option<Opened>,
    rest: std::vec::IntoIter<Input>,
    expect: Expect,
    observer: &'a Observer,
}

impl<'a> Intake<'a> {
    /// Opens the first input, which settles the alphabet.
    pub fn open(inputs: Vec<Input>, expect: Expect, observer: &'a Observer) -> Result<Self> {
        // A mistyped last path should not wait for all the others to be indexed.
        for path in inputs.iter().filter_map(Input::path) {
            std::fs::metadata(path).map_err(Error::io("open", path))?;
        }
        let bare = inputs.iter().flat_map(Input::symbols);
        let sample: Vec<u8> = bare.copied().take(SAMPLE_SYMBOLS).collect();
        let mut rest = inputs.into_iter();
        let first = rest
            .next()
            .map(|input| open(input, expect, observer))
            .transpose()?;
        let so_far = match (expect, &first) {
            (Expect::Auto, Some(Opened::File(reader))) => Expect::Like(reader.alphabet()),
            (Expect::Auto, None) => {
                return Err(Error::invalid("an index with no input needs --alphabet"));
            }
            _ => expect,
        };
        let alphabet = (so_far.judge(&sample))
            .map_err(|cause| Error::input("the records".as_ref(), None, cause))?;
        Ok(Self {
            added: Added {
                alphabet,
                records: 0,
                symbols: 0,
            },
            wanted: 0..u64::MAX,
            seen: 0,
            renamed: 0,
            first,
            rest,
            expect: if matches!(expect, Expect::Auto) {
                Expect::Like(alphabet)
            } else {
                expect
            },
            observer,
        })
    }

    /// Passes every record to `sink`.
    pub fn drain(
        &mut self,
        mut names: Names<'_>,
        settings: &Settings,
        sink: &mut dyn RecordSink,
    ) -> Result<()> {
        let mut record = Current::default();
        while let Some(opened) = self.next_input()? {
            record.path = match &opened {
                Opened::File(reader) => reader.path().to_owned(),
                Opened::Record(name, _) => record_label(name),
            };
            let alphabet = self.added.alphabet;
            let mut take = |found: Found<'_>| match found {
                Found::Record {
                    name,
                    description,
                    line,
                } => {
                    record.line = line;
                    self.begin(&mut record, (name, description), &mut names, sink)
                }
                Found::Symbols(symbols) => self.extend(&mut record, symbols, settings, sink),
            };
            match opened {
                Opened::File(mut reader) => reader.read_all(take)?,
                Opened::Record(ref name, symbols) => {
                    let checked =
                        check_name(name, alphabet).and_then(|()| alphabet.check(&symbols));
                    checked.map_err(|cause| Error::input(&record_label(name), None, cause))?;
                    take(Found::Record {
                        name,
                        description: b"",
                        line: None,
                    })?;
                    take(Found::Symbols(&symbols))?;
                }
            }
        }
        if self.renamed > 0 {
            self.observer.note(&format!(
                "renamed {} of the records, whose names were taken",
                self.renamed
            ));
        }
        Ok(())
    }

    fn next_input(&mut self) -> Result<Option<Opened>> {
        let next = || {
            self.rest
                .next()
                .map(|input| open(input, self.expect, self.observer))
        };
        self.first.take().map(Ok).or_else(next).transpose()
    }

    fn begin(
        &mut self,
        record: &mut Current,
        (given, description): (&[u8], &[u8]),
        names: &mut Names<'_>,
        sink: &mut dyn RecordSink,
    ) -> Result<()> {
        let claimed = match sink.charge(NAME_BYTES) {
            true => names.claim(given),
            false => Some(given.into()),
        };
        let name = claimed.ok_or_else(|| {
            record.error(format!(
                "the name '{}' is taken already; --duplicates rename keeps both records",
                excerpt(given)
            ))
        })?;
        given.clone_into(&mut record.name);
        (record.is_wanted, record.symbols) = (self.wanted.contains(&self.seen), 0);
        self.seen += 1;
        if record.is_wanted {
            self.renamed += u64::from(name.len() != given.len());
            self.added.records += 1;
            sink.begin(&name, description)?;
        }
        Ok(())
    }

    fn extend(
        &mut self,
        record: &mut Current,
        chunk: &[u8],
        settings: &Settings,
        sink: &mut dyn RecordSink,
    ) -> Result<()> {
        if !record.is_wanted {
            return Ok(());
        }
        let count = (chunk.len() / self.added.alphabet.symbol_bytes()) as u64;
        record.symbols += count;
        if record.symbols > settings.max_tray_symbols.into() {
            return Err(record.error(too_long(&record.name, settings)));
        }
        let before = self.added.symbols;
        self.added.symbols += count;
        if before >> 20 != self.added.symbols >> 20 {
            self.observer
                .progress(Phase::Reading, self.added.symbols, None);
        }
        sink.extend(chunk)
    }
}

/// The record that is being read.
#[derive(Default)]
struct Current {
    path: PathBuf,
    line: Option<u64>,
    name: Vec<u8>,
    is_wanted: bool,
    symbols: u64,
}

impl Current {
    fn error(&self, cause: String) -> Error {
        Error::input(&self.path, self.line, cause)
    }
}

/// What stands for the file in messages about a record that came from none.
pub(super) fn record_label(name: &[u8]) -> PathBuf {
    format!("record '{}'", excerpt(name)).into()
}

fn open(input: Input, expect: Expect, observer: &Observer) -> Result<Opened> {
    Ok(match input.0 {
        Kind::File(source) => Opened::File(SequenceReader::open(source, expect, observer)?),
        Kind::Record(name, symbols) => Opened::Record(name, symbols),
    })
}

/// A name must survive being written as a column, and in dna and protein as a FASTA header.
pub(super) fn check_name(name: &[u8], alphabet: Alphabet) -> Result<(), String> {
    let breaks =
        |byte: &u8| b"\t\n\r".contains(byte) || (*byte == b' ' && alphabet.letters().is_some());
    match name.len() {
        0 => Err("a record's name cannot be empty".into()),
        length if length > MAX_HEADER_BYTES => {
            Err(format!("a name has at most {MAX_HEADER_BYTES} bytes"))
        }
        _ if name.iter().any(breaks) => {
            Err("a record's name cannot hold a blank or a line break".into())
        }
        _ => Ok(()),
    }
}
