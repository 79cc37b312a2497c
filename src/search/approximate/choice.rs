//! What each symbol of a pattern stands for, in the ranks of one part.

use super::Tolerance;
use crate::search::part::Part;

/// The ranks that a position of the pattern takes without a mismatch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    One(u32),
    /// Two or three bases, a bit for each.
    Bases(u8),
    Any,
}

impl Choice {
    /// What an ambiguity code stands for.
    pub fn of_iupac(letter: u8) -> Option<Self> {
        // Each code stands at the number whose bits are its bases, with A lowest.
        const CODES: &[u8; 16] = b"\0\0\0M\0RSV\0WYHKDBN";
        let capital = Some(letter.to_ascii_uppercase()).filter(u8::is_ascii_uppercase)?;
        Some(match CODES.iter().position(|&code| code == capital)? {
            0b1111 => Self::Any,
            bases => Self::Bases(bases as u8),
        })
    }

    /// For dna.
    pub fn complement(self) -> Self {
        match self {
            Self::One(base) => Self::One(base ^ 3),
            Self::Bases(bases) => Self::Bases(bases.reverse_bits() >> 4),
            Self::Any => Self::Any,
        }
    }

    pub fn is_plain(self) -> bool {
        matches!(self, Self::One(_))
    }

    #[inline(always)]
    pub fn takes(self, rank: u32) -> bool {
        match self {
            Self::One(own) => rank == own,
            Self::Bases(bases) => bases >> rank & 1 == 1,
            Self::Any => true,
        }
    }

    /// The lowest rank that it takes.
    pub fn first(self) -> u32 {
        match self {
            Self::One(rank) => rank,
            Self::Bases(bases) => bases.trailing_zeros(),
            Self::Any => 0,
        }
    }

    /// How many of `radix` ranks it takes.
    pub fn size(self, radix: u64) -> u64 {
        match self {
            Self::One(_) => 1,
            Self::Bases(bases) => bases.count_ones().into(),
            Self::Any => radix,
        }
    }
}

/// Fills `choices`, and gives the number of symbols that match nothing in `part`. Each of those
/// costs one mismatch wherever the pattern lies, so it is paid for once and then takes any rank.
pub(super) fn spell(
    part: &Part<'_>,
    pattern: &[u8],
    tolerance: Tolerance,
    choices: &mut Vec<Choice>,
) -> usize {
    let mut unmatched = 0;
    let choose = |(position, code): (usize, Option<u32>)| {
        let choice = match code {
            Some(code) => part.rank(code).map(Choice::One),
            None if tolerance.iupac => Choice::of_iupac(pattern[position]),
            None => None,
        };
        unmatched += usize::from(choice.is_none());
        choice.unwrap_or(Choice::Any)
    };
    choices.clear();
    choices.extend(part.alphabet.codes(pattern).enumerate().map(choose));
    unmatched
}
