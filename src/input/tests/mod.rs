//! Every helper reads its input twice, at once and a byte at a time, and requires one result.

mod alphabets;
mod compression;
mod fasta;
mod fastq;
mod patterns;
mod properties;
mod tables;

use std::io::{self, Read};
use std::sync::{Arc, Mutex};

use super::Found;
use super::{Expect, PatternFile, SequenceReader, Source};
use crate::error::Result;
use crate::event::{Event, Observer};

/// Delivers bytes in reads of the given sizes, over and over, as a pipe might. A size of 0 is a
/// read that a signal interrupts.
struct Chopped {
    bytes: io::Cursor<Vec<u8>>,
    sizes: std::iter::Cycle<std::vec::IntoIter<usize>>,
}

fn chopped(bytes: &[u8], sizes: &[usize]) -> Chopped {
    let sizes = Vec::from(sizes).into_iter().cycle();
    Chopped {
        bytes: io::Cursor::new(bytes.to_vec()),
        sizes,
    }
}

impl Read for Chopped {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        match self.sizes.next().unwrap() {
            0 => Err(io::ErrorKind::Interrupted.into()),
            size => self.bytes.by_ref().take(size as u64).read(out),
        }
    }
}

/// What reading an input gave: names with their symbols, or an error.
#[derive(Debug, PartialEq)]
struct Outcome {
    result: Result<Vec<Named>, String>,
    warnings: Vec<String>,
}

type Named = (Vec<u8>, Vec<u8>);

impl Outcome {
    fn of(read: impl FnOnce(Box<dyn Fn(Event<'_>) + Send + Sync>) -> Result<Vec<Named>>) -> Self {
        let warnings = Arc::new(Mutex::new(Vec::new()));
        let sink = Arc::clone(&warnings);
        let result = read(Box::new(move |event| {
            if let Event::Warning { message, .. } = event {
                sink.lock().unwrap().push(message.to_owned());
            }
        }));
        let warnings = warnings.lock().unwrap().clone();
        Self {
            result: result.map_err(|error| error.to_string()),
            warnings,
        }
    }

    /// Each name and its symbols as `name=symbols`, with spaces between.
    #[track_caller]
    fn text(&self) -> String {
        let show = |(name, symbols): &Named| {
            format!(
                "{}={}",
                String::from_utf8_lossy(name),
                String::from_utf8_lossy(symbols)
            )
        };
        self.result
            .as_ref()
            .unwrap()
            .iter()
            .map(show)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[track_caller]
    fn is(&self, expected: &str) {
        assert_eq!(self.text(), expected);
        assert_eq!(self.warnings, [""; 0]);
    }

    #[track_caller]
    fn is_with_warning(&self, expected: &str, warning: &str) {
        assert_eq!(self.text(), expected);
        assert!(
            matches!(&self.warnings[..], [only] if only.contains(warning)),
            "{:?}",
            self.warnings
        );
    }

    #[track_caller]
    fn fails(&self, parts: &[&str]) {
        let Err(message) = &self.result else {
            panic!("no error, but {}", self.text())
        };
        assert!(message.starts_with("input: "), "{message}");
        for part in parts {
            assert!(message.contains(part), "'{part}' is not in: {message}");
        }
    }
}

fn source(reader: impl Read + Send + 'static) -> Source {
    Source::Reader {
        name: "input".into(),
        reader: Box::new(reader),
    }
}

fn open(bytes: impl AsRef<[u8]>, expect: Expect) -> SequenceReader {
    let source = source(chopped(bytes.as_ref(), &[usize::MAX]));
    SequenceReader::open(source, expect, &Observer::default()).unwrap()
}

fn read_sequences(source: Source, expect: Expect) -> Outcome {
    Outcome::of(|callback| {
        let mut reader = SequenceReader::open(source, expect, &Observer::new(callback))?;
        let mut records = Vec::new();
        reader.read_all(|found| {
            match found {
                Found::Record { name, .. } => records.push((name.to_vec(), Vec::new())),
                Found::Symbols(chunk) => {
                    assert!((1..=128 << 10).contains(&chunk.len()));
                    assert_eq!(chunk.len() % symbol_bytes(expect), 0);
                    records.last_mut().unwrap().1.extend_from_slice(chunk);
                }
            }
            Ok(())
        })?;
        Ok(records)
    })
}

fn symbol_bytes(expect: Expect) -> usize {
    match expect {
        Expect::Declared(alphabet) | Expect::Like(alphabet) => alphabet.symbol_bytes(),
        Expect::Auto => 1,
    }
}

fn read_patterns(file: &PatternFile, reader: impl Read + Send + 'static) -> Outcome {
    Outcome::of(|callback| {
        let mut reader = file.clone().on_event(callback).read_from("input", reader)?;
        let mut patterns = Vec::new();
        while let Some(batch) = reader.next_batch(3)? {
            let named = batch.patterns().enumerate();
            patterns.extend(named.map(|(i, pattern)| (batch.name(i).to_vec(), pattern.to_vec())));
        }
        Ok(patterns)
    })
}

#[track_caller]
fn however_chopped(bytes: &[u8], read: impl Fn(Chopped) -> Outcome) -> Outcome {
    let outcome = read(chopped(bytes, &[usize::MAX]));
    assert_eq!(read(chopped(bytes, &[1])), outcome);
    outcome
}

#[track_caller]
fn sequences_as(expect: Expect, bytes: impl AsRef<[u8]>) -> Outcome {
    however_chopped(bytes.as_ref(), |reader| {
        read_sequences(source(reader), expect)
    })
}

#[track_caller]
fn sequences(bytes: impl AsRef<[u8]>) -> Outcome {
    sequences_as(Expect::Auto, bytes)
}

#[track_caller]
fn patterns_as(file: &PatternFile, bytes: impl AsRef<[u8]>) -> Outcome {
    however_chopped(bytes.as_ref(), |reader| read_patterns(file, reader))
}

#[track_caller]
fn patterns(bytes: impl AsRef<[u8]>) -> Outcome {
    patterns_as(&PatternFile::new(crate::Alphabet::Dna), bytes)
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(bytes_of)
        .collect()
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    read_all(flate2::read::GzEncoder::new(
        bytes.as_ref(),
        flate2::Compression::fast(),
    ))
}

fn read_all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}
