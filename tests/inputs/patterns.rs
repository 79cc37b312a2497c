//! Pattern files.

use crate::common::packing::saved_forms;
use crate::common::sandbox::{Sandbox, table};

/// `ACGTTGCA` occurs once, and `GGATCC` once on each strand.
fn indexed() -> Sandbox {
    Sandbox::indexing(">a\nCCACGTTGCACCGGATCCA\n")
}

#[track_caller]
fn counts(sandbox: &Sandbox, file: impl Into<Vec<u8>>) -> String {
    sandbox.pipe(file, "count i -f -").ok()
}

#[test]
fn every_form_takes_every_line_end_encoding_and_compression() {
    let sandbox = indexed();
    for (text, expected) in [
        (">x\nACGT\nTGCA\n>y\nGGATCC\n", ["x 1", "y 2"]),
        (
            "@x\nACGTTGCA\n+\n@IIIIIII\n@y\nGGATCC\n+\nIIIIII\n",
            ["x 1", "y 2"],
        ),
        ("name,seq\nx,ACGTTGCA\ny,GGATCC\n", ["x 1", "y 2"]),
        ("ACGTTGCA\nggatcc\n", ["ACGTTGCA 1", "ggatcc 2"]),
    ] {
        for form in saved_forms(text) {
            assert_eq!(counts(&sandbox, &form[..]), table(&expected), "{form:?}");
        }
    }
}

#[test]
fn a_file_with_no_patterns_gives_no_output() {
    let sandbox = indexed();
    for file in ["", "\n\n", "# none\n", "name,sequence\n"] {
        assert_eq!(counts(&sandbox, file), "");
    }
}

#[test]
fn record_names_may_repeat_and_an_empty_record_has_no_hits() {
    let (sandbox, fasta) = (indexed(), ">p\nGGATCC\n>none\n>p\nACGTTGCA\n");
    assert_eq!(counts(&sandbox, fasta), table(&["p 2", "none 0", "p 1"]));
    assert_eq!(sandbox.pipe(">none\n", "locate i -f -").ok(), "");
}

#[test]
fn a_list_may_have_blank_lines_comments_and_surrounding_spaces() {
    let list = "# sites\n\n  ACGTTGCA \n\n# BamHI\n\tGGATCC\t\n";
    assert_eq!(counts(&indexed(), list), table(&["ACGTTGCA 1", "GGATCC 2"]));
}

#[test]
fn a_table_is_read_as_a_spreadsheet_saves_it() {
    let sandbox = indexed();
    for sheet in [
        "Name|Sequence\nx|ACGTTGCA\ny|GGATCC\n",
        "SEQ|Tm|ID\nACGTTGCA|58|x\nGGATCC|60|y\n",
        "Order 17||\n||\nid|note|Primer\nx|new|ACGTTGCA\n||\ny||GGATCC\n||\n",
        "\"name\"|\"seq\"|\"note\"\n\"x\"|\"ACGTTGCA\"|\"a|\"\"b\"\"\"\ny|GGATCC|\"two\nlines\"\n",
        "x|ACGTTGCA|58\ny|GGATCC|60\n",
    ] {
        for separator in ["\t", ",", ";"] {
            let file = sheet.replace('|', separator);
            assert_eq!(
                counts(&sandbox, &file[..]),
                table(&["x 1", "y 2"]),
                "{file}"
            );
        }
    }
}

#[test]
fn an_ambiguous_table_is_refused_until_its_columns_are_chosen() {
    let sandbox = indexed();
    sandbox.write("pairs", "gene,forward,reverse\nx,ACGTTGCA,GGATCC\n");
    sandbox.refuses("count i -f pairs", &["pairs", "--columns NAME,SEQUENCE"]);
    assert_eq!(
        sandbox.ok("count i -f pairs --columns gene,reverse"),
        "x\t2\n"
    );
    let by_number = sandbox.run("count i -f pairs --columns 1,2");
    assert_eq!(by_number.warns(&["line 1", "header"]), "x\t1\n");
    sandbox.refuses("count i -f pairs --columns gene,probe", &["pairs", "probe"]);
}

#[test]
fn a_primer_may_have_its_ends_marked_and_its_bases_grouped() {
    let (sandbox, primer) = (indexed(), "5'-ACG TTG CA-3'");
    let hit = |name: &str| format!("a\t2\t10\t{name}\t0\t+\n");
    assert_eq!(sandbox.ok(&format!("locate i \"{primer}\"")), hit(primer));
    for (start, name) in [("", primer), ("name,seq\nx,", "x"), (">x\n", "x")] {
        let hits = sandbox.pipe(format!("{start}{primer}\n"), "locate i -f -");
        assert_eq!(hits.ok(), hit(name));
    }
}

#[test]
fn a_tab_or_line_break_in_a_name_is_written_as_an_underscore() {
    let file = "name,seq\n\"a\tb\",GGATCC\n\"c\r\nd\",GGATCC\n";
    assert_eq!(counts(&indexed(), file), table(&["a_b 2", "c_d 2"]));
}

#[test]
fn a_protein_table_is_read_too() {
    let sandbox = Sandbox::indexing(">p\nMKLVESIINFEKL\n");
    assert_eq!(counts(&sandbox, "id;sequence\nova;SIINFEKL\n"), "ova\t1\n");
}

#[test]
fn a_line_of_bytes_is_the_pattern_as_it_stands() {
    let sandbox = Sandbox::new();
    sandbox
        .pipe("# a,b\t>c a", "build -o i --alphabet bytes -")
        .ok();
    let found = counts(&sandbox, ">c\r\n# a\n a\na \nb\t>");
    assert_eq!(found, ">c\t1\n# a\t1\n a\t2\na \t0\nb_>\t1\n");
    assert_eq!(
        sandbox.pipe("09 3E\n", "count i --hex -f -").ok(),
        "09 3E\t1\n"
    );
}
