//! Text as other programs compress and encode it.

use std::io::{Read, Write};

pub type Pack = fn(&[u8]) -> Vec<u8>;

pub const COMPRESSIONS: [(&str, Pack); 5] = [
    ("gzip", gzip),
    ("BGZF", |text| [bgzf_block(text), bgzf_block(b"")].concat()),
    ("zstd", zstd),
    ("xz", |text| all(liblzma::read::XzEncoder::new(text, 0))),
    ("bzip2", |text| {
        all(bzip2::read::BzEncoder::new(
            text,
            bzip2::Compression::fast(),
        ))
    }),
];

fn all(mut reader: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

pub fn gzip(text: &[u8]) -> Vec<u8> {
    all(flate2::read::GzEncoder::new(text, Default::default()))
}

pub fn bgzf_block(text: &[u8]) -> Vec<u8> {
    let builder = flate2::GzBuilder::new().extra(*b"BC\x02\0\0\0");
    let mut block = all(builder.read(text, Default::default()));
    let size = u16::try_from(block.len() - 1).unwrap();
    block[16..18].copy_from_slice(&size.to_le_bytes());
    block
}

fn zstd(text: &[u8]) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

/// `text`, whose lines end in LF, in every line end, encoding and compression.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let lines = text.lines().zip(["\r\n", "\r", "\n"].into_iter().cycle());
    let mut forms: Vec<Vec<u8>> = vec![
        text.into(),
        text.trim_end().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        String::from_iter(lines.flat_map(<[&str; 2]>::from)).into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
    ];
    let (front, back) = text.as_bytes().split_at(text.len() / 2);
    for (_, compress) in COMPRESSIONS {
        forms.push(compress(text.as_bytes()));
        forms.push([compress(front), compress(back)].concat());
    }
    forms
}
