//! What the unit tests share: awkward texts, and trays built in memory.

use std::io::Cursor;
use std::path::Path;

use fastrand::Rng;

use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::format::{Destination, Scratch, ScratchFile};
use crate::text::{OwnedText, TextBuilder};

pub struct Memory;

impl Scratch for Memory {
    fn create(&self) -> Result<Box<dyn ScratchFile>> {
        Ok(Box::new(Cursor::new(Vec::new())))
    }

    fn place(&self) -> &Path {
        Path::new("memory")
    }
}

impl Destination for Vec<u8> {
    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        let span = offset as usize..offset as usize + bytes.len();
        self.resize(self.len().max(span.end), 0);
        self[span].copy_from_slice(bytes);
        Ok(())
    }
}

/// Records as symbol values. In dna and protein, a value is a capital letter.
#[derive(Clone, Debug)]
pub struct Case {
    pub alphabet: Alphabet,
    pub symbols: Vec<u32>,
    pub records: Vec<Vec<u32>>,
}

impl Case {
    /// Random, periodic, self-similar and repeated records, long or short, some with gaps.
    pub fn random(rng: &mut Rng, most_symbols: usize) -> Self {
        let letters = |letters: &[u8]| letters.iter().map(|&letter| letter.into()).collect();
        let (alphabet, mut symbols): (_, Vec<u32>) = match rng.u8(..8) {
            0..4 => (Alphabet::Dna, letters(b"ACGT")),
            4 => (Alphabet::Protein, letters(b"ACDEFGHIKLMNPQRSTVWY")),
            5 => (Alphabet::Bytes, (0..256).collect()),
            6 => (
                Alphabet::U16,
                (0..700)
                    .map(|_| rng.u32(..1 << 16))
                    .chain([0, 0xFFFF])
                    .collect(),
            ),
            _ => (
                Alphabet::U32,
                (0..5000)
                    .map(|_| rng.u32(..) >> rng.u8(..32))
                    .chain([0, u32::MAX])
                    .collect(),
            ),
        };
        if rng.bool() {
            symbols.reverse();
        }
        symbols.truncate([1, 2, 3, 5, 9999, 9999, 9999, 9999][rng.usize(..8)]);
        let longest = [3, 20, 300, most_symbols, most_symbols][rng.usize(..5)];
        let total = rng.usize(..=most_symbols);
        let mut records: Vec<Vec<u32>> = Vec::new();
        let mut length = 0;
        while length < total {
            let size = rng.usize(..=longest);
            let mut record = match rng.u8(..6) {
                0 | 1 if !records.is_empty() => records[rng.usize(..records.len().min(3))].clone(),
                kind => string(rng, &symbols, kind, size),
            };
            for _ in 0..record.len().min(rng.usize(..6).saturating_sub(2)) {
                let at = rng.usize(..record.len());
                match alphabet {
                    Alphabet::Dna | Alphabet::Protein if rng.bool() => {
                        record[at..]
                            .iter_mut()
                            .take(rng.usize(1..40))
                            .for_each(|s| *s = b'X'.into());
                    }
                    _ => record[at] = symbols[rng.usize(..symbols.len())],
                }
            }
            length += record.len() + 1;
            records.push(record);
        }
        Self {
            alphabet,
            symbols,
            records,
        }
    }

    pub fn encode(&self, values: &[u32]) -> Vec<u8> {
        let size = self.alphabet.symbol_bytes();
        values
            .iter()
            .flat_map(|value| value.to_le_bytes().into_iter().take(size))
            .collect()
    }

    pub fn text(&self) -> OwnedText {
        let mut builder = TextBuilder::new(self.alphabet);
        for (number, record) in self.records.iter().enumerate() {
            builder.begin_record(format!("r{number}").as_bytes(), b"");
            builder.extend(&self.encode(record));
        }
        OwnedText::new(builder, |_, _| Ok(())).unwrap()
    }

    /// Every suffix with its position, in order, by plain comparison.
    pub fn sorted_suffixes(&self) -> Vec<(&[u32], u32)> {
        let is_gap = |value: &u32| self.alphabet.letters().is_some() && *value == u32::from(b'X');
        let (mut suffixes, mut record_start) = (Vec::new(), 0);
        for record in &self.records {
            let mut start = record_start;
            for segment in record.split(is_gap) {
                suffixes.extend((0..segment.len()).map(|at| (&segment[at..], (start + at) as u32)));
                start += segment.len() + 1;
            }
            record_start += record.len();
        }
        suffixes.sort();
        suffixes
    }
}

fn string(rng: &mut Rng, symbols: &[u32], kind: u8, length: usize) -> Vec<u32> {
    let mut draw = |count: usize| {
        (0..count)
            .map(|_| symbols[rng.usize(..symbols.len())])
            .collect::<Vec<_>>()
    };
    match kind {
        2 => draw([1, 2, 7, 171][length % 4])
            .into_iter()
            .cycle()
            .take(length)
            .collect(),
        3 => {
            let (mut before, mut word) = (draw(1), draw(2));
            while word.len() < length {
                (before, word) = (word.clone(), [word, before].concat());
            }
            word[..length].to_vec()
        }
        _ => draw(length),
    }
}

pub fn common_prefix(a: &[u32], b: &[u32]) -> usize {
    a.iter().zip(b).take_while(|(x, y)| x == y).count()
}
