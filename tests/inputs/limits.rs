//! The very large and the very small.

use suftray::internal::{MAX_HEADER_BYTES, MAX_PATTERN_BYTES};

use crate::common::packing::gzip;
use crate::common::sandbox::{Sandbox, table};
use crate::is_refused;

#[test]
fn a_line_may_be_far_longer_than_any_buffer() {
    let sandbox = Sandbox::indexing(format!(">a\n{}GATTACA", "N".repeat(20_000_000)));
    assert_eq!(sandbox.starts("GATTACA"), [20_000_000]);
}

#[test]
fn one_record_of_one_base_is_an_index() {
    let counts = Sandbox::indexing(">a\nC").ok("count i C G A CC");
    assert_eq!(counts, table(&["C 1", "G 1", "A 0", "CC 0"]));
}

#[test]
fn very_many_short_records_need_no_options() {
    let bases = |number: u64| {
        let bits = number.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        String::from_iter((0..20).map(|at| ['A', 'C', 'G', 'T'][(bits >> (2 * at)) as usize & 3]))
    };
    let record = |number| format!(">r{number}\n{}\n", bases(number));
    let sandbox = Sandbox::indexing(String::from_iter((0..100_000).map(record)));
    assert_eq!(sandbox.info("i")["records"], 100_000);
    assert_eq!(sandbox.ok("extract i r99999"), record(99_999));
    let hits = sandbox.pipe(record(70_000), "locate i -f -").ok();
    assert_eq!(hits, table(&["r70000 0 20 r70000 0 +"]));
}

#[test]
fn a_header_may_be_as_long_as_the_limit_and_no_longer() {
    let fasta = |bytes| format!(">a\nAC\n>{}\nGT\n", "h".repeat(bytes));
    let longest = fasta(MAX_HEADER_BYTES);
    assert!(Sandbox::indexing(&longest).ok("extract i") == longest);
    is_refused(fasta(MAX_HEADER_BYTES + 1), &["line 3", "header", "1 MiB"]);
}

#[test]
fn a_pattern_past_the_limit_is_refused() {
    let mebibyte = gzip(&[b'A'; 1 << 20]);
    let mut file = gzip(b">long\nA");
    file.extend(mebibyte.repeat(MAX_PATTERN_BYTES >> 20));
    let ran = Sandbox::indexing(">a\nAC\n").pipe(file, "count i -f -");
    ran.fails(&["line 2", "'long'", "256 MiB"]);
}
