//! An index as a list of records, searched by scanning.

use fastrand::Rng;
use suftray::{Alphabet, Index, Input, Strand};

#[derive(Clone)]
pub struct Plain {
    pub alphabet: Alphabet,
    pub records: Vec<(String, Vec<u8>)>,
}

impl Plain {
    /// Mostly three symbols, so that patterns recur, and now and then an awkward one.
    pub fn symbols(&self, rng: &mut Rng, length: usize) -> Vec<u8> {
        let letters = |letters: &[u8]| letters.iter().map(|&letter| letter.into()).collect();
        let choice: Vec<u32> = match self.alphabet {
            Alphabet::Dna => letters(b"ACTGacgtNnR-Uu"),
            Alphabet::Protein => letters(b"ALZlMWXx*"),
            _ => vec![0, u32::MAX, 10, 1, 256, 1 << 16, 13, rng.u32(..)],
        };
        let mut draw = |_| {
            let among = if rng.u8(..5) == 0 { choice.len() } else { 3 };
            choice[rng.usize(..among)].to_le_bytes()[..self.alphabet.symbol_bytes()].to_vec()
        };
        (0..length).flat_map(&mut draw).collect()
    }

    pub fn inputs(&self) -> Vec<Input> {
        let input = |(name, symbols): &(String, Vec<u8>)| Input::record(&name[..], &symbols[..]);
        self.records.iter().map(input).collect()
    }

    /// What each byte matches, if anything.
    fn fold(&self, symbols: &[u8]) -> Vec<Option<u8>> {
        let fold = |&byte: &u8| match (self.alphabet, byte.to_ascii_uppercase()) {
            (Alphabet::Dna, b'U') => Some(b'T'),
            (Alphabet::Dna, base) => b"ACGT".contains(&base).then_some(base),
            (Alphabet::Protein, letter) => (!b"X*".contains(&letter)).then_some(letter),
            _ => Some(byte),
        };
        symbols.iter().map(fold).collect()
    }

    fn scan(&self, pattern: &[u8]) -> Vec<(u64, u64, Strand)> {
        let mut strands = vec![(self.fold(pattern), Strand::Forward)];
        if self.alphabet == Alphabet::Dna {
            let complement = |base| b"TGCA"[b"ACGT".iter().position(|&b| b == base).unwrap()];
            let reverse = strands[0].0.iter().rev().map(|base| base.map(complement));
            strands.push((reverse.collect(), Strand::Reverse));
        }
        strands.retain(|(wanted, _)| !wanted.contains(&None));
        let mut hits = Vec::new();
        for (record, (_, symbols)) in (0..).zip(&self.records) {
            let text = self.fold(symbols);
            let windows = text
                .windows(pattern.len())
                .step_by(self.alphabet.symbol_bytes());
            for (start, window) in (0..).zip(windows) {
                let matching = strands.iter().filter(|(wanted, _)| wanted == window);
                hits.extend(matching.map(|&(_, strand)| (record, start, strand)));
            }
        }
        hits
    }

    /// A record with both T and U comes back with T.
    fn as_extracted(&self, symbols: &[u8]) -> Vec<u8> {
        let has_t = self.alphabet == Alphabet::Dna && symbols.iter().any(|s| b"Tt".contains(s));
        let spell = |symbol: &u8| symbol - u8::from(has_t && b"Uu".contains(symbol));
        symbols.iter().map(spell).collect()
    }

    /// Compares every kind of answer, and gives the number of hits among them.
    pub fn check(&self, index: &Index, rng: &mut Rng) -> usize {
        let size = self.alphabet.symbol_bytes();
        let listed: Vec<_> = index
            .records()
            .map(|r| (r.name(), r.len() as usize * size))
            .collect();
        let expected: Vec<_> = self
            .records
            .iter()
            .map(|(n, s)| (n.as_bytes(), s.len()))
            .collect();
        assert_eq!(listed, expected);
        for (name, symbols) in &self.records {
            let whole = self.as_extracted(symbols);
            assert_eq!(index.extract(name, ..).unwrap(), whole);
            let end = rng.usize(..=whole.len() / size);
            let start = rng.usize(..=end);
            let part = index.extract(name, start as u64..end as u64).unwrap();
            assert_eq!(part, whole[start * size..end * size]);
        }
        // Cut from all records joined, so that some patterns span a boundary.
        let mut joined: Vec<u8> = self.records.iter().flat_map(|(_, s)| s.clone()).collect();
        let info = index.info();
        let totals = (
            self.alphabet,
            self.records.len() as u64,
            (joined.len() / size) as u64,
        );
        assert_eq!((info.alphabet, info.records, info.symbols), totals);
        joined.extend(self.symbols(rng, 30));
        let mut cut = |length: usize| {
            &joined[rng.usize(..=joined.len() / size - length) * size..][..length * size]
        };
        let patterns = [1, 1, 2, 2, 3, 3, 4, 5, 6, 9, 14, 25].map(&mut cut);
        let counts = index.count_many(&patterns).unwrap();
        for (pattern, &count) in patterns.iter().zip(&counts) {
            let (expected, most) = (self.scan(pattern), rng.u64(..8));
            let locate = |most| -> Vec<_> {
                let hits = index.search().max_hits(most).locate(pattern).unwrap();
                hits.iter()
                    .map(|hit| (hit.record, hit.start, hit.strand))
                    .collect()
            };
            assert_eq!(
                (count, locate(u64::MAX)),
                (expected.len() as u64, expected.clone())
            );
            let (capped, mut rest) = (locate(most), expected.iter());
            assert_eq!(capped.len() as u64, most.min(count));
            assert!(capped.iter().all(|hit| rest.any(|other| other == hit)));
        }
        counts.iter().sum::<u64>() as usize
    }
}
