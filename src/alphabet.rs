//! The alphabets, and what each letter means in them.

use std::fmt;
use std::str::FromStr;

use byteorder::{ByteOrder, LE};
use serde::{Deserialize, Serialize};

use crate::error::Error;

/// What an index's symbols are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Alphabet {
    /// Nucleotides, on two strands. Case is ignored and U is T. Only A, C, G and T match; other
    /// IUPAC codes, `X`, `-`, `.` and `*` keep their position and match nothing.
    Dna,
    /// Amino acids. Case is ignored. `X`, `*`, `-` and `.` keep their position and match nothing.
    Protein,
    /// Bytes, each matching itself.
    Bytes,
    /// 16-bit tokens, little-endian in files.
    U16,
    /// 32-bit tokens, little-endian in files.
    U32,
}

/// In a letter table: a letter that keeps its position and matches nothing.
pub(crate) const UNMATCHABLE: u8 = 0xFE;
/// In a letter table: a byte that is no letter of the alphabet.
pub(crate) const FOREIGN: u8 = 0xFF;

static DNA_LETTERS: [u8; 256] = {
    let mut table = letter_table(b"ACGT", b"RYSWKMBDHVNX-.*");
    table[b'U' as usize] = table[b'T' as usize];
    table[b'u' as usize] = table[b'T' as usize];
    table
};

static PROTEIN_LETTERS: [u8; 256] = letter_table(b"ABCDEFGHIJKLMNOPQRSTUVWYZ", b"X*-.");

/// Maps both cases of each matchable letter to its capital.
const fn letter_table(matchable: &[u8], unmatchable: &[u8]) -> [u8; 256] {
    let mut table = [FOREIGN; 256];
    let mut i = 0;
    while i < matchable.len() + unmatchable.len() {
        let (letter, meaning) = if i < matchable.len() {
            (matchable[i], matchable[i])
        } else {
            (unmatchable[i - matchable.len()], UNMATCHABLE)
        };
        table[letter as usize] = meaning;
        table[letter.to_ascii_lowercase() as usize] = meaning;
        i += 1;
    }
    table
}

/// 0 to 3 for the capitals A, C, G and T.
#[inline(always)]
pub(crate) fn base_rank(capital: u8) -> u8 {
    (capital >> 1 ^ capital >> 2) & 3
}

impl Alphabet {
    const ALL: [Self; 5] = [Self::Dna, Self::Protein, Self::Bytes, Self::U16, Self::U32];

    /// The name that the command line and the manifest use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dna => "dna",
            Self::Protein => "protein",
            Self::Bytes => "bytes",
            Self::U16 => "u16",
            Self::U32 => "u32",
        }
    }

    /// How many bytes one symbol takes in a file, a pattern or an extracted sequence.
    pub fn symbol_bytes(self) -> usize {
        match self {
            Self::Dna | Self::Protein | Self::Bytes => 1,
            Self::U16 => 2,
            Self::U32 => 4,
        }
    }

    /// Whether `symbols` holds a letter that matches nothing, such as N in dna.
    pub(crate) fn has_unmatchable(self, symbols: &[u8]) -> bool {
        let meets = |letters: &[u8; 256]| {
            symbols
                .iter()
                .any(|&l| letters[usize::from(l)] == UNMATCHABLE)
        };
        self.letters().is_some_and(meets)
    }

    /// How many symbols can match.
    pub(crate) fn size(self) -> u64 {
        match self {
            Self::Dna => 4,
            Self::Protein => 26,
            _ => 1 << (8 * self.symbol_bytes()),
        }
    }

    /// Each symbol as a number below [`Self::size`], or `None` if it matches nothing. Bases are
    /// numbered in the order A, C, G, T, so a complement is `code ^ 3`.
    pub(crate) fn codes(self, symbols: &[u8]) -> impl Iterator<Item = Option<u32>> {
        symbols
            .chunks_exact(self.symbol_bytes())
            .map(move |symbol| {
                let Some(letters) = self.letters() else {
                    return Some(LE::read_uint(symbol, symbol.len()) as u32);
                };
                match (self, letters[usize::from(symbol[0])]) {
                    (_, UNMATCHABLE | FOREIGN) => None,
                    (Self::Dna, capital) => Some(base_rank(capital).into()),
                    (_, capital) => Some(u32::from(capital - b'A')),
                }
            })
    }

    /// Says why `symbols` is no string over this alphabet, if it is none.
    pub(crate) fn check(self, symbols: &[u8]) -> Result<(), String> {
        let is_foreign = |letter: &&u8| {
            self.letters()
                .is_some_and(|l| l[usize::from(**letter)] == FOREIGN)
        };
        if let Some(letter) = symbols.iter().find(is_foreign) {
            return Err(format!(
                "'{}' is not a {self} letter",
                letter.escape_ascii()
            ));
        }
        match symbols.len() % self.symbol_bytes() {
            0 => Ok(()),
            _ => Err(format!(
                "{} bytes are not a whole number of {self} tokens",
                symbols.len()
            )),
        }
    }

    /// For dna and protein, what each byte means: the capital letter that it matches,
    /// [`UNMATCHABLE`] or [`FOREIGN`]. In the other alphabets every value matches itself.
    pub(crate) fn letters(self) -> Option<&'static [u8; 256]> {
        match self {
            Self::Dna => Some(&DNA_LETTERS),
            Self::Protein => Some(&PROTEIN_LETTERS),
            Self::Bytes | Self::U16 | Self::U32 => None,
        }
    }
}

/// Turns nucleotides into those of the other strand, keeping their case. Ambiguity codes are
/// complemented too, and A becomes U if `is_rna`.
///
/// ```
/// let mut bases = *b"AACgR-N";
/// suftray::internal::reverse_complement(&mut bases, false);
/// assert_eq!(&bases, b"N-YcGTT");
/// ```
pub fn reverse_complement(letters: &mut [u8], is_rna: bool) {
    letters.reverse();
    for letter in letters {
        let complement = match letter.to_ascii_uppercase() {
            b'A' if is_rna => b'U',
            capital => match b"ACGTURYKMBVDH".iter().position(|known| *known == capital) {
                Some(place) => b"TGCAAYRMKVBHD"[place],
                None => continue,
            },
        };
        *letter = complement | (*letter & 0x20);
    }
}

impl fmt::Display for Alphabet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Alphabet {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = Self::ALL.into_iter().find(|known| known.name() == name);
        known.ok_or_else(|| {
            Error::invalid(format!(
                "'{name}' is not one of dna, protein, bytes, u16 and u32"
            ))
        })
    }
}
