//! Small indexes that use every part of the formats, and a reading of everything in an index.

use std::path::{Path, PathBuf};

use suftray::{Alphabet, Builder, Index, Input};

pub const ALPHABETS: [Alphabet; 5] = [
    Alphabet::Dna,
    Alphabet::Protein,
    Alphabet::Bytes,
    Alphabet::U16,
    Alphabet::U32,
];

/// Letters or token values as the library takes them.
pub fn encode(alphabet: Alphabet, symbols: &[u32]) -> Vec<u8> {
    let bytes = |symbol: &u32| (symbol.to_le_bytes().into_iter()).take(alphabet.symbol_bytes());
    symbols.iter().flat_map(bytes).collect()
}

/// A text with repeats, over few enough symbols that it has σ-nodes.
pub struct Sample {
    pub alphabet: Alphabet,
    pub records: [Vec<u8>; 4],
    threshold: u32,
    root_depth: u32,
}

impl Sample {
    /// With the paper's threshold, so that there are nodes of every kind.
    pub fn new(alphabet: Alphabet) -> Self {
        let symbols: &[u32] = &match alphabet {
            Alphabet::Dna => b"ACGTgNn".map(u32::from),
            Alphabet::Protein => b"ELKMvWX".map(u32::from),
            _ => [0, u32::MAX, 1, 2, 300, 70_000, 9],
        };
        let pick = |picks: &str| {
            let picked = picks
                .bytes()
                .map(|digit| symbols[usize::from(digit - b'0')]);
            encode(alphabet, &picked.collect::<Vec<_>>())
        };
        let mixed = "0102030100020001030204010203000301025560011022033044012301233210";
        Self {
            alphabet,
            records: [mixed, "", &"01".repeat(50), &mixed[..36].repeat(3)].map(pick),
            threshold: 0,
            root_depth: 2,
        }
    }

    /// Without nodes, so that one interval is large enough to be bisected.
    pub fn flat(alphabet: Alphabet) -> Self {
        let mut sample = Self::new(alphabet);
        (sample.threshold, sample.root_depth) = (u32::MAX, 1);
        sample.lengthen(if alphabet == Alphabet::Dna { 500 } else { 0 })
    }

    /// With a run of `symbols` copies of one symbol.
    pub fn lengthen(mut self, symbols: usize) -> Self {
        self.records[1] = self.records[0][..self.alphabet.symbol_bytes()].repeat(symbols);
        self
    }

    pub fn all() -> Vec<Self> {
        let flat = [Alphabet::Dna, Alphabet::Bytes].map(Self::flat);
        ALPHABETS.map(Self::new).into_iter().chain(flat).collect()
    }

    fn builder(&self, index: &Path) -> Builder {
        let builder = Builder::new(index).alphabet(self.alphabet).threads(1);
        builder
            .threshold(self.threshold)
            .root_depth(self.root_depth)
    }

    fn inputs(&self, prefix: &str) -> Vec<Input> {
        let named = |(symbols, number): (&Vec<u8>, u8)| {
            Input::record(format!("{prefix}{number}"), &symbols[..])
        };
        self.records.iter().zip(0..).map(named).collect()
    }

    /// Builds an index of the records `t0` to `t3`, and gives its tray file.
    pub fn build(&self, index: &Path) -> PathBuf {
        self.builder(index).build(self.inputs("t")).unwrap();
        index.join(&Index::open(index).unwrap().info().trays[0].file)
    }

    /// Builds an index with a tray file, a log, and a removed record in each.
    pub fn build_with_history(&self, index: &Path) {
        self.build(index);
        let mut writer = self.builder(index).open_writer().unwrap();
        writer.append(self.inputs("l")).unwrap();
        writer.remove(["t0", "l3"]).unwrap();
    }

    /// Pieces of its records, short and long.
    pub fn patterns(&self) -> Vec<Vec<u8>> {
        let size = self.alphabet.symbol_bytes();
        let pieces = [(0, 1), (2, 3), (7, 9), (3, 33), (0, 90)];
        let piece = |record: &Vec<u8>, (start, length): (usize, usize)| {
            Some(record.get(start * size..(start + length) * size)?.to_vec())
        };
        let of_record = |record| pieces.into_iter().filter_map(move |at| piece(record, at));
        self.records.iter().flat_map(of_record).collect()
    }
}

/// Makes every kind of query. Any answer or error will do, as long as there is no crash.
pub fn read_everything(index: &Index, patterns: &[Vec<u8>]) {
    index.info();
    let mut search = index.search().max_hits(40);
    let _ = search.count_many(patterns);
    for pattern in patterns {
        // One at a time, since an error ends a batch.
        for hit in search.locate(pattern).unwrap_or_default() {
            assert!(index.record(hit.record).is_some());
        }
    }
    let few = &patterns[..patterns.len().min(6)];
    let _ = search.smems_many(few, 3);
    if let Some(record) = index.record(0) {
        let _ = search.mappability(record, 0..record.len().min(100), 5);
    }
    let is_dna = index.alphabet() == Alphabet::Dna;
    let _ = search.mismatches(1).iupac(is_dna).locate_many(few);
    for record in index.records() {
        let _ = index.record_named(record.name());
        let _ = record.extract_into(0..record.len(), &mut Vec::new());
        let _ = record.extract_into(record.len() / 2..record.len(), &mut Vec::new());
    }
}
