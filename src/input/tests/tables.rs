use super::*;
use crate::Alphabet::{Dna, Protein};

const PRIMERS: &str = "p1=ACGTTGCA p2=GGAT";

fn with_columns(name: &str, sequence: &str, text: &str) -> Outcome {
    patterns_as(&PatternFile::new(Dna).columns(name, sequence), text)
}

fn peptides(text: &str) -> Outcome {
    patterns_as(&PatternFile::new(Protein), text)
}

#[test]
fn cells_are_separated_by_tabs_commas_or_semicolons() {
    for separator in ["\t", ",", ";", ", "] {
        patterns("name|sequence\np1|ACGTTGCA\np2|GGAT\n".replace('|', separator)).is(PRIMERS);
        patterns("p1|ACGTTGCA\np2|GGAT\n".replace('|', separator)).is(PRIMERS);
    }
}

#[test]
fn separators_in_notes_and_decimal_commas_do_not_mislead() {
    patterns("p1;ACGTTGCA;58,5\np2;GGAT;60,1\n").is(PRIMERS);
    patterns("p1\tACGTTGCA\ta, b; c\np2\tGGAT\td, and; g\n").is(PRIMERS);
    patterns("sep=;\np1;ACGTTGCA\np2;GGAT\n").is(PRIMERS);
}

#[test]
fn quoted_cells_may_hold_separators_and_quotes() {
    patterns("\"name\",\"seq\"\n\"a,\"\"b\"\"\", \"AC GT\"\n5\" c,GG\n")
        .is("a,\"b\"=ACGT 5\" c=GG");
    patterns("\"ACGT\"\n\"GG\"\n").is("ACGT=ACGT GG=GG");
}

#[test]
fn a_tab_or_line_break_in_a_name_becomes_an_underscore() {
    patterns("name,seq\r\n\"a\tb\",AC\r\n\"c\r\nd\",GT\r\n").is("a_b=AC c_d=GT");
}

#[test]
fn a_quote_that_is_never_closed_is_an_error() {
    patterns("name,seq,note\np1,AC,\"open\np2,GT,\n").fails(&["line 2:", "never closed"]);
}

#[test]
fn empty_rows_comments_a_title_and_further_columns_are_passed_over() {
    patterns(
        "Primer sequences,,,\nAccount,lab 4,,\n,,,\nTm,Name,GC,Sequence\n\
         58,p1,50,ACGTTGCA\n,,,\n\n# 59,old,50,TTTT\n60,p2,50,GGAT,extra\n,,,\n",
    )
    .is(PRIMERS);
}

#[test]
fn header_cells_are_known_in_any_case_and_in_their_usual_wordings() {
    for header in [
        "NAME,SEQUENCE",
        "id,seq",
        "Primer,Sequence",
        "Name,Primer",
        "Primer ID,Primer sequence",
        "Sequence Name,Sequence (5'-3')",
        "oligo_name,Seq 5' to 3'",
        "PrimerName,PrimerSequence",
        "#name,sequence",
        "gene,oligo",
        ",sequence",
        "name,bases",
    ] {
        patterns(format!("{header}\np1,ACGTTGCA\np2,GGAT\n")).is(PRIMERS);
    }
    patterns("#,Sequence,Name\n1,ACGTTGCA,p1\n2,GGAT,p2\n").is(PRIMERS);
}

#[test]
fn a_header_settles_names_that_look_like_sequences() {
    patterns("name,sequence\nGATA,ACGT\nCAT,GG\n").is("GATA=ACGT CAT=GG");
}

#[test]
fn a_single_column_may_have_a_header() {
    patterns("Our list\n\nSequence\nACGT\n").is("ACGT=ACGT");
    peptides("sequence\nMKLV\n").is_with_warning("MKLV=MKLV", "skipped 'sequence'");
}

