//! `info`.

use serde_json::json;

use crate::GENOME;
use crate::common::sandbox::Sandbox;

#[test]
fn the_summary_gives_the_alphabet_and_the_totals() {
    let summary = Sandbox::indexing(GENOME).ok("info i");
    let words: Vec<&str> = summary.split_whitespace().collect();
    for fact in [["alphabet", "dna"], ["records", "2"], ["symbols", "28"]] {
        assert!(words.windows(2).any(|pair| pair == fact), "{summary}");
    }
}

#[test]
fn json_describes_the_index_its_log_and_its_tray_files() {
    let sandbox = Sandbox::indexing(GENOME);
    sandbox.pipe(">c\nACG\n", "append i -").ok();
    let size = |file| sandbox.read(file).len();
    let info = sandbox.info("i");
    for (pointer, expected) in [
        ("/format_version", json!(suftray::FORMAT_VERSION)),
        ("/alphabet", json!("dna")),
        ("/records", json!(3)),
        ("/symbols", json!(31)),
        (
            "/bytes",
            json!(size("i/000001.tray") + size("i/000002.log")),
        ),
        ("/log/records", json!(1)),
        ("/log/symbols", json!(3)),
        ("/log/branching_nodes", json!(0)),
        ("/trays/0/file", json!("000001.tray")),
        ("/trays/0/records", json!(2)),
        ("/trays/0/symbols", json!(28)),
        ("/trays/0/bytes", json!(size("i/000001.tray"))),
        ("/trays/0/alphabet_size", json!(4)),
        ("/trays/0/sections/0/name", json!("alphabet")),
    ] {
        assert_eq!(info.pointer(pointer), Some(&expected), "{pointer}");
    }
}

#[test]
fn json_counts_the_nodes_of_the_suffix_tree() {
    // With τ = 2, the σ-nodes below the root are a, aa, aaba, ab, aba, b and ba; a branches.
    let sandbox = Sandbox::new();
    let build = "build -o i --alphabet bytes --threshold 0 --root-depth 1 -";
    sandbox.pipe("aaabaababb", build).ok();
    let tray = &sandbox.info("i")["trays"][0];
    assert_eq!(tray["threshold"], 2);
    assert_eq!(tray["sigma_nodes"], 7);
    assert_eq!(tray["branching_nodes"], 1);
    assert!((1..=4).contains(&tray["largest_interval"].as_u64().unwrap()));
}
