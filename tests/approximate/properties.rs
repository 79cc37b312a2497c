//! Each search against its naive version.

use suftray::Hit;

use crate::corpus::Corpus;
use crate::naive::Place;

const SEEDS: u64 = 42;

fn places(hits: &[Hit]) -> Vec<Place> {
    let place = |hit: &Hit| (hit.record, hit.start, hit.strand, hit.mismatches);
    hits.iter().map(place).collect()
}

/// Checks counts, hits and capped hits.
fn check_hits(corpus: &mut Corpus, patterns: &[Vec<u32>], (iupac, most): (bool, u8), seed: u64) {
    let (strands, encoded) = (corpus.strands(), corpus.encode(patterns));
    let cap = corpus.rng.choice([0, 1, 2, 5, 40]).unwrap();
    let new_search = || {
        corpus
            .index
            .search()
            .strands(strands)
            .iupac(iupac)
            .mismatches(most)
    };
    let (mut search, mut capped) = (new_search(), new_search().max_hits(cap));
    let counts = capped.count_many(&encoded).unwrap();
    let (all, some) = (
        search.locate_many(&encoded).unwrap(),
        capped.locate_many(&encoded).unwrap(),
    );
    let cut = counts.iter().filter(|&&count| count > cap).count();
    assert_eq!(
        capped.take_remarks().cut_patterns,
        cut as u64,
        "seed {seed}"
    );
    for (number, pattern) in patterns.iter().enumerate() {
        let case = format!("seed {seed}, {most} mismatches, {strands:?}, {pattern:?}");
        let expected = corpus.naive.hits(pattern, strands, iupac, most);
        assert_eq!(places(&all[number]), expected, "{case}");
        assert_eq!(counts[number], expected.len() as u64, "{case}");

        let some = places(&some[number]);
        assert_eq!(some.len(), expected.len().min(cap as usize), "{case}");
        assert!(some.is_sorted_by(|a, b| a < b), "{case}");
        assert!(
            some.iter().all(|hit| expected.binary_search(hit).is_ok()),
            "{case}"
        );
        let alone = capped.locate(&encoded[number]).unwrap();
        assert_eq!(
            places(&alone),
            some,
            "{case}: the batch must not choose the hits"
        );
    }
}

fn pattern_length(corpus: &mut Corpus) -> usize {
    let lengths = corpus
        .rng
        .choice([1..8, 8..16, 8..16, 16..40, 40..200])
        .unwrap();
    corpus.rng.usize(lengths)
}

#[test]
fn mismatches_give_the_hits_of_a_scan() {
    for seed in 0..SEEDS {
        let mut corpus = Corpus::new(seed);
        for most in 1..=3 {
            let piece = |number: usize| {
                let length = pattern_length(&mut corpus);
                corpus.piece(length, usize::from(most) + 1, number % 3)
            };
            let patterns: Vec<_> = (0..12).map(piece).collect();
            check_hits(&mut corpus, &patterns, (false, most), seed);
        }
    }
}

#[test]
fn ambiguity_codes_give_the_hits_of_a_scan() {
    for seed in (0..SEEDS).step_by(2) {
        let mut corpus = Corpus::new(seed);
        for most in 0..=3 {
            let primer = |_| {
                let length = pattern_length(&mut corpus);
                let mut primer = corpus.piece(length, most.into(), 1);
                let one_in = corpus.rng.choice([1, 3, 10]).unwrap();
                for symbol in &mut primer {
                    let codes = match *symbol as u8 {
                        _ if corpus.rng.u8(..one_in) > 0 => continue,
                        b'A' => b"RWMDHVNn",
                        b'C' => b"YSMBHVNs",
                        b'G' => b"RSKBDVNb",
                        _ => b"YWKBDHNy",
                    };
                    *symbol = codes[corpus.rng.usize(..8)].into();
                }
                primer
            };
            let patterns: Vec<_> = (0..10).map(primer).collect();
            check_hits(&mut corpus, &patterns, (true, most), seed);
        }
    }
}

#[test]
fn smems_are_the_matches_that_no_other_contains() {
    for seed in 0..SEEDS {
        let mut corpus = Corpus::new(seed);
        for min_length in [seed as usize % 5, 8, 19] {
            let chimera = |_| [corpus.piece(70, 3, 1), corpus.piece(seed as usize, 1, 0)].concat();
            let reads: Vec<_> = (0..5).map(chimera).chain([vec![]]).collect();
            let strands = corpus.strands();
            let mut search = corpus.index.search().strands(strands);
            let found = search
                .smems_many(&corpus.encode(&reads), min_length)
                .unwrap();
            for (read, smems) in reads.iter().zip(found) {
                let smems: Vec<_> = smems
                    .iter()
                    .map(|smem| (smem.start, smem.end, smem.count))
                    .collect();
                let expected = corpus.naive.smems(read, strands, min_length);
                assert_eq!(
                    smems, expected,
                    "seed {seed}, at least {min_length}, {strands:?}, {read:?}"
                );
            }
        }
    }
}

#[test]
fn mappability_is_the_count_of_each_kmer() {
    for seed in 0..SEEDS {
        let mut corpus = Corpus::new(seed);
        for lengths in [1..12, 12..40, 40..120] {
            let (k, strands) = (corpus.rng.usize(lengths), corpus.strands());
            let case = format!("seed {seed}, k = {k}, {strands:?}");
            let expected = corpus.naive.mappability(strands, k);
            let mut search = corpus.index.search().strands(strands);
            let whole = corpus
                .index
                .records()
                .map(|record| (record, 0..record.len()));
            let regions: Vec<_> = whole.collect();
            assert_eq!(
                search.mappability_many(&regions, k).unwrap(),
                expected,
                "{case}"
            );

            let (&(record, _), expected) = regions.iter().zip(expected).nth(k % 16).unwrap();
            let end = corpus.rng.usize(..=expected.len());
            let start = corpus.rng.usize(..=end);
            let part = search.mappability(record, start as u64..end as u64, k);
            assert_eq!(part.unwrap(), expected[start..end], "{case}");
        }
    }
}

#[test]
fn threads_and_the_size_of_a_call_change_no_answer() {
    let mut corpus = Corpus::new(4);
    let pieces: Vec<_> = (0..90)
        .map(|length| corpus.piece(12 + length / 2, 2, 1))
        .collect();
    let few = corpus.encode(&pieces);
    let many: Vec<_> = few.iter().cycle().take(50 * few.len()).collect();
    fn repeated<T: Clone>(answers: &[T]) -> Vec<T> {
        vec![answers; 50].concat()
    }
    for threads in [1, 3] {
        let mut search = corpus.index.search().threads(threads);
        let smems = search.smems_many(&few, 9).unwrap();
        assert_eq!(search.smems_many(&many, 9).unwrap(), repeated(&smems));

        let regions: Vec<_> = corpus
            .index
            .records()
            .map(|record| (record, 0..record.len()))
            .collect();
        let counts = search.mappability_many(&regions, 20).unwrap();
        assert_eq!(
            search.mappability_many(&repeated(&regions), 20).unwrap(),
            repeated(&counts)
        );

        let mut search = search.mismatches(2).max_hits(3);
        let hits = search.locate_many(&few).unwrap();
        let cut = search.take_remarks().cut_patterns;
        assert_eq!(search.locate_many(&many).unwrap(), repeated(&hits));
        assert!(cut > 0 && search.take_remarks().cut_patterns == 50 * cut);
    }
}
