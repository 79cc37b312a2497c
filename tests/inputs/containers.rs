//! Line ends, encodings, compression, and formats that are not read.

use crate::common::packing::{COMPRESSIONS, bgzf_block, gzip, saved_forms};
use crate::common::sandbox::Sandbox;
use crate::{is_refused, reads_as};

const FASTA: &str = ">a née\nACGT\nTTGA\n>b\nGG\n";
const CLEAN: &str = ">a née\nACGTTTGA\n>b\nGG\n";

#[test]
fn every_line_end_encoding_and_compression_reads_as_the_clean_file() {
    for form in saved_forms(FASTA) {
        reads_as(form, CLEAN, &[]);
    }
    assert_eq!(
        Sandbox::indexing(">a\r\nACGT\r\nTTGA\r\n").starts("GTTT"),
        [2]
    );
}

#[test]
fn a_file_name_says_nothing_of_its_content() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.fq.gz", ">a\nAC\n")
        .write("b.fa", gzip(b"@b\nGG\n+\nII\n"));
    sandbox.ok("build -o i a.fq.gz b.fa");
    assert_eq!(sandbox.ok("extract i"), ">a\nAC\n>b\nGG\n");
}

#[test]
fn a_compressed_file_that_is_cut_short_or_fails_its_check_is_refused() {
    for (name, compress) in COMPRESSIONS {
        let format = if name == "BGZF" { "gzip" } else { name };
        let mut packed = compress(FASTA.as_bytes());
        let length = packed.len();
        is_refused(&packed[..length / 2], &[format, "cut short"]);
        is_refused(&packed[..length - 1], &[format, "cut short"]);
        packed[length - 3] ^= 0x10;
        is_refused(packed, &[format]);
    }
}

#[test]
fn bgzf_without_its_last_block_is_read_with_a_warning() {
    reads_as(
        bgzf_block(FASTA.as_bytes()),
        CLEAN,
        &["BGZF", "end-of-file"],
    );
}

#[test]
fn other_bytes_after_a_gzip_stream_are_skipped_with_a_warning() {
    let padded = [&gzip(FASTA.as_bytes())[..], b">c\nTT\n"].concat();
    reads_as(padded, CLEAN, &["gzip"]);
}

#[test]
fn another_format_is_refused_by_name() {
    let formats: [(&[u8], &str); 7] = [
        (
            b"LOCUS       X1   4 bp    DNA\nORIGIN\n   1 acgt\n//\n",
            "GenBank",
        ),
        (
            b"ID   X1; SV 1; linear; DNA; 4 BP.\nXX\nSQ   Sequence\n",
            "EMBL",
        ),
        (b"\x43\x27\x41\x1a\0\0\0\0\x01\0\0\0", "2bit"),
        (&bgzf_block(b"BAM\x01\0\0\0\0"), "BAM"),
        (b"PK\x03\x04\x14\0\0\0genome.fa", "zip"),
        (b"PK\x03\x04\x14\0\0\0[Content_Types].xml", "xlsx"),
        (b"\n<!DOCTYPE html>\n<html><h1\n>404</h1>", "HTML"),
    ];
    for (content, name) in formats {
        is_refused(content, &["looks like", name]);
    }
}

#[test]
fn a_directory_is_refused_as_one() {
    let sandbox = Sandbox::indexing(FASTA);
    for line in [
        "build -o j i",
        "build -o j --alphabet bytes i",
        "count i -f i",
    ] {
        sandbox.refuses(line, &["i: ", "directory"]);
    }
}