#[test]
fn without_a_header_the_columns_are_found_by_content() {
    patterns("ACGTTGCA,58,p1\nGGAT,60,p2\n").is(PRIMERS);
    patterns("1,plate,p1,R,ACGTTGCA\n2,plate,p2,R,GGAT\n").is(PRIMERS);
    patterns("a,ACGT\nc,RYKM\n").is("a=ACGT c=RYKM");
    peptides("p1\tMKLV\np2\tPEPTIDE\n").is("p1=MKLV p2=PEPTIDE");
}

#[test]
fn a_first_row_is_not_lost_to_a_name_that_resembles_a_heading() {
    for name in ["primer", "seq1", "id", "#1", "my name"] {
        patterns(format!("{name},ACGT\np2,GGAT\n")).is(&format!("{name}=ACGT p2=GGAT"));
    }
}

#[test]
fn an_unknown_header_is_skipped_with_a_warning() {
    patterns("Gen,Sequenz\np1,ACGTTGCA\np2,GGAT\n")
        .is_with_warning(PRIMERS, "line 1: skipped 'Gen'");
}

#[test]
fn a_mistyped_sequence_is_an_error_even_in_the_first_row() {
    patterns("p1,ACG1TGCA\np2,GGAT\n").fails(&["line 1:", "pattern 'p1'", "'1'"]);
    patterns("name,seq\n\"p\n1\",AC\np2,/56-FAM/AC\n").fails(&["line 4:", "pattern 'p2'", "'/'"]);
}

#[test]
fn a_row_without_a_name_is_named_by_its_sequence() {
    patterns("name,seq\n,AC GT\np2,GG\n").is("AC GT=ACGT p2=GG");
    patterns("seq,notes\nACGT,works well\n").is("ACGT=ACGT");
}

#[test]
fn rows_without_a_sequence_are_skipped_with_one_warning() {
    patterns("name,seq\nPlate 1,\np1,ACGTTGCA\np2,GGAT\nTotal\n").is_with_warning(
        PRIMERS,
        "line 2: skipped a row with no sequence in column 2, and 1 more",
    );
}

#[test]
fn an_unclear_table_is_an_error_that_names_the_columns_option() {
    for text in [
        "name,forward,reverse\np1,ACGTTGCA,GGAT\n",
        "id,Forward sequence,Reverse\np1,ACGTTGCA,GGAT\n",
        "name,sequence,seq\np1,ACGT,GGAT\n",
        "GATA,ACGT\n",
        "p1,58\n",
    ] {
        patterns(text).fails(&["line 1:", "--columns NAME,SEQUENCE"]);
    }
    peptides("insulin,MKLV\n").fails(&["--columns NAME,SEQUENCE"]);
}

#[test]
fn columns_are_chosen_by_header_cell_or_by_number() {
    let table = "Pairs\ngene,Left,Right\np1,TTTT,ACGTTGCA\np2,CCCC,GGAT\n";
    with_columns("GENE", "right", table).is(PRIMERS);
    with_columns("1", "Right", table).is(PRIMERS);
    with_columns("1", "3", table).is_with_warning(PRIMERS, "title or header");
    with_columns("2", "1", "GATA,ACGT\n").is("ACGT=GATA");
}

#[test]
fn a_chosen_column_that_is_not_there_is_an_error() {
    let table = "name,seq\np1,ACGT\n";
    with_columns("name", "probe", table).fails(&["--columns", "'probe'"]);
    with_columns("1", "3", table).fails(&["--columns", "column 3"]);
    with_columns("0", "2", table).fails(&["--columns", "column 0"]);
}

#[test]
fn a_protein_table_is_read_by_its_header() {
    peptides("MY PEPTIDES\nNAME,PEPTIDE,NOTES\ninsulin,MKLV,good\n").is("insulin=MKLV");
}

#[test]
fn a_table_goes_on_past_the_rows_that_were_sampled() {
    let outcome = patterns(format!("name,seq\n{}", "p,ACGT\n".repeat(40_000)));
    assert_eq!(outcome.result.unwrap().len(), 40_000);
}
