//! How one pattern is typed.

use crate::alphabet::Alphabet;
use crate::error::excerpt;
use crate::input::letters::{Letters, first_character};

#[derive(Clone, Copy)]
pub(super) enum Notation {
    Letters(Letters),
    Bytes,
    Hex,
    /// Decimal numbers, for u16 and u32.
    Tokens(Alphabet),
}

impl Notation {
    pub fn new(alphabet: Alphabet, hex: bool) -> Result<Self, String> {
        match (alphabet, hex) {
            (Alphabet::Bytes, true) => Ok(Self::Hex),
            (Alphabet::Bytes, false) => Ok(Self::Bytes),
            (_, true) => Err(format!("--hex is for the bytes alphabet, not {alphabet}")),
            (_, false) => Ok(Letters::of(alphabet).map_or(Self::Tokens(alphabet), Self::Letters)),
        }
    }

    /// Appends the symbols that `typed` stands for. Fails with the cause.
    pub fn parse(self, typed: &[u8], out: &mut Vec<u8>) -> Result<(), String> {
        let mut words = typed
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty());
        match self {
            Self::Letters(letters) => letters.append_typed(typed, out),
            Self::Hex => words.try_for_each(|word| parse_hex(word, out)),
            Self::Tokens(alphabet) => words.try_for_each(|word| parse_token(word, alphabet, out)),
            Self::Bytes => {
                out.extend_from_slice(typed);
                Ok(())
            }
        }
    }
}

fn parse_hex(word: &[u8], out: &mut Vec<u8>) -> Result<(), String> {
    let digits = match word {
        [b'0', b'x' | b'X', digits @ ..] if !digits.is_empty() => digits,
        _ => word,
    };
    let value = |at: usize| match digits.get(at).map(|&digit| char::from(digit).to_digit(16)) {
        Some(Some(value)) => Ok(value as u8),
        Some(None) => Err(format!(
            "{} is not a hexadecimal digit",
            first_character(&digits[at..])
        )),
        None => Err(format!(
            "'{}' has an odd number of hexadecimal digits",
            excerpt(word)
        )),
    };
    for at in (0..digits.len()).step_by(2) {
        out.push(value(at)? << 4 | value(at + 1)?);
    }
    Ok(())
}

fn parse_token(word: &[u8], alphabet: Alphabet, out: &mut Vec<u8>) -> Result<(), String> {
    let token_bytes = alphabet.symbol_bytes();
    let largest = u32::MAX >> (32 - 8 * token_bytes);
    let token = word.iter().try_fold(0u32, |token, &digit| {
        token
            .checked_mul(10)?
            .checked_add(char::from(digit).to_digit(10)?)
    });
    let token = token.filter(|&token| token <= largest).ok_or_else(|| {
        format!(
            "'{}' is not a {alphabet} token; \
             give decimal numbers from 0 to {largest}, separated by spaces",
            excerpt(word)
        )
    })?;
    out.extend_from_slice(&token.to_le_bytes()[..token_bytes]);
    Ok(())
}
