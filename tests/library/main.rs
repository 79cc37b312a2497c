//! The public library against a naive scan, over seeded texts and settings.

#[path = "../common/mod.rs"]
mod common;

use std::ops::ControlFlow;

use common::model::Model;
use common::samples::{ALPHABETS, encode};
use fastrand::Rng;
use suftray::{Alphabet, Builder, Error, Hit, Index, Input, Strand, Strands};

/// An index with random settings, and its model.
struct Case {
    model: Model,
    index: Index,
    rng: Rng,
    label: String,
    _directory: tempfile::TempDir,
}

/// For every alphabet, `seeds` cases. The first and every second one has several tray files.
fn cases(seeds: u64) -> impl Iterator<Item = Case> {
    let of_alphabet = move |alphabet| (0..seeds).map(move |seed| Case::new(alphabet, seed));
    ALPHABETS.into_iter().flat_map(of_alphabet)
}

impl Case {
    fn new(alphabet: Alphabet, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (count, longest) = [(14, 400), (3, 1500), (150, 24), (1, 9)][seed as usize % 4];
        let model = Model::random(alphabet, count, longest, &mut rng);
        let directory = tempfile::tempdir().unwrap();
        let is_split = seed.is_multiple_of(2);
        Builder::new(directory.path())
            .alphabet(alphabet)
            .threshold(rng.choice([0, 0, 9, 128, 5000]).unwrap())
            .root_depth(rng.choice([1, 2, 32]).unwrap())
            .max_tray_symbols(if is_split { 450 } else { 1 << 20 })
            .threads(rng.usize(1..4))
            .build(model.inputs())
            .unwrap();
        let index = Index::open(directory.path()).unwrap();
        assert_eq!(index.info().trays.len() > 1, is_split);
        Self {
            model,
            index,
            rng,
            label: format!("{alphabet}, seed {seed}"),
            _directory: directory,
        }
    }

    /// Patterns, and what the scan finds for each.
    fn questions(&mut self, count: usize, strands: Strands) -> (Vec<Vec<u8>>, Vec<Vec<Place>>) {
        let model = &self.model;
        let question = |pattern: &Vec<u32>| {
            (
                encode(model.alphabet, pattern),
                model.hits(pattern, strands),
            )
        };
        let patterns = model.patterns(count, &mut self.rng);
        patterns.iter().map(question).unzip()
    }
}

type Place = (u64, u64, Strand);

fn places(hits: &[Hit]) -> Vec<Place> {
    (hits.iter().map(|hit| (hit.record, hit.start, hit.strand))).collect()
}

#[test]
fn single_and_batched_searches_find_what_a_scan_finds() {
    for mut case in cases(12) {
        for strands in [Strands::Both, Strands::Forward, Strands::Reverse] {
            let (patterns, expected) = case.questions(80, strands);
            let mut search = case.index.search().strands(strands);
            let counts = search.count_many(&patterns).unwrap();
            let hits = search.locate_many(&patterns).unwrap();
            for (number, (pattern, expected)) in patterns.iter().zip(expected).enumerate() {
                let label = format!("{}, {strands:?}, {pattern:?}", case.label);
                assert_eq!(counts[number], expected.len() as u64, "{label}");
                assert_eq!(places(&hits[number]), expected, "{label}");
                assert_eq!(search.count(pattern).unwrap(), counts[number], "{label}");
                assert_eq!(search.locate(pattern).unwrap(), hits[number], "{label}");
            }
        }
    }
}

#[test]
fn a_batch_that_threads_share_keeps_its_order() {
    for mut case in cases(1) {
        let (patterns, expected) = case.questions(97, Strands::Both);
        let many: Vec<&Vec<u8>> = patterns.iter().cycle().take(20_000).collect();
        let mut search = case.index.search().threads(3).max_hits(4);
        let counts = search.count_many(&many).unwrap();
        let hits = search.locate_many(&many).unwrap();
        assert_eq!((counts.len(), hits.len()), (many.len(), many.len()));
        for ((count, hits), expected) in counts.iter().zip(hits).zip(expected.iter().cycle()) {
            assert_eq!(*count, expected.len() as u64, "{}", case.label);
            assert!(expected.len() > 4 || places(&hits) == *expected);
        }
    }
}

#[test]
fn a_cap_keeps_true_hits_in_order_and_counts_the_patterns_that_it_cut() {
    for mut case in cases(3) {
        let (patterns, expected) = case.questions(60, Strands::Both);
        let cap = case.rng.usize(..6);
        let mut search = case.index.search().max_hits(cap as u64);
        for (hits, all) in search.locate_many(&patterns).unwrap().iter().zip(&expected) {
            let (hits, mut rest) = (places(hits), all.iter());
            assert_eq!(hits.len(), all.len().min(cap), "{}", case.label);
            assert!(hits.iter().all(|hit| rest.any(|known| known == hit)));
        }
        let cut = expected.iter().filter(|all| all.len() > cap).count();
        assert_eq!(search.take_remarks().cut_patterns, cut as u64);
    }
}

