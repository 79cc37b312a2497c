use super::*;
use crate::Alphabet::{Bytes, Dna, Protein, U16, U32};
use crate::Error;

fn symbols(outcome: Outcome) -> Vec<Vec<u8>> {
    outcome
        .result
        .unwrap()
        .into_iter()
        .map(|(_, symbols)| symbols)
        .collect()
}

#[test]
fn a_file_with_no_patterns_gives_none() {
    for text in [
        "",
        "\n \n",
        "\u{feff}",
        "# a, b\n",
        "name,sequence\n",
        ",,\n",
    ] {
        patterns(text).is("");
    }
}

#[test]
fn each_record_is_a_pattern_names_may_repeat_and_records_may_be_empty() {
    patterns(">a x, y\nAC\nGT\n>a\nnn\n>b\n>c\nT").is("a=ACGT a=nn b= c=T");
    patterns("@a\nAC\n+\n@I\n@a\n\n+\n\n").is("a=AC a=");
}

#[test]
fn a_title_may_stand_above_fasta_but_patterns_may_not() {
    patterns("My primers\n>a\nAC\n").is_with_warning("a=AC", "title");
    patterns("ACGT\n>a\nAC\n").fails(&["line 1:", "could be sequence"]);
}

#[test]
fn lines_are_patterns_apart_from_blank_lines_comments_and_surrounding_spaces() {
    patterns("# name, \"sequence\nACGT\n\n  acg \n\t\n # more\nRYN\t\nT")
        .is("ACGT=ACGT acg=acg RYN=RYN T=T");
}

#[test]
fn pattern_files_take_any_encoding_line_end_and_compression() {
    patterns("\u{feff}AC\rGT\r\n").is("AC=AC GT=GT");
    patterns(gzip(utf16("AC\r\nGT\r\n", u16::to_be_bytes))).is("AC=AC GT=GT");
}

#[test]
fn end_marks_and_blanks_are_dropped_in_every_form() {
    for typed in [
        "5'-ACG TTG CA-3'",
        "5′ – ACGTTGCA – 3′",
        "5’ACG\u{a0}TTGCA3’",
        "ACGTTGCA-3'",
    ] {
        patterns(typed).is(&format!("{typed}=ACGTTGCA"));
        patterns(format!(">p\n{typed}\n")).is("p=ACGTTGCA");
        patterns(format!("p,{typed}\n")).is("p=ACGTTGCA");
        let batch = PatternFile::new(Dna).parse_arguments(&[typed]).unwrap();
        assert_eq!(
            (batch.name(0), batch.pattern(0)),
            (typed.as_bytes(), &b"ACGTTGCA"[..])
        );
    }
}

#[test]
fn a_dash_without_an_end_mark_is_a_gap() {
    patterns("-AC-GT-\n").is("-AC-GT-=-AC-GT-");
}

#[test]
fn a_pattern_written_from_its_3_end_is_an_error() {
    patterns("3'-ACGT-5'\n").fails(&["line 1:", "from 5' to 3'"]);
}

#[test]
fn a_foreign_character_is_an_error_that_names_line_and_pattern() {
    patterns("ACGT\n\nAC!T\n").fails(&["line 3:", "pattern 'AC!T'", "'!'"]);
    patterns("hello\nACGT\n").fails(&["line 1:", "pattern 'hello'", "'e'"]);
    patterns(">a\nAC\n>b\nAC\nGE\n").fails(&["line 5:", "pattern 'b'", "'E'"]);
}

#[test]
fn peptides_that_spell_a_heading_are_patterns() {
    patterns_as(&PatternFile::new(Protein), "PEPTIDE\nNAME\nprimer\n")
        .is("PEPTIDE=PEPTIDE NAME=NAME primer=primer");
}

#[test]
fn a_line_of_bytes_is_the_pattern_as_it_stands() {
    let outcome = patterns_as(&PatternFile::new(Bytes), b" a,b \r\n\n#c\n>d\te\rf\xff");
    assert_eq!(outcome.result.as_ref().unwrap()[2].0, b">d_e_f\xff");
    assert_eq!(symbols(outcome), [&b" a,b "[..], b"#c", b">d\te\rf\xff"]);
}

#[test]
fn a_byte_order_mark_in_a_pattern_of_bytes_is_kept_with_a_warning() {
    patterns_as(&PatternFile::new(Bytes), "\u{feff}a\n")
        .is_with_warning("\u{feff}a=\u{feff}a", "byte-order mark");
}

#[test]
fn hex_takes_two_digits_to_a_byte() {
    let hex = PatternFile::new(Bytes).hex(true);
    assert_eq!(
        symbols(patterns_as(&hex, "000aFf\n# note\n0x0d 0a\n")),
        [&[0, 10, 255][..], &[13, 10]]
    );
    patterns_as(&hex, "abc\n").fails(&["line 1:", "odd number"]);
    patterns_as(&hex, "ag\n").fails(&["line 1:", "'g'"]);
}

#[test]
fn tokens_are_decimal_numbers_in_range() {
    let (short, long) = (PatternFile::new(U16), PatternFile::new(U32));
    assert_eq!(
        symbols(patterns_as(&short, "1  258 65535\n")),
        [[1, 0, 2, 1, 255, 255]]
    );
    assert_eq!(
        symbols(patterns_as(&long, "65536\n4294967295")),
        [[0, 0, 1, 0], [255; 4]]
    );
    patterns_as(&short, "65536\n").fails(&["line 1:", "0 to 65535"]);
    for typed in ["4294967296", "-1", "1,2", "x"] {
        patterns_as(&long, typed).fails(&["line 1:", typed]);
    }
}

#[test]
fn options_for_another_alphabet_are_errors() {
    patterns_as(&PatternFile::new(Dna).hex(true), "AC\n").fails(&["--hex"]);
    patterns_as(&PatternFile::new(Bytes).columns("1", "2"), "a,b\n").fails(&["--columns"]);
}

#[test]
fn an_empty_or_foreign_argument_is_an_error_that_names_it() {
    for (alphabet, typed) in [
        (Dna, ""),
        (Dna, " "),
        (Dna, "ACE"),
        (Protein, "M1"),
        (Bytes, ""),
        (U16, "a"),
    ] {
        let error = PatternFile::new(alphabet)
            .parse_arguments(&[typed])
            .unwrap_err();
        assert!(matches!(error, Error::Pattern { pattern, .. } if pattern == typed));
    }
}

#[test]
fn a_batch_ends_at_its_count_or_at_about_a_mebibyte() {
    let text = format!("{}\n", "A".repeat(1024)).repeat(2000);
    let mut reader = PatternFile::new(Dna)
        .read_from("input", io::Cursor::new(text))
        .unwrap();
    let sizes = [0, 5, usize::MAX, usize::MAX, 1]
        .map(|most| reader.next_batch(most).unwrap().map(|batch| batch.len()));
    assert_eq!(sizes, [Some(1), Some(5), Some(1024), Some(970), None]);
}

#[test]
fn an_endless_pattern_is_refused_at_the_limit() {
    for start in ["", ">a\n", "name,sequence\na,"] {
        let endless = start.as_bytes().chain(io::repeat(b'A'));
        read_patterns(&PatternFile::new(Dna), endless).fails(&["limit of 256 MiB"]);
    }
}

#[test]
fn readers_and_batches_can_cross_threads() {
    fn is_send<T: Send>() {}
    is_send::<(
        SequenceReader,
        crate::input::PatternReader,
        crate::input::PatternBatch,
    )>();
}
