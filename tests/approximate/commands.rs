//! What the commands print.

use fastrand::Rng;
use suftray::Index;

use crate::common::sandbox::{Sandbox, table};

const TWO_RECORDS: &str = ">a\nGATTACAGGNTTGATCACAC\n>empty\n>b\nCCTGTAATCA\n";

#[test]
fn locate_prints_mismatches_and_combines_them_with_ambiguity_codes() {
    let sandbox = Sandbox::indexing(TWO_RECORDS);
    let near = [
        "a 0 7 GATTACA 0 +",
        "a 12 19 GATTACA 1 +",
        "b 2 9 GATTACA 0 -",
    ];
    assert_eq!(sandbox.ok("locate i -m 1 GATTACA"), table(&near));
    assert_eq!(
        sandbox.ok("locate i -m 1 GATTACA --strand reverse"),
        table(&near[2..])
    );
    let coded = [
        "a 0 7 GATYACT 1 +",
        "a 12 19 GATYACT 1 +",
        "b 2 9 GATYACT 1 -",
    ];
    assert_eq!(sandbox.ok("locate i --iupac -m 1 GATYACT"), table(&coded));
    assert_eq!(
        sandbox.ok("count i --iupac GATYACA GGNTT"),
        table(&["GATYACA 3", "GGNTT 0"])
    );

    let capped = sandbox.run("locate i -m 1 --max-hits 2 GATTACA");
    assert_eq!(
        capped.warns(&["--max-hits", "1 pattern"]).lines().count(),
        2
    );
}

#[test]
fn a_symbol_that_matches_nothing_costs_a_mismatch_or_earns_a_warning() {
    let sandbox = Sandbox::indexing(TWO_RECORDS);
    assert_eq!(sandbox.ok("count i -m 1 GANTACA"), table(&["GANTACA 2"]));
    sandbox
        .run("count i -m 0 GANTACA")
        .warns(&["1 pattern", "--iupac"]);
    let gapped = sandbox.run("count i --iupac GA-TACA GANTACA");
    assert!(!gapped.stderr.contains("--iupac"));
    assert_eq!(
        gapped.warns(&["1 pattern"]),
        table(&["GA-TACA 0", "GANTACA 2"])
    );
}

#[test]
fn wrong_options_are_refused() {
    let sandbox = Sandbox::indexing(">p\nMKVLEELKQ\n");
    for line in [
        "count i -m 4 ELK",
        "mappability i",
        "mappability i -k 0",
        "smem i",
    ] {
        assert_eq!(sandbox.run(line).status, Some(2), "{line}");
    }
    sandbox.refuses("locate i --iupac ELK", &["protein", "--iupac"]);
    sandbox.refuses(
        "mappability i -k 2 --strand reverse",
        &["no reverse strand"],
    );
    sandbox.refuses("mappability i -k 2 p q", &["no record is named 'q'"]);
}

#[test]
fn smem_prints_matches_and_their_places() {
    let sandbox = Sandbox::indexing(TWO_RECORDS);
    sandbox.write(
        "reads",
        ">one\nGATTACAGNTTGATCAC\n>none\nAAAAAAA\n>two\nGTGTGATC\n",
    );
    let smems = ["one 0 8 2", "one 9 17 1", "two 0 8 1"];
    assert_eq!(sandbox.ok("smem i -f reads -l 6"), table(&smems));
    assert_eq!(sandbox.ok("smem i -f reads"), "");
    let placed = [
        "one 0 8 2 a:+:0,b:-:1",
        "one 9 17 1 a:+:10",
        "two 0 8 1 a:-:12",
    ];
    assert_eq!(
        sandbox.ok("smem i -f reads -l 6 --positions 9"),
        table(&placed)
    );
    let first = sandbox.ok("smem i -f reads -l 6 --positions 1");
    assert_eq!(first, table(&["one 0 8 2 a:+:0", placed[1], placed[2]]));
    let none = sandbox.ok("smem i -f reads -l 6 --positions 0");
    assert_eq!(none, table(&smems).replace('\n', "\t\n"));
}

#[test]
fn smem_counts_in_tokens() {
    let sandbox = Sandbox::new();
    sandbox
        .write("t", [5, 0, 6, 0, 7, 1, 8, 0])
        .ok("build -o i --alphabet u16 t");
    let smems = sandbox.ok(r#"smem i -l 2 --positions 1 "9 6 263 5""#);
    assert_eq!(smems, "9 6 263 5\t1\t3\t1\tt:+:1\n");
}

#[test]
fn mappability_covers_every_position_of_the_records_asked_for() {
    let sandbox = Sandbox::indexing(TWO_RECORDS);
    let a = ["a 0 3 2", "a 3 10 0", "a 10 14 1", "a 14 20 0"];
    let b = ["b 0 3 2", "b 3 4 1", "b 4 10 0"];
    assert_eq!(sandbox.ok("mappability i -k 7"), table(&a) + &table(&b));
    assert_eq!(
        sandbox.ok("mappability i -k 7 b empty a"),
        table(&b) + &table(&a)
    );
    let forward = sandbox.ok("mappability i -k 7 b --strand forward");
    assert_eq!(forward, table(&["b 0 4 1", "b 4 10 0"]));
    assert_eq!(
        sandbox.ok("mappability i -k 99 a a"),
        table(&["a 0 20 0"; 2])
    );
}

#[test]
fn mappability_merges_equal_neighbours_across_the_shares_of_threads() {
    let mut rng = Rng::with_seed(1);
    let unique: String = (0..140_000)
        .map(|_| rng.choice(['A', 'C', 'G', 'T']).unwrap())
        .collect();
    let (gap, copy) = ("N".repeat(1 << 16), &unique[60_000..1 << 16]);
    let sandbox = Sandbox::indexing(format!(
        ">n\n{gap}\n>m\n{gap}\n>u\n{unique}\n>c\n{copy}{}\n",
        "A".repeat(9)
    ));
    let index = Index::open(sandbox.path("i")).unwrap();
    let mut expected = String::new();
    for record in index.records() {
        let (name, mut end) = (String::from_utf8_lossy(record.name()), 0);
        let symbols = index.extract(record.name(), ..).unwrap();
        let mut counts = index
            .count_many(&symbols.windows(30).collect::<Vec<_>>())
            .unwrap();
        counts.resize(symbols.len(), 0);
        for run in counts.chunk_by(|a, b| a == b) {
            end += run.len();
            expected += &format!("{name}\t{}\t{end}\t{}\n", end - run.len(), run[0]);
        }
    }
    for threads in [1, 3] {
        assert_eq!(
            sandbox.ok(&format!("mappability i -k 30 -t {threads}")),
            expected
        );
    }
}
