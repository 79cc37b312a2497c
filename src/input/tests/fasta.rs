use super::*;
use crate::input::MAX_HEADER_BYTES;
use crate::input::sequences::Header;

#[test]
fn crlf_cr_and_mixed_line_ends_read_alike() {
    for text in [
        ">a\r\nACGT\r\nTTGA\r\n",
        ">a\rACGT\rTTGA\r",
        ">a\rACGT\r\nTTGA\n",
    ] {
        sequences(text).is("a=ACGTTTGA");
    }
}

#[test]
fn every_kind_of_line_end_counts_as_one_line() {
    sequences(">a\r\nAC\rGT\n\r\nA1\n").fails(&["line 5:"]);
}

#[test]
fn byte_order_marks_and_utf16_read_as_the_clean_file() {
    let text = ">é🧬 x\r\nACGT\r\n";
    sequences(format!("\u{feff}{text}")).is("é🧬=ACGT");
    sequences(utf16(text, u16::to_le_bytes)).is("é🧬=ACGT");
    sequences(utf16(text, u16::to_be_bytes)).is("é🧬=ACGT");
}

#[test]
fn files_joined_with_their_byte_order_marks_are_read() {
    sequences("\u{feff}>a\nAC\n\u{feff}>b\nGT\n").is("a=AC b=GT");
}

#[test]
fn utf16_that_is_cut_short_or_unmarked_is_an_error() {
    let bytes = utf16(">a\nACGT", u16::to_le_bytes);
    sequences(&bytes[..bytes.len() - 1]).fails(&["UTF-16", "cut short"]);
    sequences(&bytes[2..]).fails(&["UTF-16 without a byte-order mark"]);
}

#[test]
fn case_ambiguity_codes_uracil_and_gaps_are_kept() {
    for symbols in ["ACgtTT", "ACRTAC", "UUGAUUCC", "AC-GT", "MK*LVE", "A"] {
        sequences(format!(">a\n{symbols}\n")).is(&format!("a={symbols}"));
    }
}

#[test]
fn ragged_lines_blank_lines_blanks_and_no_final_newline_change_nothing() {
    sequences("\n \n>a\nA\n\nCG T\t\n \t\n  TTGAC \n >b\nG\tG").is("a=ACGTTTGAC b=GG");
}

#[test]
fn a_line_of_a_gigabyte_streams_in_small_chunks() {
    const LENGTH: usize = 1 << 30;
    let text = b">a\n".chain(io::repeat(b'A').take(LENGTH as u64));
    let mut reader =
        SequenceReader::open(source(text), Expect::Auto, &Observer::default()).unwrap();
    reader.next_record().unwrap();
    let mut length = 0;
    while let Some(chunk) = reader.next_chunk().unwrap() {
        assert!(chunk.len() <= 128 << 10);
        length += chunk.len();
    }
    assert_eq!(length, LENGTH);
}

#[test]
fn lines_that_begin_with_a_semicolon_or_a_hash_are_skipped() {
    sequences("# ACGT\n;x\n>a\n;>b 12\nAC\n#GG\nGT\n;end").is("a=ACGT");
}

#[test]
fn a_title_above_the_first_header_is_skipped_with_a_warning() {
    sequences("\nHuman DNA\n-----\nrelease 2\n>a\nACGT\n")
        .is_with_warning("a=ACGT", "input: line 2: skipped a title of 3 lines");
}

#[test]
fn what_could_be_sequence_above_the_first_header_is_an_error() {
    for line in [
        "ACGT",
        "acgt nnac",
        "A",
        "ACRYKM",
        "1 MKVLAAGIVGLLLAQEPSFWMKVLAAGIVG",
    ] {
        sequences(format!("Title\n{line}\n>a\nACGT\n")).fails(&["line 2:", "could be sequence"]);
    }
}

#[test]
fn a_file_without_a_header_is_an_error_that_names_alphabet_bytes() {
    sequences("ACGT\n").fails(&["line 1:", "no header", "--alphabet bytes"]);
    sequences("It was a dark night.\n").fails(&["plain text", "--alphabet bytes"]);
    sequences("Some prose.\n".repeat(50) + "> quoted\n").fails(&["plain text", "--alphabet bytes"]);
}

#[test]
fn a_foreign_character_is_an_error_at_its_line() {
    sequences(">a\nACGT\n61 ACGT\n").fails(&["line 3:", "record 'a'", "'6' is not a dna letter"]);
    sequences(">p\nMKLVE\nMK?\n").fails(&["line 3:", "'?' is not a protein letter"]);
    sequences(">a\nAC\u{a0}GT\n").fails(&["line 2:", "U+00A0"]);
    sequences(">a\nAC\0GT\n").fails(&["line 2:", "byte 0x00"]);
    sequences(">a\nAC;GT\n").fails(&["line 2:", "';'"]);
}

