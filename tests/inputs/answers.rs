//! Answers that are easy to get wrong.

use crate::common::sandbox::{Sandbox, table};

#[test]
fn no_hit_spans_two_records_wherever_they_are_stored() {
    let is_absent = |sandbox: &Sandbox| {
        let counts = sandbox.ok("count i ACGT CG GTT --strand forward");
        assert_eq!(counts, table(&["ACGT 0", "CG 0", "GTT 1"]));
    };
    is_absent(&Sandbox::indexing(">a\nAAAC\n>b\nGTTT\n"));
    let sandbox = Sandbox::indexing(">a\nAAAC\n");
    sandbox.pipe(">b\nGTTT\n", "append i -").ok();
    is_absent(&sandbox);
    sandbox.ok("compact i");
    is_absent(&sandbox);
}

#[test]
fn a_run_of_n_holds_no_base() {
    let counts = Sandbox::indexing(format!(">n\n{}\n", "N".repeat(10_000))).ok("count i A C G T");
    assert_eq!(counts, table(&["A 0", "C 0", "G 0", "T 0"]));
}

#[test]
fn hits_may_overlap() {
    assert_eq!(
        Sandbox::indexing(">a\nACGACGACGA\n").starts("ACGA"),
        [0, 3, 6]
    );
}

#[test]
fn reverse_hits_have_forward_coordinates() {
    let hits = Sandbox::indexing(">a\nagctggagctacc\n").ok("locate i AGC --strand reverse");
    assert_eq!(hits, table(&["a 1 4 AGC 0 -", "a 7 10 AGC 0 -"]));
}

#[test]
fn a_palindrome_counts_once_on_each_strand() {
    let sandbox = Sandbox::indexing(">a\nTTGAATTCAA\n");
    assert_eq!(sandbox.ok("count i GAATTC"), "GAATTC\t2\n");
    assert_eq!(sandbox.ok("count i GAATTC --strand forward"), "GAATTC\t1\n");
}

#[test]
fn a_long_run_of_one_base_is_counted_exactly() {
    let sandbox = Sandbox::indexing(format!(">a\n{}\n", "A".repeat(1_000_000)));
    let twenty = format!(">twenty\n{}\n", "A".repeat(20));
    assert_eq!(
        sandbox.pipe(twenty, "count i -f -").ok(),
        "twenty\t999981\n"
    );
}

#[test]
fn a_pattern_longer_than_the_text_is_absent() {
    assert_eq!(
        Sandbox::indexing(">a\nACGT\n").ok("count i ACGTA"),
        "ACGTA\t0\n"
    );
}
