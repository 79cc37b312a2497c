//! The fast path for reads and k-mers: a whole record, on one line, taken from the buffer at once.
//!
//! It accepts only what `records` would read the same way, and leaves all else, every error
//! included, to it.

use super::letters::{Letters, leading_in};
use super::records::{Format, QUALITY_VALUES};

/// A named record with one line of sequence and nothing unusual about it.
pub(super) struct CompactRecord<'a> {
    pub name: &'a [u8],
    pub description: &'a [u8],
    pub symbols: &'a [u8],
    /// How much text it takes, line ends included.
    pub bytes: usize,
    pub lines: u64,
}

impl<'a> CompactRecord<'a> {
    /// The record that begins `text`, if it is compact and all there.
    #[inline(always)]
    pub fn parse(text: &'a [u8], format: Format, letters: Letters) -> Option<Self> {
        let header = text.strip_prefix(&[format.mark()])?;
        let (name, rest) = header.split_at(leading_in(header, b'!'..=u8::MAX));
        let (description, rest) = match rest.first().filter(|_| !name.is_empty())? {
            b'\n' => rest.split_at(0),
            b' ' | b'\t' => rest.split_at(memchr::memchr(b'\n', rest)?),
            _ => return None,
        };
        let symbols = letters.whole_line(&rest[1..])?;
        let rest = &rest[1 + symbols.len() + 1..];
        let (rest, lines) = match format {
            Format::Fasta => (rest.starts_with(b">").then_some(rest)?, 2),
            Format::Fastq => {
                let quality = rest.strip_prefix(b"+\n")?;
                let (values, rest) = quality.split_at(leading_in(quality, QUALITY_VALUES));
                (
                    rest.strip_prefix(b"\n")
                        .filter(|_| values.len() == symbols.len())?,
                    4,
                )
            }
        };
        Some(Self {
            name,
            description,
            symbols,
            bytes: text.len() - rest.len(),
            lines,
        })
    }
}