#[test]
fn two_files_joined_without_a_line_end_are_an_error() {
    sequences(">a\nACGT>b\nGG\n").fails(&["line 2:", "joined"]);
}

#[test]
fn empty_records_are_kept() {
    sequences(">a\n>b\nACGT\n>c\n").is("a= b=ACGT c=");
}

#[test]
fn records_of_nothing_but_n_are_kept_wherever_they_stand() {
    sequences(">a\nNN\n>b\nAC\n>c\nNNN\n>d\nG\n>e\nN\n").is("a=NN b=AC c=NNN d=G e=N");
    sequences(">a\nNNNN\n").is("a=NNNN");
}

#[test]
fn the_name_is_the_first_word_and_the_rest_is_kept_verbatim() {
    let mut reader = open(
        ">chr1  AC:x <B>\tz\nA\n>  foo\nC\n>HLA-A*01:01\t \r\nG\n",
        Expect::Auto,
    );
    for (name, description, line) in [
        ("chr1", "  AC:x <B>\tz", 1),
        ("foo", "", 3),
        ("HLA-A*01:01", "\t ", 5),
    ] {
        let expected = Header {
            name: name.into(),
            description: description.into(),
            line: Some(line),
        };
        assert_eq!(reader.next_record().unwrap(), Some(expected));
        while reader.next_chunk().unwrap().is_some() {}
    }
    assert_eq!(reader.next_record().unwrap(), None);
}

#[test]
fn a_header_that_is_not_utf8_is_kept_byte_for_byte() {
    let header = open(b">caf\xe9\xa0 \xff\nA\n", Expect::Auto)
        .next_record()
        .unwrap()
        .unwrap();
    assert_eq!(
        (header.name, header.description),
        (b"caf\xe9\xa0".into(), b" \xff".into())
    );
}

#[test]
fn nameless_records_are_named_by_their_place_with_one_warning() {
    sequences(">a\nA\n>\nC\n> \nG\n").is_with_warning("a=A record_2=C record_3=G", "line 3:");
}

#[test]
fn an_input_with_no_records_is_an_error() {
    for text in ["", "\n \n", "\u{feff}", "# nothing\n"] {
        sequences(text).fails(&["no records"]);
    }
}

#[test]
fn a_header_may_reach_its_limit_but_not_pass_it() {
    let header = open(
        format!(">{}\nA\n", "x".repeat(MAX_HEADER_BYTES)),
        Expect::Auto,
    )
    .next_record();
    assert_eq!(header.unwrap().unwrap().name.len(), MAX_HEADER_BYTES);
    let endless = b">a\nA\n>".chain(io::repeat(b'x'));
    read_sequences(source(endless), Expect::Auto).fails(&["line 3:", "limit of 1 MiB"]);
}

#[test]
fn other_formats_are_refused_by_name() {
    let tar = [&b"a.fa"[..], &[0; 253], b"ustar\0"].concat();
    let formats: [(&[u8], &str); 10] = [
        (
            b"LOCUS       X1   4 bp    DNA\nORIGIN\n  1 acgt\n//\n",
            "GenBank",
        ),
        (b"ID   X1; SV 1; linear; 4 BP.\nXX\n", "EMBL"),
        (b"\x43\x27\x41\x1a\0\0\0\0", "2bit"),
        (&gzip(b"BAM\x01\0\0\0\0"), "BAM"),
        (b"@HD\tVN:1.6\n", "SAM"),
        (b"PK\x03\x04\x14\0", "zip or xlsx"),
        (b"\n<!DOCTYPE HTML>\n<title>404</title\n>", "HTML"),
        (b"<html><body>Forbidden", "HTML"),
        (&gzip(tar), "tar"),
        (b"\x7fELF\x02\x01\0\0", "--alphabet bytes"),
    ];
    for (bytes, name) in formats {
        sequences(bytes).fails(&["looks like", name]);
        patterns(bytes).fails(&["looks like", name]);
    }
}

#[test]
fn a_directory_or_a_missing_file_is_an_error_that_names_it() {
    let directory = tempfile::tempdir().unwrap();
    let missing = directory.path().join("missing.fa");
    for (path, cause) in [
        (directory.path(), "is a directory"),
        (&missing, "cannot open"),
    ] {
        let message = read_sequences(Source::Path(path.into()), Expect::Auto)
            .result
            .unwrap_err();
        assert!(
            message.contains(path.to_str().unwrap()) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn a_million_short_records_are_read() {
    let mut reader = open(">r\nACGTACGTACGTACGTACGT\n".repeat(1_000_000), Expect::Auto);
    let mut records = 0;
    let visit = |found: Found<'_>| {
        match found {
            Found::Record { line, .. } => assert_eq!(line, Some(2 * records + 1)),
            Found::Symbols(symbols) => records += u64::from(symbols.len() == 20),
        }
        Ok(())
    };
    reader.read_all(visit).unwrap();
    assert_eq!(records, 1_000_000);
}
