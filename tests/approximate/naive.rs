//! The four searches, straight from their definitions.

use std::collections::HashMap;

use suftray::{Alphabet, Strand, Strands};

const IUPAC: [(u8, &str); 16] = [
    (b'A', "A"),
    (b'C', "C"),
    (b'G', "G"),
    (b'T', "T"),
    (b'U', "T"),
    (b'R', "AG"),
    (b'Y', "CT"),
    (b'S', "CG"),
    (b'W', "AT"),
    (b'K', "GT"),
    (b'M', "AC"),
    (b'B', "CGT"),
    (b'D', "AGT"),
    (b'H', "ACT"),
    (b'V', "ACG"),
    (b'N', "ACGT"),
];

/// Record, start, strand and mismatches.
pub type Place = (u64, u64, Strand, u8);

/// What a symbol matches in an exact search, if anything.
type Meaning = Option<u32>;

pub struct Naive {
    alphabet: Alphabet,
    records: Vec<Vec<Meaning>>,
}

fn complement(base: u32) -> u32 {
    let place = b"ACGTU"
        .iter()
        .position(|&own| u32::from(own) == base & !0x20);
    place.map_or(base, |place| b"TGCAA"[place].into())
}

/// The reverse complement of dna, with ambiguity codes left as they are. Any other text as it is.
pub fn other_strand(alphabet: Alphabet, symbols: &[u32]) -> Vec<u32> {
    match alphabet {
        Alphabet::Dna => symbols.iter().rev().copied().map(complement).collect(),
        _ => symbols.to_vec(),
    }
}

/// The values that a symbol stands for.
fn values(alphabet: Alphabet, symbol: u32) -> Vec<u32> {
    let capital = (symbol as u8).to_ascii_uppercase();
    match alphabet {
        Alphabet::Dna => {
            let code = IUPAC.iter().find(|(code, _)| *code == capital);
            code.map_or("", |code| code.1)
                .bytes()
                .map(u32::from)
                .collect()
        }
        Alphabet::Protein if b"X*".contains(&capital) => vec![],
        Alphabet::Protein => vec![capital.into()],
        _ => vec![symbol],
    }
}

fn meanings(alphabet: Alphabet, symbols: &[u32]) -> Vec<Meaning> {
    let meaning = |&symbol: &u32| Some(values(alphabet, symbol)).filter(|all| all.len() == 1);
    symbols
        .iter()
        .map(|symbol| Some(meaning(symbol)?[0]))
        .collect()
}

impl Naive {
    pub fn new<'a>(alphabet: Alphabet, records: impl Iterator<Item = &'a [u32]>) -> Self {
        let records = records.map(|record| meanings(alphabet, record)).collect();
        Self { alphabet, records }
    }

    /// Each record on each of `strands`, read from 5' to 3'.
    fn texts(&self, strands: Strands) -> Vec<(u64, Strand, Vec<Meaning>)> {
        let mut texts = Vec::new();
        for (number, record) in (0..).zip(&self.records) {
            if strands != Strands::Reverse {
                texts.push((number, Strand::Forward, record.clone()));
            }
            if strands != Strands::Forward && self.alphabet == Alphabet::Dna {
                let reverse = record.iter().rev().map(|base| base.map(complement));
                texts.push((number, Strand::Reverse, reverse.collect()));
            }
        }
        texts
    }

    pub fn hits(&self, pattern: &[u32], strands: Strands, iupac: bool, most: u8) -> Vec<Place> {
        let wanted = pattern.iter().map(|&symbol| values(self.alphabet, symbol));
        let wanted: Vec<_> = wanted
            .map(|all| if iupac || all.len() == 1 { all } else { vec![] })
            .collect();
        let mut hits = Vec::new();
        for (record, strand, text) in self
            .texts(strands)
            .into_iter()
            .filter(|_| !pattern.is_empty())
        {
            for (at, window) in text.windows(pattern.len()).enumerate() {
                let wrong = window
                    .iter()
                    .zip(&wanted)
                    .filter(|(found, all)| !found.is_some_and(|found| all.contains(&found)));
                let mismatches = wrong.take(usize::from(most) + 1).count() as u8;
                if mismatches <= most && !window.contains(&None) {
                    let start = if strand == Strand::Forward {
                        at
                    } else {
                        text.len() - at - window.len()
                    };
                    hits.push((record, start as u64, strand, mismatches));
                }
            }
        }
        hits.sort();
        hits
    }

    /// Start, end and count.
    pub fn smems(&self, read: &[u32], strands: Strands, min_length: usize) -> Vec<(u64, u64, u64)> {
        let texts = self.texts(strands).into_iter();
        let text: Vec<Meaning> = texts
            .flat_map(|(.., text)| text.into_iter().chain([None]))
            .collect();
        // For one start in the read, the length of its match at each place in the text.
        let mut lengths = vec![0; text.len() + 1];
        let mut longest = Vec::new();
        for (start, symbol) in meanings(self.alphabet, read).into_iter().enumerate().rev() {
            let (mut best, mut count) = (0, 0);
            for at in 0..text.len() {
                lengths[at] = if symbol.is_some() && text[at] == symbol {
                    lengths[at + 1] + 1
                } else {
                    0
                };
                if lengths[at] > best {
                    (best, count) = (lengths[at], 0);
                }
                count += u64::from(lengths[at] == best);
            }
            longest.insert(0, (start as u64, start as u64 + best, count));
        }
        let is_inside = |(start, end, _): (u64, u64, u64)| {
            longest
                .iter()
                .any(|other| other.0 < start && other.1 >= end)
        };
        let is_long = |(start, end, _): (u64, u64, u64)| end - start >= min_length.max(1) as u64;
        longest
            .iter()
            .copied()
            .filter(|&found| is_long(found) && !is_inside(found))
            .collect()
    }

    /// For each record and position.
    pub fn mappability(&self, strands: Strands, k: usize) -> Vec<Vec<u64>> {
        let texts = self.texts(strands);
        let mut counts: HashMap<&[Meaning], u64> = HashMap::new();
        for kmer in texts.iter().flat_map(|(.., text)| text.windows(k)) {
            *counts.entry(kmer).or_default() += u64::from(!kmer.contains(&None));
        }
        let count = |record: &[Meaning], at: usize| counts.get(record.get(at..at + k)?).copied();
        let of_record = |record: &Vec<_>| {
            (0..record.len())
                .map(|at| count(record, at).unwrap_or(0))
                .collect()
        };
        self.records.iter().map(of_record).collect()
    }
}
