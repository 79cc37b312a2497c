//! Tells dna from protein by the first symbols of a file.

use super::letters::{Letters, is_nucleotide};
use super::records::{Format, Records, Role};
use super::scanner::Scanner;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::event::Observer;

pub(crate) const SAMPLE_SYMBOLS: usize = 64 << 10;
/// How much text is searched for the sample. The first nearly always holds it; the last bounds
/// the memory when a file is almost all headers.
const WINDOWS: [usize; 3] = [256 << 10, 2 << 20, 16 << 20];
/// No real protein goes this far without E, F, I, L, P or Q.
const LONGEST_PEPTIDE_LIKE_DNA: usize = 200;

/// What is known of an input's alphabet before it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expect {
    /// Nothing: it is dna or protein, whichever it looks like.
    Auto,
    /// The user said so. Nothing is guessed, but foreign letters are still errors.
    Declared(Alphabet),
    /// An index or an earlier input has this alphabet. Dna for protein, or protein for dna, is
    /// an error.
    Like(Alphabet),
}

impl Expect {
    /// Settles the alphabet. `scanner` stands at the first header, and stays there.
    pub(super) fn settle(self, scanner: &mut Scanner, format: Format) -> Result<Alphabet> {
        if let Self::Declared(alphabet) = self {
            return Ok(alphabet);
        }
        let judged = self.judge(&sample(scanner, format)?);
        judged.map_err(|cause| Error::input(scanner.path(), None, cause))
    }

    /// The alphabet of an input that begins with `sample`, or why it is not the expected one.
    pub fn judge(self, sample: &[u8]) -> Result<Alphabet, String> {
        match (self, looks_like(sample)) {
            (Self::Like(expected), Some(found))
                if found != expected && expected.letters().is_some() =>
            {
                Err(format!(
                    "this looks like {found}, but the index is {expected}; \
                     if it really is {expected}, say so with --alphabet {expected}"
                ))
            }
            (Self::Like(alphabet) | Self::Declared(alphabet), _) => Ok(alphabet),
            (Self::Auto, found) => Ok(found.unwrap_or(Alphabet::Dna)),
        }
    }
}

fn sample(scanner: &mut Scanner, format: Format) -> Result<Vec<u8>> {
    let any_letter = Letters::of(Alphabet::Protein).expect("protein has letters");
    let mut symbols = Vec::new();
    for window in WINDOWS {
        symbols.clear();
        let preview = scanner.preview(window)?;
        let mut records = Records::new(
            preview,
            format,
            Role::Sequences,
            any_letter,
            &Observer::default(),
        );
        // An error is the window's edge, or else the real pass will come to it and report it.
        while symbols.len() < SAMPLE_SYMBOLS
            && records.next_header().unwrap_or(false)
            && records.read_symbols(&mut symbols, SAMPLE_SYMBOLS).is_ok()
        {}
        if symbols.len() >= SAMPLE_SYMBOLS || scanner.look_ahead(window)?.len() < window {
            break;
        }
    }
    symbols.truncate(SAMPLE_SYMBOLS);
    Ok(symbols)
}

/// `None` for what could be either, such as `MKV`: a peptide, or three ambiguity codes.
fn looks_like(symbols: &[u8]) -> Option<Alphabet> {
    let (mut nucleotides, mut protein_only, mut codes) = (0, 0, 0);
    for symbol in symbols {
        match symbol.to_ascii_uppercase() {
            b'E' | b'F' | b'I' | b'L' | b'P' | b'Q' | b'J' | b'O' | b'Z' => protein_only += 1,
            // Masks and gaps are the same in both.
            b'X' | b'-' | b'.' | b'*' => {}
            letter if is_nucleotide(letter) => nucleotides += 1,
            _ => codes += 1,
        }
    }
    let letters = nucleotides + protein_only + codes;
    let rest_is_nucleotides = nucleotides > 0 && nucleotides >= 9 * codes;
    // Stray letters among nucleotides are a damaged genome, and an error when they are reached.
    if rest_is_nucleotides && 5 * protein_only <= letters {
        Some(Alphabet::Dna)
    } else if protein_only > 0 {
        Some(Alphabet::Protein)
    } else {
        (letters > LONGEST_PEPTIDE_LIKE_DNA).then_some(Alphabet::Dna)
    }
}
