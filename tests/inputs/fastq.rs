//! FASTQ.

use crate::{is_refused, reads_as};

#[test]
fn lines_may_wrap_and_quality_lines_may_start_with_anything() {
    let fastq = "@a x\nACGT\n+\n@III\n@b\nAC\nGT\nTT\n+b\n+I\n#I\n@I\n@c\n\n+\n\n";
    reads_as(fastq, ">a x\nACGT\n>b\nACGTTT\n>c\n", &[]);
}

#[test]
fn a_record_that_is_cut_short_is_refused() {
    for rest in ["@b", "@b\nAC", "@b\nACGT\n+", "@b\nACGT\n+\nII"] {
        is_refused(format!("@a\nAC\n+\nII\n{rest}"), &["line 5", "cut short"]);
    }
}

#[test]
fn quality_values_must_fit_the_sequence() {
    for quality in ["III", "IIIII", "I II", "II\tII"] {
        let fastq = format!("@a\nACGT\n+\n{quality}\n@next\nAC\n+\nII\n");
        is_refused(fastq, &["line 4", "quality"]);
    }
}

#[test]
fn a_plus_line_must_not_name_another_record() {
    is_refused("@a\nACGT\n+b\nIIII\n", &["line 3", "another record"]);
}
