//! FASTA: its layout, letters and names.

use crate::common::sandbox::{Sandbox, table};
use crate::{is_refused, reads_as};

const CLEAN: &str = ">a\nACGTTTGA\n>b\nGG\n";

#[test]
fn letters_keep_their_place_and_come_back_as_given() {
    type Hits = (&'static str, &'static [u64]);
    let cases: [(&str, &[Hits]); 5] = [
        ("ACgtTT", &[("CGTT", &[1]), ("cgtt", &[1])]),
        ("ACRTAC", &[("TAC", &[3]), ("ACAT", &[]), ("ACGT", &[])]),
        ("UUGAUUCC", &[("GATT", &[2]), ("GAUU", &[2])]),
        ("AC-GT", &[("GT", &[3]), ("ACGT", &[])]),
        ("MK*LVE", &[("LV", &[3]), ("KL", &[])]),
    ];
    for (letters, hits) in cases {
        let fasta = format!(">a\n{letters}\n");
        let sandbox = Sandbox::indexing(&fasta);
        let alphabet = if letters.contains('L') {
            "protein"
        } else {
            "dna"
        };
        assert_eq!(sandbox.info("i")["alphabet"], alphabet);
        assert_eq!(sandbox.ok("extract i"), fasta);
        for (pattern, starts) in hits {
            assert_eq!(sandbox.starts(pattern), *starts, "{pattern} in {letters}");
        }
    }
}

#[test]
fn ragged_lines_blanks_and_comments_change_nothing() {
    reads_as("\n\n>a\nA\nCGTTT\n\n\nGA\n\n>b\nGG", CLEAN, &[]);
    reads_as(">a\n AC GT\t\n\tTT GA  \n \n>b\nG G \n", CLEAN, &[]);
    reads_as(
        "; old\n# new\n>a\n;ACGT\nACGT\n#1\nTTGA\n>b\nGG\n;",
        CLEAN,
        &[],
    );
}

#[test]
fn a_title_above_the_first_header_is_skipped_with_a_warning() {
    let titled = format!("Clones of 3 May\nchecked by Kim\n\n{CLEAN}");
    reads_as(titled, CLEAN, &["line 1", "title"]);
}

#[test]
fn what_could_be_sequence_above_the_first_header_is_refused() {
    is_refused(format!("Title\nACGT\n{CLEAN}"), &["line 2", "header"]);
    is_refused(
        format!("{}\n{CLEAN}", "MKLVE".repeat(6)),
        &["line 1", "header"],
    );
}

#[test]
fn a_file_without_a_header_is_refused() {
    is_refused("ACGTTTGA\nGG\n", &["header"]);
    is_refused("It was a dark night.\nRain fell.\n", &["--alphabet bytes"]);
}

#[test]
fn a_foreign_character_is_an_error_at_its_line() {
    is_refused(">a\nACGT\n61 ACGT\n", &["line 3", "'6'"]);
    is_refused(">a\r\nAC\r\n\r\nG?T\r\n", &["line 4", "'?'"]);
    is_refused(">a\nACGT>b\nGG\n", &["line 2", "'>'"]);
}

#[test]
fn a_header_without_sequence_is_a_record_of_length_0() {
    let records = Sandbox::indexing(">a\n>b\nACGT\n>c\n").ok("info i --records");
    assert_eq!(records, table(&["a 0", "b 4", "c 0"]));
    reads_as(">a\n", ">a\n", &[]);
}

#[test]
fn a_record_of_only_n_keeps_its_length_and_so_do_its_neighbours() {
    let [n, a, b] = [">n\nNNNNN\n", ">a\nACCA\n", ">b\nGACC\n"];
    reads_as(n, n, &[]);
    for fasta in [[n, a, b], [a, n, b], [a, b, n]].map(|records| records.concat()) {
        reads_as(&fasta, &fasta, &[]);
        let hits = Sandbox::indexing(fasta).ok("locate i ACC");
        assert_eq!(hits, table(&["a 0 3 ACC 0 +", "b 1 4 ACC 0 +"]));
    }
}

#[test]
fn a_name_is_the_first_word_of_the_header() {
    let sandbox = Sandbox::indexing(">chr1  AC:x <B>\tz\nA\n>  foo\nCC\n>HLA-A*01:01\nGGT\n");
    let records = table(&["chr1 1", "foo 2", "HLA-A*01:01 3"]);
    assert_eq!(sandbox.ok("info i --records"), records);
    assert_eq!(sandbox.ok("extract i HLA-A*01:01"), ">HLA-A*01:01\nGGT\n");
}

