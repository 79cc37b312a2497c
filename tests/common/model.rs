//! Random collections of records, and the naive scan that says what an index must answer.

use fastrand::Rng;
use suftray::{Alphabet, Input, Strand, Strands};

use super::samples::encode;
use super::sandbox::Sandbox;

/// Records `r0`, `r1` and so on, of letters or token values.
pub struct Model {
    pub alphabet: Alphabet,
    pub records: Vec<Vec<u32>>,
}

/// Common symbols first, so that a short prefix makes a repetitive text.
fn symbols(alphabet: Alphabet) -> Vec<u32> {
    let letters = |letters: &str| letters.bytes().map(u32::from).collect();
    match alphabet {
        Alphabet::Dna => letters("ATCGacgtACGTACGTACGTNnRy-*"),
        Alphabet::Protein => letters("ELKMACDFGHINPQRSTVWYBZUOJelkX*x"),
        Alphabet::Bytes => (0..256).map(|byte| byte * 255 % 256).collect(),
        Alphabet::U16 => [0, 0xffff].into_iter().chain(250..550).collect(),
        _ => (0..300u32).map(|step| step.pow(3).wrapping_neg()).collect(),
    }
}

impl Model {
    /// Random, periodic, empty and identical records, of up to `longest` symbols.
    pub fn random(alphabet: Alphabet, count: usize, longest: usize, rng: &mut Rng) -> Self {
        let all = symbols(alphabet);
        let mut records: Vec<Vec<u32>> = Vec::new();
        for _ in 0..count {
            let used = rng.choice([1, 2, 4, all.len(), all.len()]).unwrap();
            let period = rng.choice([1, 2, 7, longest, longest]).unwrap();
            let unit: Vec<u32> = (0..period).map(|_| all[rng.usize(..used)]).collect();
            let length = rng.usize(..=longest);
            records.push(match rng.u8(..8) {
                0 => Vec::new(),
                1 if !records.is_empty() => rng.choice(&records).unwrap().clone(),
                _ => unit.into_iter().cycle().take(length).collect(),
            });
        }
        Self { alphabet, records }
    }

    /// Pieces of the text, some across records, too long, mirrored or with one symbol changed.
    pub fn patterns(&self, count: usize, rng: &mut Rng) -> Vec<Vec<u32>> {
        let all = symbols(self.alphabet);
        let text = [&self.records.concat()[..], &all[..3]].concat();
        let piece = |_| {
            let (start, longest) = (rng.usize(..text.len()), rng.choice([4, 20, 70, 900]));
            let end = text.len().min(start + rng.usize(1..longest.unwrap()));
            let mut pattern = text[start..end].to_vec();
            match rng.u8(..5) {
                0 => pattern[rng.usize(..end - start)] = *rng.choice(&all).unwrap(),
                1 => pattern = mirror(&pattern),
                _ => {}
            }
            pattern
        };
        let is_sound = |pattern: &Vec<u32>| pattern.iter().all(|symbol| all.contains(symbol));
        (0..).map(piece).filter(is_sound).take(count).collect()
    }

    /// What a symbol matches, if anything.
    fn meaning(&self, symbol: u32) -> Option<u32> {
        let capital = (symbol as u8).to_ascii_uppercase();
        match self.alphabet {
            Alphabet::Dna => b"ACGT".contains(&capital).then_some(capital.into()),
            Alphabet::Protein => (!b"X*".contains(&capital)).then_some(capital.into()),
            _ => Some(symbol),
        }
    }

    /// Record, start and strand of each hit, in order.
    pub fn hits(&self, pattern: &[u32], strands: Strands) -> Vec<(u64, u64, Strand)> {
        let mut wanted = Vec::new();
        if strands != Strands::Reverse {
            wanted.push((Strand::Forward, pattern.to_vec()));
        }
        if strands != Strands::Forward && self.alphabet == Alphabet::Dna {
            wanted.push((Strand::Reverse, mirror(pattern)));
        }
        let same = |(&a, &b)| self.meaning(a).is_some_and(|a| Some(a) == self.meaning(b));
        let mut hits = Vec::new();
        for (record, symbols) in (0..).zip(&self.records) {
            for (start, window) in (0..).zip(symbols.windows(pattern.len())) {
                let found = (wanted.iter()).filter(|(_, spelt)| window.iter().zip(spelt).all(same));
                hits.extend(found.map(|(strand, _)| (record, start, *strand)));
            }
        }
        hits
    }

    /// Each record's name and bytes.
    pub fn named(&self) -> impl Iterator<Item = (String, Vec<u8>)> {
        let records = self.records.iter().enumerate();
        records.map(|(number, symbols)| (format!("r{number}"), encode(self.alphabet, symbols)))
    }

    pub fn inputs(&self) -> impl Iterator<Item = Input> {
        self.named().map(|(name, bytes)| Input::record(name, bytes))
    }

    pub fn has_letters(&self) -> bool {
        matches!(self.alphabet, Alphabet::Dna | Alphabet::Protein)
    }

    /// Each record as a file that `build` reads and `extract` writes.
    pub fn files(&self) -> impl Iterator<Item = (String, Vec<u8>)> {
        self.named().map(|(name, bytes)| {
            if !self.has_letters() {
                return (name, bytes);
            }
            let lines = bytes.chunks(60).flat_map(|line| [line, b"\n"].concat());
            let fasta = format!(">{name}\n").bytes().chain(lines).collect();
            (name, fasta)
        })
    }

    /// Writes the files, and gives the arguments with which `build` reads them.
    pub fn write(&self, sandbox: &Sandbox) -> String {
        let start = format!("--alphabet {}", self.alphabet);
        self.files().fold(start, |arguments, (name, content)| {
            sandbox.write(&name, content);
            arguments + " " + &name
        })
    }

    /// A pattern as it is typed; bytes need `--hex`.
    pub fn typed(&self, pattern: &[u32]) -> String {
        let spell = |symbol: &u32| match self.alphabet {
            Alphabet::Bytes => format!("{symbol:02x}"),
            Alphabet::U16 | Alphabet::U32 => format!("{symbol} "),
            _ => char::from(*symbol as u8).into(),
        };
        pattern.iter().map(spell).collect::<String>().trim().into()
    }
}

/// The reverse complement, where only bases have a complement.
fn mirror(pattern: &[u32]) -> Vec<u32> {
    const BASES: &[u8; 8] = b"ACGTacgt";
    let complement = |&symbol: &u32| {
        let place = BASES.iter().position(|&base| u32::from(base) == symbol);
        place.map_or(symbol, |place| BASES[place ^ 3].into())
    };
    pattern.iter().rev().map(complement).collect()
}
