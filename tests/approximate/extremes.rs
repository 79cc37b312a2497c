//! Requests that make no sense, and trays that make none.

use std::fs;
use std::ops::ControlFlow;

use fastrand::Rng;
use suftray::{Alphabet, Error, Index, Result, Strands};

use crate::common::samples::Sample;
use crate::common::sandbox::Sandbox;
use crate::common::seal;
use crate::corpus::Corpus;

#[track_caller]
fn assert_invalid<T>(outcome: Result<T>, words: &str) {
    assert!(matches!(&outcome.err(), Some(Error::Invalid { cause, .. }) if cause.contains(words)));
}

#[test]
fn senseless_requests_are_errors() {
    let (dna, protein) = (Corpus::new(0), Corpus::new(1));
    let (search, record) = (|| dna.index.search(), dna.index.record(0).unwrap());
    assert_invalid(search().mismatches(4).count("ACGTACGT"), "0 to 3");
    assert_invalid(protein.index.search().iupac(true).locate("ELK"), "protein");
    assert_invalid(search().mismatches(1).smems("ACGT", 1), "no mismatches");
    assert_invalid(search().iupac(true).mappability(record, 0..0, 5), "IUPAC");
    assert_invalid(search().mappability(record, 0..0, 0), "at least 1");
    assert_invalid(search().mappability(record, 0..u64::MAX, 5), "not within");
    assert_invalid(
        search().mappability(record, record.len() + 1..record.len(), 5),
        "not within",
    );
}

#[test]
fn a_foreign_character_or_half_a_token_is_an_error() {
    for (seed, alphabet, pattern) in [
        (0, Alphabet::Dna, "ACGE"),
        (1, Alphabet::Protein, "EL1"),
        (5, Alphabet::U16, "\0\0\0"),
    ] {
        let corpus = Corpus::new(seed);
        assert_eq!(corpus.index.alphabet(), alphabet);
        let smems = corpus.index.search().smems(pattern, 19);
        assert!(matches!(smems, Err(Error::Pattern { .. })));
        let count = corpus.index.search().mismatches(1).count(pattern);
        assert!(matches!(count, Err(Error::Pattern { .. })));
    }
}

#[test]
fn what_cannot_match_has_no_hits() {
    let corpus = Corpus::new(1);
    let (record, read) = (
        corpus.index.record(0).unwrap(),
        corpus.index.extract("r10", ..),
    );
    let mut search = corpus.index.search();
    assert_eq!(search.smems("ELKELK", usize::MAX).unwrap(), []);
    assert_eq!(search.mappability(record, 0..1, usize::MAX).unwrap(), [0]);
    assert_eq!(search.mismatches(3).count("").unwrap(), 0);

    let mut search = corpus.index.search().strands(Strands::Reverse);
    assert_eq!(search.smems(read.unwrap(), 1).unwrap(), []);
    assert_eq!(search.mismatches(3).count("ELK").unwrap(), 0);
}

#[test]
fn a_visitor_that_breaks_is_not_called_again() {
    let corpus = Corpus::new(6);
    let longest = corpus.index.records().max_by_key(|record| record.len());
    let seeded = corpus.index.extract(longest.unwrap().name(), ..20).unwrap();
    for pattern in [&b"NNN"[..], &seeded] {
        let (mut search, mut calls) = (corpus.index.search().iupac(true).mismatches(1), 0);
        let visit = |_, _| {
            calls += 1;
            ControlFlow::Break(())
        };
        search.locate_each(&[pattern; 600], visit).unwrap();
        assert_eq!(calls, 1);
    }
}

/// Any answer or error will do.
fn search_everything(index: &Index, patterns: &[Vec<u8>], mismatches: u8) {
    let mut search = index.search();
    let _ = search.smems_many(patterns, 3);
    for record in index.records() {
        let _ = search.mappability(record, 0..record.len(), 1 + 9 * usize::from(mismatches));
    }
    let mut search = search
        .iupac(index.alphabet() == Alphabet::Dna)
        .mismatches(mismatches);
    let _ = search.locate_each(patterns, |_, hit| {
        assert!(index.record(hit.record).is_some());
        ControlFlow::Continue(())
    });
}

#[test]
fn no_content_of_a_tray_causes_a_crash() {
    let mut rng = Rng::with_seed(1);
    for sample in Sample::all() {
        let (sandbox, patterns) = (Sandbox::new(), sample.patterns());
        let sound = fs::read(sample.build(&sandbox.path("i"))).unwrap();
        let first_section = seal::table(&sound).end;
        for round in 0..400 {
            let mut file = sound.clone();
            for _ in 0..rng.usize(1..30) {
                let at = rng.usize(first_section..file.len() - 4) & !3;
                let any = rng.u32(..);
                let value = rng
                    .choice([0, u32::MAX, any, any % 600, any % 600])
                    .unwrap();
                file[at..at + 4].copy_from_slice(&value.to_le_bytes());
            }
            sandbox.write("damaged.tray", file);
            if let Ok(index) = Index::open(sandbox.path("damaged.tray")) {
                search_everything(&index, &patterns, (round % 4) as u8);
            }
        }
    }
}
