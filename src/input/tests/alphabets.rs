use super::*;
use crate::Alphabet::{self, Bytes, Dna, Protein, U16, U32};
use crate::input::letters::Letters;

fn guess(text: impl AsRef<[u8]>) -> Alphabet {
    open(text, Expect::Auto).alphabet()
}

#[test]
fn letters_that_no_nucleotide_code_uses_mean_protein() {
    for letter in "EFILPQJOZefilpqjoz".chars() {
        assert_eq!(guess(format!(">p\nMKV{letter}\n")), Protein);
    }
    assert_eq!(guess(">p\nMK*LVE\n"), Protein);
}

#[test]
fn anything_else_is_dna() {
    for symbols in ["ACGT", "ACGURYSWKMBDHVNX-.*", "MKV", "NNNN", ""] {
        assert_eq!(guess(format!(">a\n{symbols}\n")), Dna);
    }
}

#[test]
fn headers_comments_and_quality_values_do_not_sway_the_guess() {
    assert_eq!(guess(">PEPTIDE LIFE\n;PEPTIDE\nAC\n"), Dna);
    assert_eq!(guess("@a\nACGT\n+\nEFIL\n"), Dna);
}

#[test]
fn a_rare_protein_letter_among_nucleotides_is_an_error_that_names_the_option() {
    let text = ">a\nACGTACGTNN\nACGTEACGT\n";
    sequences(text).fails(&["line 3:", "'E'", "--alphabet protein"]);
    sequences_as(Expect::Declared(Protein), text).is("a=ACGTACGTNNACGTEACGT");
}

#[test]
fn the_guess_takes_exactly_the_first_64_kib_of_sequence_however_small_the_records() {
    let after = |count| ">a-rather-long-name\nM\n".repeat(count) + ">p\nL\n";
    assert_eq!(guess(after((64 << 10) - 1)), Protein);
    assert_eq!(guess(after(64 << 10)), Dna);
}

#[test]
fn the_guess_gives_up_on_endless_empty_records() {
    let endless = b">a\n".chain(io::repeat(b'\n'));
    let reader = SequenceReader::open(source(endless), Expect::Auto, &Observer::default());
    assert_eq!(reader.unwrap().alphabet(), Dna);
}

#[test]
fn protein_for_a_dna_index_and_a_genome_for_a_protein_index_name_both_alphabets() {
    let parts = ["dna", "protein", "--alphabet"];
    sequences_as(Expect::Like(Dna), ">p\nMKLVE\n").fails(&parts);
    sequences_as(Expect::Like(Protein), ">a\nACGTNNACGT\n").fails(&parts);
}

#[test]
fn a_short_peptide_without_telling_letters_suits_a_protein_index() {
    sequences_as(Expect::Like(Protein), ">p\nMKVAGHW\n").is("p=MKVAGHW");
}

#[test]
fn a_declared_alphabet_is_not_doubted_but_is_enforced() {
    sequences_as(Expect::Declared(Protein), ">a\nACGT\n").is("a=ACGT");
    sequences_as(Expect::Declared(Dna), ">p\nMKL\n").fails(&["line 2:", "'L'"]);
}

#[test]
fn the_vector_check_agrees_with_the_letter_table_for_every_byte_in_every_lane() {
    for letters in [Dna, Protein].map(|alphabet| Letters::of(alphabet).unwrap()) {
        for (byte, at) in (0..=u8::MAX).flat_map(|byte| (0..40).map(move |at| (byte, at))) {
            let mut text = [b'A'; 41];
            (text[at], text[40]) = (byte, b'\n');
            assert_eq!(
                letters.whole_line(&text) == Some(&text[..40]),
                letters.contains(byte)
            );
        }
    }
}

#[test]
fn a_file_of_bytes_is_one_record_read_as_it_is() {
    for bytes in [
        gzip(">a\nA\n"),
        b"\xef\xbb\xbf>a\r\n\0".to_vec(),
        Vec::new(),
    ] {
        let outcome = sequences_as(Expect::Declared(Bytes), &bytes);
        assert_eq!(outcome.result, Ok(vec![(b"input".to_vec(), bytes)]));
    }
}

#[test]
fn such_a_record_is_named_by_its_file_name() {
    assert_eq!(
        Source::Path("some/dir/a b\tc\n.txt".into()).record_name(),
        b"a b_c_.txt"
    );
    assert_eq!(Source::Path("-".into()).record_name(), b"stdin");
}

#[test]
fn tokens_come_whole_and_a_partial_one_is_an_error() {
    let bytes: Vec<u8> = (0..40_000u32).flat_map(u32::to_le_bytes).collect();
    assert_eq!(
        sequences_as(Expect::Like(U32), &bytes).result.unwrap()[0].1,
        bytes
    );
    sequences_as(Expect::Declared(U16), [1, 0, 2]).fails(&["3 bytes", "u16"]);
    sequences_as(Expect::Declared(U32), &bytes[2..]).fails(&["159998 bytes", "u32"]);
}