#[test]
fn a_header_that_is_not_utf8_is_kept_byte_for_byte() {
    use std::os::unix::ffi::OsStrExt;

    let fasta = b">caf\xe9 \xff\xfe\nACC\n";
    let sandbox = Sandbox::indexing(fasta);
    assert_eq!(sandbox.run("extract i").bytes(), fasta);
    assert_eq!(
        sandbox.run("locate i CC").bytes(),
        b"caf\xe9\t1\t3\tCC\t0\t+\n"
    );
    assert_eq!(sandbox.info("i")["records"], 1);
    let name = std::ffi::OsStr::from_bytes(b"caf\xe9");
    let by_name = sandbox.command("extract i").arg(name).output().unwrap();
    assert_eq!(by_name.stdout, b">caf\xe9\nACC\n");
}

#[test]
fn a_nameless_record_is_named_by_its_place_in_its_own_file() {
    reads_as(
        ">a\nA\n> \nC\n",
        ">a\nA\n>record_2\nC\n",
        &["line 3", "record_2"],
    );
    let sandbox = Sandbox::indexing(CLEAN);
    sandbox
        .pipe(">\nC\n", "build -o j in -")
        .warns(&["record_1"]);
}

#[test]
fn a_name_that_comes_twice_is_refused_or_renamed() {
    is_refused(
        ">d\nA\n>e\nC\n>d x\nG\n",
        &["line 5", "'d'", "--duplicates"],
    );
    let sandbox = Sandbox::indexing(">d\nA\n");
    sandbox.write("two", ">d\nCC\n>d\nGGG\n");
    sandbox.refuses("build -o j in two", &["two: line 1", "'d'"]);
    sandbox.refuses("append i two", &["two: line 1", "'d'"]);
    sandbox.ok("build -o j --duplicates rename in two");
    sandbox.ok("append i --duplicates rename two");
    for line in ["info i --records", "info j --records"] {
        assert_eq!(sandbox.ok(line), table(&["d 1", "d.2 2", "d.3 3"]));
    }
}

#[test]
fn renaming_never_gives_a_name_that_is_taken() {
    let sandbox = Sandbox::new();
    let fasta = ">d.2\n>d\n>d\n>d.3\n";
    sandbox.pipe(fasta, "build -o i --duplicates rename -").ok();
    assert_eq!(sandbox.ok("extract i"), ">d.2\n>d\n>d.3\n>d.3.2\n");
}

#[test]
fn an_input_with_no_records_is_refused_even_after_a_good_one() {
    for content in ["", "\n \n", "# nothing yet\n"] {
        is_refused(content, &["no records"]);
    }
    let sandbox = Sandbox::indexing(CLEAN);
    (sandbox.write("none", "")).refuses("build -o j in none", &["none", "no records"]);
}

#[test]
fn a_rare_protein_letter_among_bases_is_an_error_that_names_the_option() {
    let fasta = format!(">a\n{}\nACEGT\n", "ACGT".repeat(20));
    let sandbox = Sandbox::new();
    (sandbox.write("in", fasta)).refuses("build -o i in", &["in: line 3", "'E'", "--alphabet"]);
    sandbox.ok("build -o i --alphabet protein in");
    assert_eq!(sandbox.starts("CEG"), [81]);
}

#[test]
fn the_other_alphabet_is_refused_on_append_and_in_a_later_file() {
    let genome = format!(">g\n{}\n", "ACGTTGCA".repeat(20));
    let protein = ">p\nMKLVEFFQPILSTEEDWRK\n".to_owned();
    for (first, second) in [(&genome, &protein), (&protein, &genome)] {
        let sandbox = Sandbox::indexing(first);
        sandbox.write("other", second);
        for line in ["append i other", "build -o j in other"] {
            sandbox.refuses(line, &["other", "dna", "protein"]);
        }
    }
    let sandbox = Sandbox::indexing(protein);
    sandbox.pipe(genome, "append i --alphabet protein -").ok();
}

#[test]
fn an_output_that_cannot_be_made_is_refused_before_any_input_is_read() {
    let sandbox = Sandbox::new();
    sandbox.write("bad", "not FASTA");
    sandbox.refuses("build -o nowhere/i bad", &["nowhere/i", "No such file"]);
    std::fs::create_dir(sandbox.path("locked")).unwrap();
    sandbox.set_mode("locked", 0o555);
    let ran = sandbox.run_unprivileged("build -o locked/i bad");
    ran.fails(&["locked/i", "Permission denied"]);
}

#[test]
fn a_missing_last_input_is_refused_before_the_first_is_read() {
    (Sandbox::new().write("bad", "not FASTA")).refuses("build -o i bad typo", &["typo", "No such"]);
}