#[test]
fn every_range_of_every_record_comes_back_as_it_was_given() {
    for mut case in cases(4) {
        let size = case.model.alphabet.symbol_bytes();
        assert_eq!(case.index.record_count(), case.model.records.len() as u64);
        for (record, (name, bytes)) in case.index.records().zip(case.model.named()) {
            assert_eq!(record.name(), name.as_bytes());
            assert_eq!(case.index.extract(&name, ..).unwrap(), bytes);
            let end = case.rng.usize(..=bytes.len() / size);
            let start = case.rng.usize(..=end);
            let part = case.index.extract(&name, start as u64..end as u64).unwrap();
            assert_eq!(part, bytes[start * size..end * size], "{}", case.label);
            assert!(case.index.extract(&name, ..=record.len()).is_err());
        }
    }
}

#[test]
fn whatever_is_built_passes_a_deep_check() {
    for case in cases(4) {
        case.index.verifier().deep(true).run().expect(&case.label);
    }
}

#[test]
fn a_visitor_that_breaks_gets_no_more_hits() {
    let mut case = Case::new(Alphabet::Dna, 0);
    let (patterns, _) = case.questions(300, Strands::Both);
    let mut visits = 0;
    let visit = |_, _| {
        visits += 1;
        ControlFlow::Break(())
    };
    case.index.search().locate_each(&patterns, visit).unwrap();
    assert_eq!(visits, 1);
}

#[test]
fn a_pattern_that_is_not_over_the_alphabet_is_a_typed_error() {
    for (alphabet, pattern) in [(Alphabet::Dna, "ACE"), (Alphabet::U16, "odd")] {
        let index = Case::new(alphabet, 0).index;
        assert!(matches!(index.count(pattern), Err(Error::Pattern { .. })));
        let located = index.locate_many(&["AC", pattern]);
        assert!(matches!(located, Err(Error::Pattern { .. })));
    }
}

#[test]
fn a_record_that_fasta_could_not_hold_is_refused() {
    let directory = tempfile::tempdir().unwrap();
    let builder = Builder::new(directory.path().join("i")).alphabet(Alphabet::Dna);
    for (name, symbols) in [("", "AC"), ("a b", "AC"), ("a\n", "AC"), ("a", "A C")] {
        let built = builder.build([Input::record(name, symbols)]);
        assert!(matches!(built, Err(Error::Input { .. })), "{name:?}");
    }
}

#[test]
fn bare_records_are_told_apart_as_those_of_a_file_are() {
    let directory = tempfile::tempdir().unwrap();
    let builder = Builder::new(directory.path().join("i"));
    let genome = "GATTACA".repeat(10);
    let refusal = builder
        .build([Input::record("typo", format!("{genome}E"))])
        .unwrap_err();
    assert!(refusal.to_string().contains("'E' is not a dna letter"));

    let peptides = [
        Input::record("short", "GAGA"),
        Input::record("long", "SIINFEKL"),
    ];
    assert_eq!(builder.build(peptides).unwrap().alphabet, Alphabet::Protein);
    let append = |builder: Builder| {
        builder
            .open_writer()?
            .append([Input::record("g", &genome[..])])
    };
    assert!(
        append(builder.clone())
            .unwrap_err()
            .to_string()
            .contains("looks like dna")
    );
    assert_eq!(
        append(builder.alphabet(Alphabet::Protein)).unwrap().symbols,
        70
    );
}

#[test]
fn an_index_is_current_until_any_other_is_in_its_place() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("i");
    let build = |bases| {
        Builder::new(&path)
            .build([Input::record("a", bases)])
            .unwrap()
    };
    build("ACGT");
    let opened = [path.clone(), path.join("000001.tray")].map(|path| Index::open(path).unwrap());
    assert!(opened.iter().all(Index::is_current));
    std::fs::remove_dir_all(&path).unwrap();
    build("ACGA");
    assert!(!opened.iter().any(Index::is_current));
}

/// These are promises too, which a private field could break unnoticed.
const _: () = {
    const fn shared<T: Send + Sync>() {}
    const fn sent<T: Send>() {}
    shared::<(
        Index,
        suftray::Search<'_>,
        suftray::Record<'_>,
        suftray::Verifier<'_>,
    )>();
    shared::<(Builder, suftray::Writer, suftray::Trist, Error)>();
    sent::<Input>();
};
