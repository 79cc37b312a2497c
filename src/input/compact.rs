//! The fast path for reads and k-mers: a whole short record, taken from the buffer at once.
//!
//! It accepts only what `records` would read the same way, and leaves all else, every error
//! included, to it.

use super::letters::{Letters, leading_in};
use super::records::{Format, QUALITY_VALUES};

/// Longer records gain nothing here, and joining one that turns out not to fit is work lost.
const MOST_JOINED: usize = 2048;

/// A named record with nothing unusual about it, on one line or on a few lines of FASTA.
pub(super) struct CompactRecord<'a> {
    pub name: &'a [u8],
    pub description: &'a [u8],
    pub symbols: &'a [u8],
    /// How much text it takes, line ends included.
    pub bytes: usize,
    pub lines: u64,
}

impl<'a> CompactRecord<'a> {
    /// The record that begins `text`, if it is compact and all there. Wrapped lines are put
    /// together in `joined`.
    #[inline(always)]
    pub fn parse(
        text: &'a [u8],
        format: Format,
        letters: Letters,
        joined: &'a mut Vec<u8>,
    ) -> Option<Self> {
        let header = text.strip_prefix(&[format.mark()])?;
        let (name, rest) = header.split_at(leading_in(header, b'!'..=u8::MAX));
        let (description, rest) = match rest.first().filter(|_| !name.is_empty())? {
            b'\n' => rest.split_at(0),
            b' ' | b'\t' => rest.split_at(memchr::memchr(b'\n', rest)?),
            _ => return None,
        };
        let mut symbols = letters.whole_line(&rest[1..])?;
        let mut rest = &rest[1 + symbols.len() + 1..];
        let (rest, lines) = match format {
            Format::Fasta if rest.starts_with(b">") => (rest, 2),
            Format::Fasta => {
                let mut lines = 2;
                joined.clear();
                joined.extend_from_slice(symbols);
                while !rest.starts_with(b">") {
                    let line = letters
                        .whole_line(rest)
                        .filter(|_| joined.len() < MOST_JOINED)?;
                    joined.extend_from_slice(line);
                    (rest, lines) = (&rest[line.len() + 1..], lines + 1);
                }
                symbols = joined;
                (rest, lines)
            }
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
