use std::path::Path;

use fastrand::Rng;

use super::build::Blueprint;
use super::*;
use crate::alphabet::Alphabet;
use crate::cpu::Avx2;
use crate::event::Observer;
use crate::format::{Directory, FileWriter};
use crate::sort::Plan;
use crate::steps::Steps;
use crate::testing::{Case, Memory, common_prefix};

fn tray_file(case: &Case, settings: TraySettings, plan: &Plan) -> (Directory, Vec<u8>) {
    let (text, mut file) = (case.text(), Vec::new());
    let blueprint = Blueprint::new(&text, settings);
    let mut writer = FileWriter::new(&mut file, &Memory, |section| {
        blueprint.section_bytes(section)
    });
    let shape = blueprint
        .write(plan, &mut writer, &Memory, &Observer::default())
        .unwrap();
    writer.finish(shape).unwrap();
    (
        Directory::parse(Path::new("tray"), &file, file.len() as u64).unwrap(),
        file,
    )
}

fn roomy_plan() -> Plan {
    Plan::new(10_000, 1, 1 << 30)
}

fn random_settings(rng: &mut Rng) -> TraySettings {
    TraySettings {
        threshold: [0, 0, 7, 32, 128, 5000][rng.usize(..6)],
        root_depth: [1, 2, 3, 99][rng.usize(..4)],
    }
}

/// Substrings of the whole text, also across records, some changed, from one symbol to too long.
fn random_patterns(rng: &mut Rng, case: &Case) -> Vec<Vec<u32>> {
    let whole = case.records.concat();
    let any = |rng: &mut Rng| case.symbols[rng.usize(..case.symbols.len())];
    let mut patterns = vec![[&whole[..], &[any(rng)]].concat()];
    for _ in 0..300 {
        let longest = [2, 6, 24, 100, 700][rng.usize(..5)];
        let start = rng.usize(..=whole.len());
        let mut pattern: Vec<u32> = whole[start..]
            .iter()
            .take(rng.usize(1..=longest))
            .copied()
            .collect();
        match rng.u8(..5) {
            0 if !pattern.is_empty() => *rng.choice(&mut pattern).unwrap() = any(rng),
            1 => pattern.push(any(rng)),
            _ if pattern.is_empty() => pattern.push(any(rng)),
            _ => {}
        }
        patterns.push(pattern);
    }
    patterns
}

fn pack(case: &Case, tray: &Tray<'_>, patterns: &[Vec<u32>], vectors: Option<Avx2>) -> Queries {
    let mut queries = Queries::default();
    for pattern in patterns.iter().map(|pattern| case.encode(pattern)) {
        match case.alphabet {
            Alphabet::Dna => queries.push_bases(&pattern, vectors),
            other => queries.push_symbols(&pattern, other, &tray.records.renaming),
        };
    }
    queries
}

#[test]
fn every_path_finds_what_a_naive_scan_finds() {
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let case = Case::random(&mut rng, 3000);
        let settings = random_settings(&mut rng);
        let (directory, file) = tray_file(&case, settings, &roomy_plan());
        let tray = Tray::new(Path::new("tray"), &directory, &file).unwrap();
        let patterns = random_patterns(&mut rng, &case);
        let suffixes = case.sorted_suffixes();
        let scan = |pattern: &Vec<u32>| {
            let matching = suffixes.iter().filter(|(suffix, _)| {
                suffix.first() == pattern.first() && suffix.starts_with(pattern)
            });
            matching.map(|(_, position)| *position).collect::<Vec<_>>()
        };
        let expected: Vec<_> = patterns.iter().map(scan).collect();

        for vectors in [None, Avx2::detect()] {
            let queries = pack(&case, &tray, &patterns, vectors);
            let mut batched = Vec::new();
            Batch::default().find(&tray, &queries, vectors, &mut batched);
            for (index, ranks) in batched.into_iter().enumerate() {
                let context = (seed, settings, vectors, &patterns[index]);
                let single = Batch::find_one(&tray, &queries, index, vectors, &mut ());
                assert_eq!(single, ranks, "{context:?}");
                let found: Vec<u32> = ranks
                    .map(|rank| tray.suffix_array[rank as usize].get())
                    .collect();
                assert_eq!(found, expected[index], "{context:?}");
            }
        }
    }
}

