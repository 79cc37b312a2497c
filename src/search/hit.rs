//! What searches take and give.

use std::fmt;
use std::ops::Range;

/// The strand on which a pattern was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The record holds the pattern: `+`.
    Forward,
    /// The record holds the pattern's reverse complement: `-`.
    Reverse,
}

impl Strand {
    /// `+` or `-`, as BED has it.
    #[inline]
    pub fn sign(self) -> char {
        match self {
            Self::Forward => '+',
            Self::Reverse => '-',
        }
    }

    /// Where `span` of a sequence of `length` symbols lies in this strand of it, and back.
    #[inline(always)]
    pub(super) fn orient(self, span: Range<usize>, length: usize) -> Range<usize> {
        match self {
            Self::Forward => span,
            Self::Reverse => length - span.end..length - span.start,
        }
    }
}

impl fmt::Display for Strand {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.sign(), formatter)
    }
}

/// The strands to search. Alphabets other than dna have only the forward one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strands {
    /// A pattern that is its own reverse complement is a hit on each.
    #[default]
    Both,
    /// The records as they were given.
    Forward,
    /// Their reverse complements. In another alphabet than dna, nothing is found.
    Reverse,
}

impl Strands {
    pub(crate) fn each(self, is_dna: bool) -> &'static [Strand] {
        match (self, is_dna) {
            (Self::Both, true) => &[Strand::Forward, Strand::Reverse],
            (Self::Reverse, true) => &[Strand::Reverse],
            (Self::Reverse, false) => &[],
            (Self::Both | Self::Forward, _) => &[Strand::Forward],
        }
    }
}

/// One occurrence of a pattern. Hits order by record, then start, then strand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Hit {
    /// The record's number, as [`Index::record`](crate::Index::record) takes it.
    pub record: u64,
    /// The first position covered, from 0, on the forward strand.
    pub start: u64,
    /// The strand that holds the pattern.
    pub strand: Strand,
    /// How many symbols differ from the pattern's.
    pub mismatches: u8,
}

/// A super-maximal exact match: a stretch of a read that occurs, and lies in no longer one that does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Smem {
    /// Its first position in the read, from 0.
    pub start: u64,
    /// The position after its last.
    pub end: u64,
    /// How often it occurs, on the strands that were searched.
    pub count: u64,
}

/// What a caller may want to warn of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remarks {
    /// Patterns that have no hits because they hold a symbol that matches nothing.
    pub unmatchable_patterns: u64,
    /// Patterns that have more hits than were asked for.
    pub cut_patterns: u64,
}

impl std::ops::AddAssign for Remarks {
    fn add_assign(&mut self, other: Self) {
        self.unmatchable_patterns += other.unmatchable_patterns;
        self.cut_patterns += other.cut_patterns;
    }
}
