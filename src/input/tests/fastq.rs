use super::*;

#[test]
fn fastq_gives_its_sequences() {
    sequences("@a x\nACGT\n+\nIIII\n@b y\nGG\n+b y\n!~\n@c z\nT\n+c\n5").is("a=ACGT b=GG c=T");
}

#[test]
fn lines_may_wrap_and_quality_lines_may_begin_with_any_mark() {
    sequences("@a\nACG\nTAC\nGT\n+\n@b\n+I\n#I\n>;\n@b\nAC\n+\n@@\n").is("a=ACGTACGT b=AC");
}

#[test]
fn empty_reads_blank_lines_and_trailing_blanks_are_accepted() {
    sequences("@a\n\n+\n\n@b \r\nAC \r\n+ \r\nII \r\n\n\n@c\n+\n").is("a= b=AC c=");
}

#[test]
fn a_read_longer_than_a_chunk_is_read() {
    let read = "ACGT".repeat(80_000);
    sequences(format!("@a\n{read}\n+\n{read}\n@b\nA\n+\nI\n")).is(&format!("a={read} b=A"));
}

#[test]
fn a_record_cut_anywhere_is_an_error() {
    let last = "@b\nACGT\n+\nIIII";
    for length in 1..last.len() {
        sequences(format!("@a\nA\n+\nI\n{}", &last[..length])).fails(&["line 5:", "cut short"]);
    }
}

#[test]
fn the_wrong_number_of_quality_values_is_an_error() {
    sequences("@a\nACGT\n+\nIIIII\n").fails(&["line 4:", "5 quality values for 4 symbols"]);
    sequences("@a\nACGT\n+\nIII\n@b x\nA\n+\nI\n").fails(&["line 4:", "3 quality values for 4"]);
    sequences("@a\nACGT\n+\nII\n@b\nA\n+\nI\n").fails(&["line 6:", "expected a header"]);
}

#[test]
fn blanks_among_quality_values_are_an_error() {
    for quality in ["II I", "II\tII", " IIII"] {
        sequences(format!("@a\nACGT\n+\n{quality}\n")).fails(&["line 4:", "blank"]);
    }
}

#[test]
fn a_plus_line_that_names_another_record_is_an_error() {
    sequences("@a\nAC\n+b\nII\n").fails(&["line 3:", "record 'a'", "another record, 'b'"]);
}

#[test]
fn a_missing_plus_line_is_an_error() {
    sequences("@a\nAC\n@b\nAC\n+\nII\n").fails(&["line 3:", "before the '+' line"]);
}
