//! `extract`.

use crate::common::packing::bgzf_block;
use crate::common::sandbox::Sandbox;

const FASTA: &str = ">a  with\ta description\nACgtTTRYac\n>a:2-3\nGGUUa\n>mixed\nTUtu\n>empty\n";

#[test]
fn regions_count_from_1_and_include_their_end() {
    let sandbox = Sandbox::indexing(FASTA);
    for (region, symbols) in [
        ("a", "ACgtTTRYac"),
        ("a:1-1", "A"),
        ("a:3-8", "gtTTRY"),
        ("a:9", "ac"),
        ("a:9-", "ac"),
        ("a:-2", "AC"),
        ("a:1,0-1,0", "c"),
    ] {
        let fasta = sandbox.ok(&format!("extract i {region}"));
        assert_eq!(fasta, format!(">{region}\n{symbols}\n"));
    }
}

#[test]
fn a_whole_name_wins_over_the_split() {
    let fasta = Sandbox::indexing(FASTA).ok("extract i a:2-3 a:2-3:2-3");
    assert_eq!(fasta, ">a:2-3\nGGUUa\n>a:2-3:2-3\nGU\n");
}

#[test]
fn with_no_region_every_record_comes_under_its_header_and_with_t_if_it_had_both_t_and_u() {
    let fasta = Sandbox::indexing(FASTA).ok("extract i");
    assert_eq!(fasta, FASTA.replace("TUtu", "TTtt"));
}

#[test]
fn a_renamed_record_keeps_the_rest_of_its_header() {
    let sandbox = Sandbox::new();
    let build = "build -o i --duplicates rename -";
    sandbox.pipe(">d one\nA\n>d two\nC\n", build).ok();
    assert_eq!(sandbox.ok("extract i"), ">d one\nA\n>d.2 two\nC\n");
}

#[test]
fn a_range_past_the_end_is_clipped_with_a_warning() {
    let sandbox = Sandbox::indexing(FASTA);
    for (region, symbols) in [("a:9-11", "ac\n"), ("a:11-12", ""), ("empty:1-1", "")] {
        let ran = sandbox.run(&format!("extract i {region}"));
        assert_eq!(
            ran.warns(&[region, "clipped"]),
            format!(">{region}\n{symbols}")
        );
    }
}

#[test]
fn a_bad_region_is_named_as_it_was_typed_before_anything_is_printed() {
    let sandbox = Sandbox::indexing(FASTA);
    for region in [
        "b",
        "HLA-A*01:02",
        "a:0-3",
        "a:5-3",
        "a:x",
        "a:1-99999999999999999999",
    ] {
        let ran = sandbox.run(&format!("extract i a {region}"));
        assert_eq!(ran.fails(&[&format!("'{region}'")]).stdout, b"");
    }
}

#[test]
fn bed_rows_count_from_0_and_minus_rows_are_reverse_complemented() {
    let bed =
        "track name=x\r\n# note\r\n\r\na\t0\t3\r\na 1 9 n 0 -\r\na:2-3\t0\t5\tmy gene\t0\t-\r\n";
    let fasta = Sandbox::indexing(FASTA).pipe(bed, "extract i --bed -").ok();
    let expected = ">a:1-3\nACg\n>a:2-9/rc\ntRYAAacG\n>a:2-3:1-5/rc\nuAACC\n";
    assert_eq!(fasta, expected);
}

#[test]
fn the_hits_of_locate_extract_to_their_pattern() {
    let sandbox = Sandbox::indexing(">a\nAGCTGGAGCTACC\n");
    let fasta = sandbox
        .pipe(sandbox.ok("locate i AGC"), "extract i --bed -")
        .ok();
    assert_eq!(Vec::from_iter(fasta.lines().skip(1).step_by(2)), ["AGC"; 4]);
}

#[test]
fn a_long_region_keeps_60_columns_on_either_strand() {
    let sandbox = Sandbox::indexing(format!(">a\nAAC{}GGA\n", "N".repeat(1_000_000)));
    for (strand, first, last) in [('+', "AAC", "GGA"), ('-', "TCC", "GTT")] {
        let bed = format!("a\t0\t1000006\t.\t0\t{strand}\n");
        let fasta = sandbox.pipe(bed, "extract i --bed -").ok();
        let symbols = format!("{first}{}{last}", "N".repeat(1_000_000));
        let lines = fasta.lines().skip(1).map(str::as_bytes);
        assert!(lines.eq(symbols.as_bytes().chunks(60)));
    }
}

#[test]
fn a_bad_bed_row_is_an_error_at_its_line() {
    let sandbox = Sandbox::indexing(FASTA);
    for row in ["b\t0\t1", "a\t3\t2", "a\t-1\t2", "a\t1", "a\t0\t1\tn\t0\t?"] {
        sandbox.write("rows.bed", format!("a\t0\t1\n{row}\n"));
        sandbox.refuses("extract i --bed rows.bed", &["rows.bed: line 2"]);
    }
    let ran = Sandbox::indexing(">p\nMKLE\n").pipe("p 0 2 n 0 -", "extract i --bed -");
    ran.fails(&["line 1", "no reverse strand"]);
}

#[test]
fn an_empty_bed_file_gives_nothing() {
    assert_eq!(
        Sandbox::indexing(FASTA).pipe("", "extract i --bed -").ok(),
        ""
    );
}

#[test]
fn a_bed_file_that_may_be_cut_short_gets_a_warning() {
    let ran = Sandbox::indexing(FASTA).pipe(bgzf_block(b"a\t0\t2\n"), "extract i --bed -");
    assert_eq!(ran.warns(&["BGZF"]), ">a:1-2\nAC\n");
}
