use super::*;

const FASTA: &[u8] = b">a\nACGTTTGA\n>b\nGG\n";
const RECORDS: &str = "a=ACGTTTGA b=GG";

type Compress = fn(&[u8]) -> Vec<u8>;

const FORMATS: [(&str, Compress); 4] = [
    ("gzip", |bytes| gzip(bytes)),
    ("zstd", |bytes| {
        let mut encoder = zstd::stream::read::Encoder::new(bytes, 1).unwrap();
        encoder.include_checksum(true).unwrap();
        read_all(encoder)
    }),
    ("xz", |bytes| {
        read_all(liblzma::read::XzEncoder::new(bytes, 0))
    }),
    ("bzip2", |bytes| {
        read_all(bzip2::read::BzEncoder::new(
            bytes,
            bzip2::Compression::fast(),
        ))
    }),
];

fn bgzf_block(bytes: &[u8]) -> Vec<u8> {
    let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut block = read_all(builder.read(bytes, flate2::Compression::fast()));
    let size = u16::try_from(block.len() - 1).unwrap();
    block[16..18].copy_from_slice(&size.to_le_bytes());
    block
}

#[test]
fn compressed_input_reads_as_the_clean_file() {
    for (_, compress) in FORMATS {
        sequences(compress(FASTA)).is(RECORDS);
        patterns(compress(FASTA)).is(RECORDS);
        sequences(compress(&utf16(">a\r\nAC\r\n", u16::to_le_bytes))).is("a=AC");
    }
}

#[test]
fn every_member_of_a_joined_stream_is_read() {
    for (_, compress) in FORMATS {
        sequences([&FASTA[..5], b"", &FASTA[5..]].map(compress).concat()).is(RECORDS);
    }
}

#[test]
fn the_file_name_says_nothing_about_compression() {
    let directory = tempfile::tempdir().unwrap();
    for (name, bytes) in [("packed.fa", gzip(FASTA)), ("plain.fa.gz", FASTA.to_vec())] {
        let path = directory.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        read_sequences(Source::Path(path), Expect::Auto).is(RECORDS);
    }
}

#[test]
fn zstd_may_begin_with_a_skippable_frame() {
    sequences([b"\x50\x2a\x4d\x18\x01\0\0\0x", &FORMATS[1].1(FASTA)[..]].concat()).is(RECORDS);
}

#[test]
fn a_file_compressed_twice_is_read_but_layers_have_a_limit() {
    sequences(gzip(gzip(FASTA))).is(RECORDS);
    sequences((0..5).fold(FASTA.to_vec(), |bytes, _| gzip(bytes))).fails(&["more than 4 times"]);
}

#[test]
fn a_compressed_file_cut_anywhere_is_an_error() {
    for (name, compress) in FORMATS {
        let whole = compress(FASTA);
        let two = whole.repeat(2);
        for length in (6..two.len()).filter(|&length| length != whole.len()) {
            sequences(&two[..length]).fails(&[name, "cut short"]);
        }
    }
}

#[test]
fn a_compressed_file_that_fails_its_check_is_an_error() {
    for ((name, compress), checksum_from_end) in FORMATS.into_iter().zip([6, 2, 24, 2]) {
        let mut bytes = compress(FASTA);
        let at = bytes.len() - checksum_from_end;
        bytes[at] ^= 0x10;
        sequences(bytes).fails(&[name, "damaged"]);
    }
}

#[test]
fn bgzf_without_its_end_of_file_block_is_read_with_a_warning() {
    let blocks = [&FASTA[..5], &FASTA[5..], b""].map(bgzf_block);
    sequences(blocks.concat()).is(RECORDS);
    sequences(blocks[..2].concat()).is_with_warning(RECORDS, "end-of-file block");
}

#[test]
fn a_bgzf_block_with_a_damaged_start_is_not_taken_for_the_end() {
    let mut blocks = [&FASTA[..5], &FASTA[5..], b""].map(bgzf_block);
    blocks[1][0] = 0;
    sequences(blocks.concat()).fails(&["damaged"]);
}

#[test]
fn other_bytes_after_a_complete_gzip_stream_give_a_warning() {
    for tail in [&b"\n"[..], &[0; 600], b">c\nAC\n"] {
        sequences([&gzip(FASTA), tail].concat()).is_with_warning(RECORDS, "other bytes after");
    }
}
