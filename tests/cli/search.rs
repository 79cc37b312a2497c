//! `count` and `locate`: what a match is, and how it is reported.

use crate::GENOME;
use crate::common::sandbox::{Sandbox, table};

#[test]
fn hits_come_by_pattern_then_record_order_then_start_then_strand() {
    let hits = Sandbox::indexing(GENOME).ok("locate i gaattc CCCCC AGC");
    let expected = [
        "b 2 8 gaattc 0 +",
        "b 2 8 gaattc 0 -",
        "z 0 3 AGC 0 +",
        "z 1 4 AGC 0 -",
        "z 6 9 AGC 0 +",
        "z 7 10 AGC 0 -",
        "b 12 15 AGC 0 -",
    ];
    assert_eq!(hits, table(&expected));
}

#[test]
fn no_hits_is_a_success_and_count_has_a_line_for_every_pattern() {
    let sandbox = Sandbox::indexing(GENOME);
    assert_eq!(sandbox.ok("locate i CCCCC"), "");
    let counts = sandbox.ok("count i CCCCC AGC CCCCC");
    assert_eq!(counts, table(&["CCCCC 0", "AGC 5", "CCCCC 0"]));
}

#[test]
fn arguments_come_first_and_then_each_file() {
    let sandbox = Sandbox::indexing(GENOME);
    sandbox.write("first", ">eco RI\nGAATTC\n");
    let counts = sandbox.pipe("tacc\n", "count i -f first --file - AGC").ok();
    assert_eq!(counts, table(&["AGC 5", "eco 2", "tacc 1"]));
}

#[test]
fn only_bases_match_in_dna_and_one_warning_counts_the_other_patterns() {
    for letter in "RYSWKMBDHVNXn-.*".chars() {
        let sandbox = Sandbox::indexing(format!(">a\nAC{letter}CA\n"));
        let ran = sandbox.run(&format!("count i CC CAC CCC CGC CTC C{letter}C C{letter}"));
        let counts = ran.warns(&["2 patterns", "--iupac"]);
        assert!(counts.lines().all(|line| line.ends_with("\t0")), "{counts}");
        assert_eq!(sandbox.starts("CA"), [3]);
    }
}

#[test]
fn the_warning_counts_patterns_once_across_batches_threads_and_tray_files() {
    let sandbox = Sandbox::new();
    sandbox
        .pipe(GENOME, "build -o i --max-tray-symbols 15 -")
        .ok();
    for command in ["count", "locate"] {
        let ran = sandbox.pipe("ANT\nCCC\n".repeat(5000), &format!("{command} i -t 3 -f -"));
        ran.warns(&["5,000 patterns"]);
    }
}

#[test]
fn every_protein_letter_but_x_matches_itself_in_either_case() {
    let sandbox = Sandbox::indexing(">p\nMKbzJUOxLE*F-G.H\n");
    assert_eq!(sandbox.starts("mkBZjuo"), [0]);
    assert_eq!(sandbox.ok("count i JTO OL"), table(&["JTO 0", "OL 0"]));
    let ran = sandbox.run("locate i OXL E*F F-G G.H");
    assert!(!ran.stderr.contains("--iupac"));
    assert_eq!(ran.warns(&["4 patterns"]), "");
}

#[test]
fn other_alphabets_have_no_reverse_strand() {
    let sandbox = Sandbox::indexing(">p\nEACGTE\n");
    assert_eq!(sandbox.ok("locate i ACGT"), table(&["p 1 5 ACGT 0 +"]));
    sandbox.refuses("count i ACGT --strand reverse", &["no reverse strand"]);
}

#[test]
fn a_foreign_character_or_an_empty_argument_is_an_error_that_names_the_pattern() {
    let sandbox = Sandbox::indexing(GENOME);
    for pattern in ["ACE", "AC1", "ACé", ""] {
        for command in ["count", "locate"] {
            let ran = sandbox.run(&format!("{command} i AGC \"{pattern}\""));
            assert_eq!(ran.fails(&[&format!("pattern '{pattern}'")]).stdout, b"");
        }
    }
    sandbox.write("list", "AGC\nAGC\nAC?T\n");
    sandbox.refuses("count i -f list", &["list: line 3", "AC?T"]);
    sandbox.write("reads", ">good\nAGC\n>odd\nAC?T\n");
    sandbox.refuses("count i -f reads", &["reads: line 4", "odd"]);
}

#[test]
fn the_output_before_a_bad_pattern_does_not_depend_on_threads() {
    let sandbox = Sandbox::indexing(GENOME);
    sandbox.write(
        "list",
        ["AGC\n".repeat(9000), "AGC\n".repeat(9000)].join("A?\n"),
    );
    let output = |threads: u8| {
        let ran = sandbox.run(&format!("count i -f list -t {threads}"));
        ran.fails(&["line 9001"]).stdout
    };
    assert!(output(1) == output(4));
}

#[test]
fn max_hits_caps_each_pattern_and_one_warning_says_how_many_were_cut() {
    let sandbox = Sandbox::indexing(GENOME);
    let all = sandbox.ok("locate i AGC GAATTC TACC GG");
    let capped = || sandbox.run("locate i AGC GAATTC TACC GG --max-hits 1");
    let hits = capped().warns(&["--max-hits", "3 patterns"]);
    let names = hits.lines().map(|hit| hit.split('\t').nth(3).unwrap());
    assert!(names.eq(["AGC", "GAATTC", "TACC", "GG"]));
    assert!(
        hits.lines()
            .all(|hit| all.lines().any(|known| known == hit))
    );
    assert_eq!(capped().stdout, hits.as_bytes());
    assert_eq!(sandbox.ok("locate i AGC GAATTC TACC GG --max-hits 5"), all);
}

#[test]
fn bytes_match_exactly_and_hex_reaches_every_value() {
    let sandbox = Sandbox::new();
    sandbox
        .pipe(*b"To be\0\xff\n to", "build -o i --alphabet bytes -")
        .ok();
    assert_eq!(sandbox.ok(r#"count i to "o b" N"#), "to\t1\no b\t1\nN\t0\n");
    assert_eq!(sandbox.starts("--hex 00FF0a"), [5]);
    for pattern in ["0", "0g"] {
        sandbox.refuses(&format!("count i --hex {pattern}"), &[pattern]);
    }
    Sandbox::indexing(GENOME).refuses("count i --hex AC", &["--hex", "dna"]);
}
