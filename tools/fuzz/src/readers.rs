//! The readers of sequence files and pattern files. An input's first byte picks the options.

use std::fs;
use std::io::{self, Cursor, Read};
use std::path::Path;

use suftray::internal::{Found, PatternFile, SequenceFile};
use suftray::{Alphabet, Result};

use crate::Target;
use crate::common::packing::saved_forms;
use crate::common::samples::ALPHABETS;

/// Each text in every saved form with the first options, and plain with all the others.
fn seeds(texts: &[&str], options: u8) -> Vec<Vec<u8>> {
    let of_text = |text: &&str| {
        let saved = saved_forms(text).into_iter().map(|form| (0, form));
        let plain = (1..options).map(|option| (option, text.as_bytes().to_vec()));
        Vec::from_iter((saved.chain(plain)).map(|(option, file)| [vec![option], file].concat()))
    };
    texts.iter().flat_map(of_text).collect()
}

const RECORDS: [&str; 3] = [
    "A title\n>a one\nACGTNacgu\n;note\nRY-* .\n\n>\n>b\nACGTACGTACGTACGTACGTACGTACGTACGTACGTAC\n",
    ">p\nMKLVE*\n>q\nFFQPILX\n",
    "@a\nACGT\n+\n@III\n@b x\nAC\nGT\n+b x\n+I\n#I\n",
];

/// What is read from any file must come back the same from the clean FASTA of it.
pub const SEQUENCES: Target = Target {
    seeds: || seeds(&RECORDS, 6),
    run: |input, directory| {
        let Some((option, content)) = input.split_first() else {
            return;
        };
        let path = directory.join("input");
        let declared = usize::from(option % 6).checked_sub(1).map(|n| ALPHABETS[n]);
        if let Ok((alphabet, clean)) = rewrite(&path, content, declared) {
            assert_eq!(rewrite(&path, &clean, Some(alphabet)).unwrap().1, clean);
        }
    },
};

fn rewrite(path: &Path, content: &[u8], alphabet: Option<Alphabet>) -> Result<(Alphabet, Vec<u8>)> {
    fs::write(path, content).unwrap();
    let form = alphabet
        .into_iter()
        .fold(SequenceFile::new(), SequenceFile::alphabet);
    let mut reader = form.open(path)?;
    let mut clean = Vec::new();
    reader.read_all(|found| {
        match found {
            Found::Record {
                name,
                description,
                line,
            } => {
                assert!(!name.is_empty());
                if line.is_some() {
                    // Behind a long comment, an odd header cannot pass for another format's signature.
                    clean.resize(clean.len().max(600), b'#');
                    clean.extend([b"\n>", name, description, b"\n"].concat());
                }
            }
            Found::Symbols(symbols) => {
                assert!(!symbols.is_empty());
                clean.extend(symbols);
            }
        }
        Ok(())
    })?;
    Ok((reader.alphabet(), clean))
}

const LISTS: [&str; 5] = [
    "# sites\nGAATTC\n\n 5'-ACG TTG CA-3' \n",
    "Order 17;;\nName;Sequence (5'-3');Tm\nf;ACG TTG CAA;58,5\n;;\n\"r;\n\"\"\";TTGACCAGG;60\n",
    "gene\tforward\treverse\nx\tACGTTGCA\tGGATCC\n",
    "# tokens\n464 3290 65535\n0 4294967295\n",
    "0x00ff 0d0a\n",
];

/// The patterns must not depend on the sizes of reads and batches.
pub const PATTERNS: Target = Target {
    seeds: || seeds(&[&RECORDS[..], &LISTS].concat(), 8),
    run: |input, _| {
        let Some((option, content)) = input.split_first() else {
            return;
        };
        let form = match usize::from(option % 8) {
            5 => PatternFile::new(Alphabet::Bytes).hex(true),
            6 => PatternFile::new(Alphabet::Dna).columns("1", "2"),
            7 => PatternFile::new(Alphabet::Dna).columns("gene", "reverse"),
            plain => PatternFile::new(ALPHABETS[plain]),
        };
        let whole = read_patterns(&form, content, usize::MAX);
        let trickled = read_patterns(&form, content, usize::from(option / 8) + 1);
        assert_eq!(whole.ok(), trickled.ok());
    },
};

/// Gives at most so many bytes at a time.
struct Trickle(Cursor<Vec<u8>>, usize);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(self.1 as u64).read(buffer)
    }
}

fn read_patterns(form: &PatternFile, content: &[u8], step: usize) -> Result<Vec<[Vec<u8>; 2]>> {
    let mut reader = form.read_from("input", Trickle(Cursor::new(content.to_vec()), step))?;
    let mut patterns = Vec::new();
    while let Some(batch) = reader.next_batch(step)? {
        for (number, pattern) in batch.patterns().enumerate() {
            let name = batch.name(number);
            assert!(!name.iter().any(|byte| b"\t\n\r".contains(byte)));
            patterns.push([name.to_vec(), pattern.to_vec()]);
        }
    }
    Ok(patterns)
}
