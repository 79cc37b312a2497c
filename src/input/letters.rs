//! Checks that text is made of an alphabet's letters. Every input byte passes through here.

use crate::alphabet::{Alphabet, FOREIGN};

/// The letters of dna or of protein.
#[derive(Clone, Copy)]
pub(super) struct Letters {
    alphabet: Alphabet,
    table: &'static [u8; 256],
}

impl Letters {
    /// `None` for the alphabets in which every value is a symbol.
    pub fn of(alphabet: Alphabet) -> Option<Self> {
        Some(Self {
            alphabet,
            table: alphabet.letters()?,
        })
    }

    pub fn alphabet(self) -> Alphabet {
        self.alphabet
    }

    pub fn is_dna(self) -> bool {
        self.alphabet == Alphabet::Dna
    }

    pub fn contains(self, byte: u8) -> bool {
        self.table[usize::from(byte)] != FOREIGN
    }

    /// Whether `text` is letters and nothing else.
    #[inline]
    pub fn contains_all(self, text: &[u8]) -> bool {
        // A table look-up does not vectorise, so comparisons try the usual letters first.
        let all_usual = if self.is_dna() {
            all_bytes(text, |byte| {
                let lower = byte | 0x20;
                // Written as `matches!`, this becomes a scalar bit test. A and C differ in bit 1.
                (lower | 2 == b'c') | (lower == b'g') | (lower == b't') | (lower == b'n')
            })
        } else {
            all_bytes(text, |byte| (byte | 0x20).wrapping_sub(b'a') < 26)
        };
        all_usual || text.iter().all(|&byte| self.contains(byte))
    }

    /// The first `width` bytes of `text`, if they are letters and a line ends after them.
    ///
    /// Most lines are as long as the one before. As a line end is no letter, checking that guess
    /// and checking the letters are one pass, with no search for the line end.
    #[inline]
    pub fn line_of_width(self, text: &[u8], width: usize) -> Option<&[u8]> {
        match text.get(..=width)? {
            [line @ .., b'\n'] if width > 0 && self.contains_all(line) => Some(line),
            _ => None,
        }
    }

    /// Appends the letters of `text`, without blanks. Fails with the first foreign byte's place.
    pub fn append(self, text: &[u8], out: &mut Vec<u8>) -> Result<(), usize> {
        let trimmed = text.trim_ascii_end();
        if self.contains_all(trimmed) {
            out.extend_from_slice(trimmed);
            return Ok(());
        }
        for (at, &byte) in text.iter().enumerate() {
            if self.contains(byte) {
                out.push(byte);
            } else if !byte.is_ascii_whitespace() {
                return Err(at);
            }
        }
        Ok(())
    }

    /// Appends a pattern as people write it, such as `5'-ACG TTG CA-3'`. Fails with the cause.
    pub fn append_typed(self, typed: &[u8], out: &mut Vec<u8>) -> Result<(), String> {
        let mut rest = without_end_marks(typed);
        while let Err(at) = self.append(rest, out) {
            rest = &rest[at..];
            match strip_any_prefix(rest, WIDE_BLANKS) {
                Some(after) => rest = after,
                None if rest.starts_with(b"3")
                    && strip_any_prefix(&rest[1..], PRIMES).is_some() =>
                {
                    return Err(
                        "a 3' mark stands before the end; write the pattern from 5' to 3'".into(),
                    );
                }
                None => return Err(self.not_a_letter(rest)),
            }
        }
        Ok(())
    }

    /// Says that the character which begins `text` is foreign.
    pub fn not_a_letter(self, text: &[u8]) -> String {
        format!(
            "{} is not a {} letter",
            first_character(text),
            self.alphabet
        )
    }
}

/// Tests 16 bytes at a time without a branch, which compiles to vector instructions. The last
/// block overlaps the one before it, so that no scalar tail is left.
#[inline]
pub(super) fn all_bytes(text: &[u8], test: impl Fn(u8) -> bool) -> bool {
    const LANES: usize = 16;
    let Some(last) = text.last_chunk::<LANES>() else {
        return text.iter().all(|&byte| test(byte));
    };
    let passes = |block: &[u8; LANES]| block.iter().fold(true, |all, &byte| all & test(byte));
    text.as_chunks().0.iter().all(passes) && passes(last)
}

/// A, C, G, T, U or N: what nearly all of a real nucleotide sequence is made of.
pub(super) fn is_nucleotide(byte: u8) -> bool {
    matches!(
        byte.to_ascii_uppercase(),
        b'A' | b'C' | b'G' | b'T' | b'U' | b'N'
    )
}

/// The length of the longest stretch of `text` whose bytes all pass `test`.
pub(super) fn longest_run(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    text.split(|&byte| !test(byte))
        .map(<[u8]>::len)
        .max()
        .unwrap_or(0)
}

/// The character that begins `text`, fit for a message.
pub(super) fn first_character(text: &[u8]) -> String {
    let head = &text[..text.len().min(4)];
    let character = head
        .utf8_chunks()
        .next()
        .and_then(|chunk| chunk.valid().chars().next());
    match character {
        Some(character) if character.is_ascii_graphic() => format!("'{character}'"),
        Some(character) if !character.is_ascii() => {
            format!(
                "'{}' (U+{:04X})",
                character.escape_debug(),
                u32::from(character)
            )
        }
        _ => format!("byte 0x{:02X}", head.first().unwrap_or(&0)),
    }
}

/// What word processors make of `'`, `-` and a space: in UTF-8, then in Windows-1252.
const PRIMES: &[&[u8]] = &[
    b"'",
    b"`",
    "\u{2019}".as_bytes(),
    "\u{2018}".as_bytes(),
    "\u{2032}".as_bytes(),
    "\u{b4}".as_bytes(),
    b"\x92",
    b"\xb4",
];
const DASHES: &[&[u8]] = &[
    b"-",
    "\u{2010}".as_bytes(),
    "\u{2011}".as_bytes(),
    "\u{2013}".as_bytes(),
    "\u{2014}".as_bytes(),
    "\u{2212}".as_bytes(),
    b"\x96",
];
const WIDE_BLANKS: &[&[u8]] = &[
    "\u{a0}".as_bytes(),
    "\u{2009}".as_bytes(),
    "\u{200b}".as_bytes(),
    "\u{202f}".as_bytes(),
    "\u{3000}".as_bytes(),
    "\u{feff}".as_bytes(),
    b"\xa0",
];

/// Drops `5'-` and `-3'`. A dash without its mark is a gap symbol, and stays.
fn without_end_marks(typed: &[u8]) -> &[u8] {
    let mut text = typed.trim_ascii();
    if let Some(rest) = text
        .strip_prefix(b"5")
        .and_then(|rest| strip_any_prefix(rest, PRIMES))
    {
        let rest = rest.trim_ascii_start();
        text = strip_any_prefix(rest, DASHES).unwrap_or(rest);
    }
    if let Some(rest) = strip_any_suffix(text, PRIMES).and_then(|rest| rest.strip_suffix(b"3")) {
        let rest = rest.trim_ascii_end();
        text = strip_any_suffix(rest, DASHES).unwrap_or(rest);
    }
    text
}

fn strip_any_prefix<'a>(text: &'a [u8], prefixes: &[&[u8]]) -> Option<&'a [u8]> {
    prefixes
        .iter()
        .find_map(|&prefix| text.strip_prefix(prefix))
}

fn strip_any_suffix<'a>(text: &'a [u8], suffixes: &[&[u8]]) -> Option<&'a [u8]> {
    suffixes
        .iter()
        .find_map(|&suffix| text.strip_suffix(suffix))
}
