//! The text, read backwards.
//!
//! The paper's text grows at its front. Here a *suffix* is a prefix of the pushed symbols, read from
//! its last symbol to its first, and its id is its length. So `aS` has the id after that of `S`.

use super::arena::Arena;

/// A symbol as the trist orders it: the end of the text, the separator, then the alphabet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Symbol(pub u64);

impl Symbol {
    /// The paper's `$`.
    pub const END: Self = Self(0);
    pub const SEPARATOR: Self = Self(1);

    pub fn of(value: u32) -> Self {
        Self(u64::from(value) + 2)
    }

    /// `None` for the two symbols that no pattern holds.
    pub fn value(self) -> Option<u32> {
        self.0.checked_sub(2).map(|value| value as u32)
    }
}

#[derive(Clone)]
pub(super) struct Text {
    /// A separator is `u32::MAX` here, which the largest alphabet has as a value too.
    values: Arena<u32>,
    separator_bits: Arena<u64>,
}

impl Text {
    pub fn new() -> Self {
        Self {
            values: Arena::new(),
            separator_bits: Arena::new(),
        }
    }

    /// Also the id of the longest suffix.
    pub fn len(&self) -> u32 {
        self.values.len()
    }

    #[inline]
    pub fn push(&mut self, symbol: Symbol) {
        let position = self.values.push(symbol.value().unwrap_or(u32::MAX));
        if position.is_multiple_of(64) {
            self.separator_bits.push(0);
        }
        if symbol == Symbol::SEPARATOR {
            self.separator_bits[position / 64] |= 1 << (position % 64);
        }
    }

    /// The symbol of `suffix` that follows its first `depth`.
    #[inline(always)]
    pub fn symbol(&self, suffix: u32, depth: u32) -> Symbol {
        if depth >= suffix {
            return Symbol::END;
        }
        let position = suffix - depth - 1;
        match self.values[position] {
            u32::MAX if self.separator_bits[position / 64] >> (position % 64) & 1 == 1 => {
                Symbol::SEPARATOR
            }
            value => Symbol::of(value),
        }
    }

    #[inline(always)]
    pub fn prefetch(&self, suffix: u32, depth: u32) {
        self.values.prefetch(suffix.wrapping_sub(depth + 1));
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        self.values.bytes() + self.separator_bits.bytes()
    }
}
