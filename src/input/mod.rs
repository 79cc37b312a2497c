//! Sequence files and pattern files, as people really save them. `docs/inputs.md` has the rules.
//!
//! A file passes through these stages, each streaming and unaware of the next:
//!
//! | stage | its job |
//! |---|---|
//! | `source` | opens a path, standard input or a caller's reader |
//! | `compression` | undoes gzip, zstd, xz and bzip2 |
//! | `encoding` | turns UTF-16 into UTF-8, and every line end into `\n` |
//! | `signature` | refuses other formats by name |
//! | `scanner` | buffers the text and counts its lines |
//! | `records` | parses FASTA and FASTQ, with `compact` as its fast path for short records |
//! | `sequences`, `patterns` | what the rest of the crate calls |
//!
//! A silent misread shifts every coordinate after it, so doubt ends in an error or a warning.

mod bare;
mod compact;
mod compression;
mod encoding;
mod guess;
mod letters;
mod lines;
mod lookahead;
mod patterns;
mod preamble;
mod records;
mod scanner;
mod sequences;
mod signature;
mod source;
#[cfg(test)]
mod tests;

pub(crate) use bare::Pieces;
pub(crate) use guess::{Expect, SAMPLE_SYMBOLS};
pub use lines::TextLines;
pub use patterns::{PatternBatch, PatternFile, PatternReader};
pub use sequences::{Found, SequenceFile, SequenceReader};
pub(crate) use source::Source;

/// The longest FASTA or FASTQ header line, in bytes, not counting its `>` or `@`.
pub const MAX_HEADER_BYTES: usize = 1 << 20;

/// The longest pattern, and the longest line or table row of a pattern file, in bytes.
pub const MAX_PATTERN_BYTES: usize = 256 << 20;

fn pattern_too_long() -> String {
    format!(
        "longer than the limit of {} MiB for a pattern",
        MAX_PATTERN_BYTES >> 20
    )
}

/// Appends `name` with `_` for each tab and line break, which would break the output's columns.
fn append_name(name: &[u8], out: &mut Vec<u8>) {
    let breaks_columns = |byte| matches!(byte, b'\t' | b'\n' | b'\r');
    out.extend(
        name.iter()
            .map(|&byte| if breaks_columns(byte) { b'_' } else { byte }),
    );
}
