use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;
use crate::Alphabet::{Bytes, Dna, Protein, U16};

/// Whatever means something to one of the parsers.
#[rustfmt::skip]
const FRAGMENTS: &[&[u8]] = &[
    b"\n", b"\n", b"\n", b"\r", b"\r\n", b">", b"@", b"+", b"#", b";", b",", b"\t", b" ", b"\"",
    b"A", b"ACGT", b"ACGTACGTACGTACGTN", b"MKLVE", b"5'-", b"-3'", b"12", b"name", b"sequence",
    b">a\nACGT\n", b"@a\nAC\n+\nII\n", b"\n+\n", b"p1,ACGT\n",
    b"\xef\xbb\xbf", b"\xff\xfe", b"\xc2\xa0", b"\xe2", b"\x0c", b"\x1f",
];

fn read_sizes() -> impl Strategy<Value = Vec<usize>> {
    (vec(0..40usize, 0..5), 1..40usize).prop_map(|(sizes, last)| [sizes, vec![last]].concat())
}

fn write_records(
    records: &[(String, String)],
    fastq: bool,
    width: usize,
    line_end: &str,
) -> String {
    let wrap = |text: &str| {
        let lines = text.as_bytes().chunks(width).map(String::from_utf8_lossy);
        lines.map(|line| format!("{line}\n")).collect::<String>()
    };
    let write = |(name, symbols): &(String, String)| {
        if fastq {
            let quality: String = "@+#>I".chars().cycle().take(symbols.len()).collect();
            format!("@{name}\n{}+\n{}", wrap(symbols), wrap(&quality))
        } else {
            format!(">{name} note\n{}", wrap(symbols))
        }
    };
    records
        .iter()
        .map(write)
        .collect::<String>()
        .replace('\n', line_end)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn records_come_back_however_they_are_saved_and_delivered(
        records in vec(("[!-~]{1,20}", "[ACGTacgtNRu*-]{0,70}"), 1..6),
        fastq: bool,
        width in 1..90usize,
        line_end in select(&["\n", "\r\n", "\r", " \n\n"][..]),
        saving in 0..3,
        sizes in read_sizes(),
    ) {
        let text = write_records(&records, fastq, width, line_end);
        let bytes = match saving {
            0 => text.into_bytes(),
            1 => utf16(&text, u16::to_le_bytes),
            _ => gzip(text),
        };
        let expected = records.into_iter().map(|(name, symbols)| (name.into(), symbols.into()));
        let expected = Outcome { result: Ok(expected.collect()), warnings: Vec::new() };
        prop_assert_eq!(&read_sequences(source(chopped(&bytes, &sizes)), Expect::Auto), &expected);
        prop_assert_eq!(&read_patterns(&PatternFile::new(Dna), chopped(&bytes, &sizes)), &expected);
    }

    /// Results, warnings and errors alike. The long start carries the rest past what is read
    /// ahead on opening, so that the fast paths and the general ones meet the same text.
    #[test]
    fn any_bytes_give_one_outcome_however_they_are_delivered(
        start in select(&["", ">a\nAC\n", "@a\nAC\n+\nII\n", "name,seq\n"][..]),
        padded: bool,
        fragments in vec(select(FRAGMENTS), 0..25),
        sizes in read_sizes(),
    ) {
        let start = if padded { start.repeat(100) } else { start.to_owned() };
        let bytes = [start.as_bytes(), &fragments.concat()].concat();
        for expect in [Expect::Auto, Expect::Declared(Dna), Expect::Declared(Protein)] {
            let outcome = read_sequences(source(chopped(&bytes, &sizes)), expect);
            prop_assert_eq!(outcome, sequences_as(expect, &bytes));
        }
        let files = [Dna, Protein, Bytes, U16].map(PatternFile::new);
        let hex = PatternFile::new(Bytes).hex(true);
        let columns = PatternFile::new(Dna).columns("name", "2");
        for file in files.iter().chain([&hex, &columns]) {
            let outcome = read_patterns(file, chopped(&bytes, &sizes));
            prop_assert_eq!(outcome, patterns_as(file, &bytes));
        }
    }
}
