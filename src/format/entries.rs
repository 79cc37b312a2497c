//! The elements of a tray file's sections.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use super::{U16, U32, U64};

macro_rules! on_disk {
    ($($item:item)*) => {$(
        #[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
        #[repr(C)]
        $item
    )*};
}

/// Zero bytes after the text and the LCP bytes, so that a wide load at the end stays inside.
pub(crate) const PADDING: usize = 32;
/// A link that leads to no node: the child is a plain suffix interval.
pub(crate) const NO_NODE: u32 = u32::MAX;
/// An LCP byte whose value is in the `long_lcp` section.
pub(crate) const LONG_LCP: u8 = u8::MAX;
/// `long_lcp_counts` has one entry for this many suffixes.
pub(crate) const LONG_LCP_BLOCK: usize = 128;

on_disk! {
    pub(crate) struct RecordEntry {
        /// Where the name starts in the `names` section. The description follows it.
        pub name_offset: U64,
        pub name_bytes: U32,
        pub description_bytes: U32,
        pub start: U32,
        pub length: U32,
        pub flags: U32,
    }

    /// Positions `start..end` of the text.
    pub(crate) struct Run {
        pub start: U32,
        pub end: U32,
    }

    /// A run of one letter that matches nothing.
    pub(crate) struct AmbiguousRun {
        pub run: Run,
        pub letter: u8,
    }

    /// A longest stretch of matchable symbols in one record. Suffixes end where it ends.
    pub(crate) struct SegmentEntry {
        pub start: U32,
        pub record: U32,
    }

    /// A 40-bit LCP value.
    pub(crate) struct LongLcp {
        low: U32,
        high: u8,
    }

    /// What the Manber–Myers search needs at one midpoint.
    pub(crate) struct ProbeEntry {
        /// The symbols shared with the suffix at the left end of the block that this one halves.
        pub left_lcp: U32,
        pub right_lcp: U32,
        /// The suffix's next symbols after the greater of the two, as a `Key`.
        pub key: U64,
    }

    /// One cache line of the root's branching array.
    pub(crate) struct RootLine {
        /// The rank at which the first slot starts; in a wide line, an index into `wide_root`.
        pub base: U32,
        pub first_node: U32,
        /// Bit `i` is set if slot `i` leads to a node.
        pub flags: U32,
        /// Where each slot ends, counted from `base`.
        pub ends: [U16; RootLine::SLOTS],
    }

    /// A σ-node. Where its suffix interval ends is known from its parent.
    pub(crate) struct Node {
        pub depth: U32,
        /// The rank of its first suffix.
        pub first: U32,
        /// Its stored children stand side by side, from this one on.
        pub first_child: U32,
        pub kind: u8,
        /// Bit `i` is set if part `i` of `bounds` is a stored child.
        pub children: u8,
        /// How many symbols a search takes here: those of the separator, and otherwise 1.
        pub span: U16,
        /// The ranks at which its parts start, or what the kind says.
        pub bounds: [U32; Node::INLINE_SYMBOLS],
    }

    /// One cell of a branching array.
    pub(crate) struct Branch {
        pub start: U32,
        /// The child's place after `first_child`. As τ ≥ |Σ|, a node has at most √n σ-children.
        pub child: U16,
    }
}

impl RecordEntry {
    /// The record was written with U and never with T.
    pub const RNA: u32 = 1;
}

impl Run {
    pub fn new(start: u32, end: u32) -> Self {
        Self {
            start: start.into(),
            end: end.into(),
        }
    }
}

impl LongLcp {
    pub fn new(value: u64) -> Self {
        Self {
            low: U32::new(value as u32),
            high: (value >> 32) as u8,
        }
    }

    pub fn get(self) -> u64 {
        u64::from(self.high) << 32 | u64::from(self.low.get())
    }
}

impl RootLine {
    pub const SLOTS: usize = 26;
    /// The slots hold too many suffixes for 16 bits, so their bounds are in `wide_root`.
    pub const WIDE: u32 = 1 << 31;
}

/// The bounds of a wide root line's slots.
pub(crate) type WideLine = [U32; RootLine::SLOTS + 1];

impl Node {
    /// Up to this alphabet size, a branching array fits in its node.
    pub const INLINE_SYMBOLS: usize = 4;

    /// The room for a separator.
    pub const SEPARATOR_BITS: usize = 32;

    /// No σ-node child. Laid out as a separating node whose separator is above every symbol.
    pub const LEAF: u8 = 0;
    /// One σ-node child. `bounds` is: left interval, child, right interval, separator. That is the
    /// separating character, or the string of a whole chain of such nodes.
    pub const SEPARATING: u8 = 1;
    /// Several σ-node children. `bounds` is the branching array.
    pub const BRANCHING_INLINE: u8 = 2;
    /// Several σ-node children. `bounds[0]` is the number of its branching array.
    pub const BRANCHING: u8 = 3;
    /// As [`Self::SEPARATING`], but `bounds[3]` is where the separator stands in the text.
    pub const SEPARATING_BY_TEXT: u8 = 4;
}

impl Branch {
    pub const NO_CHILD: u16 = u16::MAX;
}
