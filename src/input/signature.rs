//! Other formats that get passed by mistake, recognised so that the error can say what to do.

/// How much of a file [`recognise`] needs.
pub(super) const SIGNATURE_BYTES: usize = 512;

const UNPACK: &str = "unpack it first";
const TO_FASTA: &str = "convert it to FASTA";
const SAMTOOLS: &str = "convert it with `samtools fasta`";
const TWO_BIT: &str = "convert it with `twoBitToFa`";
const AS_TEXT: &str = "save it as plain text";
const DOWNLOAD: &str = "a download may have failed";

/// First bytes (in any case, after any blank space), what they begin, and the remedy.
#[rustfmt::skip]
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"LOCUS    ",         "a GenBank file",          TO_FASTA),
    (b"\x43\x27\x41\x1a",  "a 2bit file",             TWO_BIT),
    (b"\x1a\x41\x27\x43",  "a 2bit file",             TWO_BIT),
    (b"BAM\x01",           "a BAM file",              SAMTOOLS),
    (b"CRAM\x02",          "a CRAM file",             SAMTOOLS),
    (b"CRAM\x03",          "a CRAM file",             SAMTOOLS),
    (b"@HD\tVN:",          "a SAM file",              SAMTOOLS),
    (b"@SQ\tSN:",          "a SAM file",              SAMTOOLS),
    (b"NCBI.sra",          "an SRA archive",          "convert it with `fasterq-dump`"),
    (b"##fileformat=VCF",  "a VCF file",              "give the FASTA file that it refers to"),
    (b"##gff-version",     "a GFF file",              "give the FASTA file that it refers to"),
    (b"# STOCKHOLM 1",     "a Stockholm alignment",   TO_FASTA),
    (b"PK\x03\x04",        "a zip or xlsx file",      "unpack it, or save the sheet as CSV"),
    (b"PK\x05\x06",        "an empty zip file",       DOWNLOAD),
    (b"\xd0\xcf\x11\xe0",  "an xls or doc file",      "save it as CSV or plain text"),
    (b"7z\xbc\xaf",        "a 7z archive",            UNPACK),
    (b"Rar!\x1a",          "a RAR archive",           UNPACK),
    (b"\x04\x22\x4d\x18",  "an LZ4 file",             UNPACK),
    (b"\x1f\x9d",          "a .Z file",               UNPACK),
    (b"%PDF-",             "a PDF document",          AS_TEXT),
    (b"{\\rtf",            "an RTF document",         AS_TEXT),
    (b"<!doctype html",    "an HTML page",            DOWNLOAD),
    (b"<html",             "an HTML page",            DOWNLOAD),
    (b"<head",             "an HTML page",            DOWNLOAD),
    (b"<body",             "an HTML page",            DOWNLOAD),
    (b"<h1",               "an HTML page",            DOWNLOAD),
    (b"<!--",              "an HTML or XML page",     DOWNLOAD),
    (b"<?xml",             "an XML or HTML page",     DOWNLOAD),
    (b"{\"",               "a JSON document",         DOWNLOAD),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
];

/// If `start` begins a format that is not read, says which and what to do.
pub(super) fn recognise(start: &[u8]) -> Option<String> {
    let text = start.trim_ascii_start();
    let begins_with = |magic: &[u8]| {
        text.get(..magic.len())
            .is_some_and(|head| head.eq_ignore_ascii_case(magic))
    };
    let (what, remedy) = match SIGNATURES.iter().find(|(magic, ..)| begins_with(magic)) {
        Some(&(_, what, remedy)) => (what, remedy),
        None if is_embl(text) => ("an EMBL or UniProt flat file", TO_FASTA),
        None if is_tar(start) => ("a tar archive", UNPACK),
        None if matches!(
            start,
            [1..=0x7f, 0, 1..=0x7f, 0, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..]
        ) =>
        {
            (
                "UTF-16 without a byte-order mark, or binary data",
                "save it as UTF-8; binary data needs an index built with --alphabet bytes, u16 or u32",
            )
        }
        None if start.contains(&0) && !matches!(text, [b'>' | b'@', ..]) => (
            "binary data, with NUL bytes",
            "only an index built with --alphabet bytes takes it as it is",
        ),
        None => return None,
    };
    Some(format!("this looks like {what}; {remedy}"))
}

/// A table's header may begin with `ID` too, but the lines below it have no two-letter codes.
fn is_embl(text: &[u8]) -> bool {
    let second_line = text.split(|&byte| byte == b'\n').nth(1).unwrap_or_default();
    let is_coded = matches!(
        second_line,
        [] | b"XX" | [b'A'..=b'Z', b'A'..=b'Z', b' ', b' ', b' ', ..]
    );
    text.starts_with(b"ID   ") && is_coded
}

fn is_tar(start: &[u8]) -> bool {
    matches!(start.get(257..263), Some(b"ustar\0" | b"ustar ")) && start.contains(&0)
}