#[test]
fn a_tray_file_does_not_depend_on_threads_or_memory() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let (case, settings) = (Case::random(&mut rng, 3000), random_settings(&mut rng));
        let tight = Plan {
            memory: 0,
            threads: 3,
            period: 64,
            bucket_bits: 7,
            piece_suffixes: 50,
            pass_suffixes: 400,
        };
        assert!(
            tray_file(&case, settings, &tight).1 == tray_file(&case, settings, &roomy_plan()).1,
            "seed {seed}"
        );
    }
}

/// Counts the σ-nodes and the branching ones at and below the suffix tree node with these leaves.
fn brute_force_nodes(leaves: &[&[u32]], threshold: usize) -> (u32, u32) {
    let (mut sigma_nodes, mut branching_nodes) = (0, 0);
    let mut pending = Vec::from_iter(Some(leaves).filter(|leaves| leaves.len() >= threshold));
    while let Some(leaves) = pending.pop() {
        let depth = common_prefix(leaves[0], leaves[leaves.len() - 1]);
        // Each suffix has a terminator of its own, so one that ends here is a child by itself.
        let children = leaves.chunk_by(|a, b| a.len() > depth && a.get(depth) == b.get(depth));
        let before = pending.len();
        pending.extend(children.filter(|child| child.len() >= threshold));
        sigma_nodes += 1;
        branching_nodes += u32::from(pending.len() - before >= 2);
    }
    (sigma_nodes, branching_nodes)
}

#[test]
fn with_the_papers_settings_the_nodes_are_those_of_the_suffix_tree() {
    let mut branching_seen = 0;
    for seed in 0..300 {
        let case = Case::random(&mut Rng::with_seed(seed), 3000);
        let paper = TraySettings {
            threshold: 0,
            root_depth: 1,
        };
        let (directory, file) = tray_file(&case, paper, &roomy_plan());
        let geometry = Tray::new(Path::new("tray"), &directory, &file)
            .unwrap()
            .geometry;
        let (shape, threshold) = (directory.header.shape, geometry.threshold as usize);
        assert_eq!(threshold, case.text().alphabet_size().max(2));

        let leaves: Vec<&[u32]> = case
            .sorted_suffixes()
            .into_iter()
            .map(|(suffix, _)| suffix)
            .collect();
        let below_root = leaves
            .chunk_by(|a, b| a[0] == b[0])
            .map(|child| brute_force_nodes(child, threshold));
        let expected = below_root.fold((0, 0), |sum, nodes| (sum.0 + nodes.0, sum.1 + nodes.1));
        assert_eq!(
            (shape.sigma_nodes.get(), shape.branching_nodes.get()),
            expected,
            "seed {seed}"
        );
        // Lemmas 2, 1 and 3.
        let input = case.records.concat().len() + case.records.len();
        assert!(file.len() <= 4096 * 10 + 100 * input, "seed {seed}");
        assert!(
            expected.1 as usize <= leaves.len() / threshold,
            "seed {seed}"
        );
        assert!(
            shape.largest_interval.get() as usize <= geometry.radix * threshold,
            "seed {seed}"
        );
        branching_seen += expected.1;
    }
    assert!(branching_seen > 1000);
}

/// Theorem 1, with the c of the manual.
#[test]
fn a_search_takes_at_most_seven_times_m_plus_log_sigma_steps() {
    let mut large_intervals = 0;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let case = Case::random(&mut rng, [100, 100_000][seed as usize % 2]);
        let settings = TraySettings {
            threshold: [0, 64, 128][rng.usize(..3)],
            ..random_settings(&mut rng)
        };
        let (directory, file) = tray_file(&case, settings, &roomy_plan());
        let tray = Tray::new(Path::new("tray"), &directory, &file).unwrap();
        large_intervals += u32::from(directory.header.shape.largest_interval.get() > 1000);
        let patterns = random_patterns(&mut rng, &case);
        let queries = pack(&case, &tray, &patterns, None);
        for (index, pattern) in patterns.iter().enumerate() {
            let mut steps = Steps::default();
            Batch::find_one(&tray, &queries, index, None, &mut steps);
            let bound = 7 * (pattern.len() + tray.text.width.bits());
            assert!(
                steps.total() <= bound as u64,
                "seed {seed}: {steps:?} for {pattern:?}"
            );
        }
    }
    assert!(large_intervals > 0);
}
