//! Checks that text is made of an alphabet's letters. Every input byte passes through here.

use std::ops::RangeInclusive;

use wide::u8x16;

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

    /// How many letters `text` begins with.
    #[inline(always)]
    fn leading(self, text: &[u8]) -> usize {
        // A table look-up does not vectorise, so vector comparisons take the usual letters first.
        let small = |block| block | u8x16::splat(0x20);
        let usual = if self.is_dna() {
            leading(text, |block| {
                let is = |letter| small(block).simd_eq(u8x16::splat(letter));
                is(b'a') | is(b'c') | is(b'g') | is(b't') | is(b'n')
            })
        } else {
            leading(text, |block| in_range(small(block), b'a'..=b'z'))
        };
        let others = text[usual..]
            .iter()
            .take_while(|&&byte| self.contains(byte));
        usual + others.count()
    }

    /// The line that begins `text`, if it is all there, and is letters and nothing else.
    ///
    /// A line end is no letter, so finding it and checking the letters are one pass.
    #[inline(always)]
    pub fn whole_line(self, text: &[u8]) -> Option<&[u8]> {
        let (line, rest) = text.split_at(self.leading(text));
        (rest.starts_with(b"\n") && !line.is_empty()).then_some(line)
    }

    /// Appends the letters of `text`, without blanks. Fails with the first foreign byte's place.
    pub fn append(self, text: &[u8], out: &mut Vec<u8>) -> Result<(), usize> {
        let mut at = 0;
        loop {
            let length = self.leading(&text[at..]);
            out.extend_from_slice(&text[at..at + length]);
            at += length;
            match text.get(at) {
                Some(byte) if byte.is_ascii_whitespace() => at += 1,
                Some(_) => return Err(at),
                None => return Ok(()),
            }
        }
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

/// How many bytes at the start of `text` lie in `range`, which must not hold 0.
#[inline(always)]
pub(super) fn leading_in(text: &[u8], range: RangeInclusive<u8>) -> usize {
    leading(text, |block| in_range(block, range.clone()))
}

/// How many bytes at the start of `text` pass `test`, which sets the lanes that pass and fails 0.
#[inline(always)]
fn leading(text: &[u8], test: impl Fn(u8x16) -> u8x16) -> usize {
    const LANES: usize = 16;
    let passed = |block| test(u8x16::new(block)).to_bitmask() as u16;
    let (blocks, tail) = text.as_chunks::<LANES>();
    for (index, &block) in blocks.iter().enumerate() {
        let lanes = passed(block);
        if lanes != u16::MAX {
            return index * LANES + lanes.trailing_ones() as usize;
        }
    }
    let mut padded = [0; LANES];
    padded[..tail.len()].copy_from_slice(tail);
    blocks.len() * LANES + passed(padded).trailing_ones() as usize
}

#[inline(always)]
fn in_range(block: u8x16, range: RangeInclusive<u8>) -> u8x16 {
    let clamped = block
        .max(u8x16::splat(*range.start()))
        .min(u8x16::splat(*range.end()));
    clamped.simd_eq(block)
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
