//! What a table's cell looks like: a column's heading, a sequence or a number.

use crate::input::letters::{Letters, is_nucleotide, longest_run};

/// What a header cell says of its column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Heading {
    /// `Sequence`, `seq`, `Sequence (5'-3')`.
    Sequence,
    /// `Forward sequence`, `primer_seq`.
    QualifiedSequence,
    /// `Primer`, `oligo`: it stands over names as often as over sequences.
    Thing,
    Name,
    /// `Primer name`, `SequenceName`.
    QualifiedName,
    Id,
    /// `Oligo ID`, `label`.
    QualifiedId,
}

impl Heading {
    pub fn of(cell: &[u8]) -> Option<Self> {
        let cell = String::from_utf8_lossy(cell).to_lowercase();
        let before_remark = cell
            .split(['(', '[', '\u{ff08}'])
            .next()
            .unwrap_or_default();
        let words = before_remark.split(|character: char| !character.is_alphanumeric());
        let mut words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        if words.contains(&"5") && words.contains(&"3") {
            words.retain(|word| !matches!(*word, "5" | "to" | "3"));
        }
        Some(match words[..] {
            ["sequence" | "sequences" | "seq"] => Self::Sequence,
            ["name" | "names"] => Self::Name,
            ["id"] => Self::Id,
            [word] if THINGS.contains(&word.strip_suffix('s').unwrap_or(word)) => Self::Thing,
            [.., last] if last.ends_with("name") => Self::QualifiedName,
            [.., "id" | "identifier" | "label" | "seqid" | "primerid"] => Self::QualifiedId,
            [.., last] if last.ends_with("sequence") || last == "seq" => Self::QualifiedSequence,
            _ => return None,
        })
    }

    /// Whether nobody would give a pattern this name.
    pub fn is_plain(self) -> bool {
        matches!(self, Self::Sequence | Self::Name | Self::Id)
    }
}

const THINGS: [&str; 9] = [
    "primer", "oligo", "probe", "pattern", "peptide", "barcode", "guide", "spacer", "kmer",
];

/// Whether the cell is a pattern over the alphabet, and more than gaps.
pub(super) fn is_pattern(cell: &[u8], letters: Letters) -> bool {
    let mut symbols = Vec::new();
    letters.append_typed(cell, &mut symbols).is_ok() && symbols.iter().any(u8::is_ascii_alphabetic)
}

/// Whether the cell has more nucleotides in a row than any word does.
pub(super) fn is_surely_sequence(cell: &[u8]) -> bool {
    longest_run(cell, is_nucleotide) >= 8
}

/// Whether the cell was probably meant as a sequence. A mistyped one passes too, so that its row
/// ends in an error and is not skipped as a title.
pub(super) fn resembles_sequence(cell: &[u8], letters: Letters) -> bool {
    let mut symbols = Vec::new();
    if letters.append_typed(cell, &mut symbols).is_err() {
        symbols = cell
            .iter()
            .copied()
            .filter(|byte| !byte.is_ascii_whitespace())
            .collect();
    }
    let is_usual = |byte: u8| {
        if letters.is_dna() {
            is_nucleotide(byte)
        } else {
            byte.is_ascii_alphabetic()
        }
    };
    let usual = symbols.iter().filter(|&&byte| is_usual(byte)).count();
    let has_small_letters = symbols.iter().any(u8::is_ascii_lowercase);
    // "Count" and "Strand" are words, and "RYSWKM" is not.
    let is_capitalised = has_small_letters && matches!(symbols[..], [b'A'..=b'Z', b'a'..=b'z', ..]);
    let is_degenerate = !has_small_letters && symbols.len() >= 4 && is_pattern(cell, letters);
    let is_mostly_usual = usual > 0 && 4 * usual >= 3 * symbols.len();
    (is_mostly_usual && !is_capitalised) || is_degenerate || is_surely_sequence(cell)
}

pub(super) fn is_number(cell: &[u8]) -> bool {
    cell.iter()
        .all(|byte| byte.is_ascii_digit() || b".,+-% ".contains(byte))
}
