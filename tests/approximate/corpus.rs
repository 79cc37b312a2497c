//! Random families of related records, spread over tray files and a log, with some removed.

use fastrand::Rng;
use suftray::{Alphabet, Builder, Index, Input, Strands};

use crate::common::samples::{ALPHABETS, encode};
use crate::common::sandbox::Sandbox;
use crate::naive::{Naive, other_strand};

pub struct Corpus {
    pub index: Index,
    pub naive: Naive,
    pub rng: Rng,
    /// What records are made of, and the rest of what patterns are.
    common: Vec<u32>,
    rare: Vec<u32>,
    /// The removed records are among these.
    pub sources: Vec<Vec<u32>>,
    _sandbox: Sandbox,
}

fn symbols(alphabet: Alphabet, rng: &mut Rng) -> (Vec<u32>, Vec<u32>) {
    let letters = |letters: &str| letters.bytes().map(u32::from).collect::<Vec<_>>();
    let (mut common, rare) = match alphabet {
        Alphabet::Dna => return (letters("ACGT"), letters("acguNnRYSWKMBDHVkX-")),
        Alphabet::Protein => (letters("ZELKMACDFGHINPQRSTVWY"), letters("BUelX*")),
        Alphabet::Bytes => ((0..200).rev().collect(), vec![255, 254, 201]),
        Alphabet::U16 => ((0..600).map(|n| n * 109).collect(), vec![0xFFFF, 1, 2]),
        _ => (
            (0..3000).map(|n| n * 1_431_655).collect(),
            vec![u32::MAX, 1, 2],
        ),
    };
    common.truncate(rng.choice([1, 2, 5, 5, usize::MAX, usize::MAX]).unwrap());
    (common, rare)
}

impl Corpus {
    /// Every other seed gives dna. One in four gives a text long enough for seeds with errors.
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let alphabet = ALPHABETS[if seed.is_multiple_of(2) {
            0
        } else {
            1 + seed as usize / 2 % 4
        }];
        let (common, rare) = symbols(alphabet, &mut rng);
        let longest = [300, 300, 30, 4000, 600, 300, 4000][seed as usize % 7];
        let mut records: Vec<Vec<u32>> = Vec::new();
        for _ in 0..20 {
            let mut draw = |length: usize| -> Vec<u32> {
                (0..rng.usize(..=length))
                    .map(|_| common[rng.usize(..common.len())])
                    .collect()
            };
            let (fresh, unit, motif) = (draw(longest), draw(4), draw(60));
            let mut record = match rng.u8(..8) {
                0 | 1 if !records.is_empty() => rng.choice(&records).unwrap().clone(),
                2 if !records.is_empty() => other_strand(alphabet, rng.choice(&records).unwrap()),
                3 => unit.into_iter().cycle().take(fresh.len()).collect(),
                4 => motif.into_iter().cycle().take(fresh.len()).collect(),
                _ => fresh,
            };
            let changes = record.len() / rng.choice([25, 100, 5000]).unwrap();
            mutate(&mut record, changes, &common, &mut rng);
            mutate(&mut record, changes / 4, &rare, &mut rng);
            records.push(record);
        }

        let sandbox = Sandbox::new();
        let name = |number: usize| format!("r{number}");
        let input = |number: usize| Input::record(name(number), encode(alphabet, &records[number]));
        let builder = Builder::new(sandbox.path("i"))
            .alphabet(alphabet)
            .threads(1)
            .max_tray_symbols(3 * longest as u64)
            .threshold(rng.choice([0, 16, 128]).unwrap())
            .root_depth(rng.choice([1, 3, 99]).unwrap());
        builder.build((0..16).map(input)).unwrap();
        let mut writer = builder.open_writer().unwrap();
        writer.append((16..20).map(input)).unwrap();
        let removed = [
            rng.usize(..5),
            rng.usize(5..11),
            rng.usize(11..16),
            rng.usize(16..20),
        ];
        writer.remove(removed.map(name)).unwrap();

        let index = Index::open(sandbox.path("i")).unwrap();
        let info = index.info();
        assert!(
            info.trays.len() > 1 && info.log.records > 0,
            "seed {seed}: {info:?}"
        );
        let live = (0..20).filter(|number| !removed.contains(number));
        Self {
            index,
            naive: Naive::new(alphabet, live.map(|number| &records[number][..])),
            rng,
            common,
            rare,
            sources: records,
            _sandbox: sandbox,
        }
    }

    pub fn is_dna(&self) -> bool {
        self.index.alphabet() == Alphabet::Dna
    }

    pub fn strands(&mut self) -> Strands {
        let choices = [
            Strands::Both,
            Strands::Both,
            Strands::Forward,
            Strands::Reverse,
        ];
        choices[self.rng.usize(..if self.is_dna() { 4 } else { 3 })]
    }

    /// A piece of either strand of the text, perhaps across records, with up to `changes` symbols
    /// changed to common ones and up to `oddities` to rare ones.
    pub fn piece(&mut self, length: usize, changes: usize, oddities: usize) -> Vec<u32> {
        let (text, rng) = (self.sources.concat(), &mut self.rng);
        let from = text.iter().skip(rng.usize(..=text.len()));
        let mut piece: Vec<u32> = from.take(length).copied().collect();
        if rng.bool() {
            piece = other_strand(self.index.alphabet(), &piece);
        }
        mutate(&mut piece, rng.usize(..=changes), &self.common, rng);
        mutate(&mut piece, rng.usize(..=oddities), &self.rare, rng);
        piece
    }

    pub fn encode(&self, patterns: &[Vec<u32>]) -> Vec<Vec<u8>> {
        let alphabet = self.index.alphabet();
        patterns
            .iter()
            .map(|pattern| encode(alphabet, pattern))
            .collect()
    }
}

fn mutate(symbols: &mut [u32], changes: usize, choices: &[u32], rng: &mut Rng) {
    for _ in 0..changes.min(symbols.len()) {
        symbols[rng.usize(..symbols.len())] = choices[rng.usize(..choices.len())];
    }
}
