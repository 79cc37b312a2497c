//! A text in memory, read without any of suftray's code.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::ops::Range;

use crate::Result;

pub struct Record {
    pub name: String,
    pub span: Range<usize>,
}

pub struct Text {
    /// For FASTA: upper case, with a newline between records, and N (dna) or X (protein) for
    /// every letter that matches nothing.
    pub bytes: Vec<u8>,
    pub records: Vec<Record>,
    pub symbol_bytes: usize,
    /// The letter that matches nothing, if the alphabet has one.
    pub unknown: Option<u8>,
}

impl Text {
    pub fn read(alphabet: &str, path: &str) -> Result<Self> {
        match alphabet {
            "dna" => Self::read_fasta(path, b"ACGT", b'N'),
            "protein" => Self::read_fasta(path, b"ABCDEFGHIJKLMNOPQRSTUVWYZ", b'X'),
            "bytes" => Self::read_whole(path, 1),
            "u32" => Self::read_whole(path, 4),
            _ => Err(format!("unknown alphabet {alphabet}").into()),
        }
    }

    pub fn sequences(&self) -> impl Iterator<Item = &[u8]> {
        self.records
            .iter()
            .map(|record| &self.bytes[record.span.clone()])
    }

    fn read_whole(path: &str, symbol_bytes: usize) -> Result<Self> {
        let bytes = fs::read(path)?;
        let records = vec![Record {
            name: path.to_owned(),
            span: 0..bytes.len(),
        }];
        Ok(Self {
            bytes,
            records,
            symbol_bytes,
            unknown: None,
        })
    }

    fn read_fasta(path: &str, letters: &[u8], unknown: u8) -> Result<Self> {
        let mut folded = [unknown; 256];
        for &letter in letters {
            folded[usize::from(letter)] = letter;
            folded[usize::from(letter.to_ascii_lowercase())] = letter;
        }
        let mut bytes = Vec::with_capacity(fs::metadata(path)?.len() as usize);
        let mut records: Vec<Record> = Vec::new();
        let mut file = BufReader::with_capacity(1 << 20, File::open(path)?);
        let mut line = Vec::new();
        while file.read_until(b'\n', &mut line)? > 0 {
            if let Some(header) = line.strip_prefix(b">") {
                if !records.is_empty() {
                    bytes.push(b'\n');
                }
                let name = str::from_utf8(header)?.split_whitespace().next();
                records.push(Record {
                    name: name.ok_or("a header has no name")?.to_owned(),
                    span: bytes.len()..bytes.len(),
                });
            } else {
                let letters = line.trim_ascii_end().iter();
                bytes.extend(letters.map(|&letter| folded[usize::from(letter)]));
                records.last_mut().ok_or("not FASTA")?.span.end = bytes.len();
            }
            line.clear();
        }
        Ok(Self {
            bytes,
            records,
            symbol_bytes: 1,
            unknown: Some(unknown),
        })
    }
}
