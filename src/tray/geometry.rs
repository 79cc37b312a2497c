//! The numbers that shape one tray, and the arithmetic of its root array.

use crate::alphabet::Alphabet;
use crate::format::{RootLine, Shape};
use crate::text::{Bits, Width};

/// The root array has at most one slot for this many suffixes.
pub(super) const SUFFIXES_PER_SLOT: u64 = 3;
/// From this |Σ| on it may have one for each, since a level less leaves far larger intervals.
const WIDE_RADIX: usize = 16;

/// What the user may choose about a tray.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TraySettings {
    pub threshold: u32,
    pub root_depth: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    pub width: Width,
    /// |Σ|, but at least 2: the paper's Σ holds a terminator beside the letter of a unary text.
    pub radix: usize,
    /// τ: a σ-node has at least this many leaves.
    pub threshold: u32,
    pub root_depth: usize,
    pub slots: usize,
    /// Every 2^`probe_shift`-th suffix has an entry in the RMQ section.
    pub probe_shift: u32,
}

impl Geometry {
    pub fn choose(
        alphabet: Alphabet,
        alphabet_size: usize,
        suffixes: u32,
        settings: TraySettings,
    ) -> Self {
        let radix = alphabet_size.max(2);
        let per_slot = if radix < WIDE_RADIX {
            SUFFIXES_PER_SLOT
        } else {
            1
        };
        let deepest = (u64::from(suffixes) / per_slot).max(1).ilog(radix as u64);
        let root_depth = deepest.min(settings.root_depth).max(1);
        Self {
            width: Width::for_ranks(radix),
            radix,
            threshold: settings.threshold.max(radix as u32),
            root_depth: root_depth as usize,
            slots: radix.pow(root_depth),
            probe_shift: Self::probe_shift_for(alphabet),
        }
    }

    /// Dna has no large intervals unless the threshold is raised, so it needs few probes.
    pub fn probe_shift_for(alphabet: Alphabet) -> u32 {
        if alphabet == Alphabet::Dna { 8 } else { 5 }
    }

    /// The geometry that a header describes, if it is a possible one.
    pub fn of(shape: &Shape, alphabet_size: usize) -> Option<Self> {
        let radix = alphabet_size.max(2);
        let geometry = Self {
            width: Width::for_ranks(radix),
            radix,
            threshold: shape.threshold.get(),
            root_depth: shape.root_depth.get() as usize,
            slots: u32::try_from(radix)
                .ok()?
                .checked_pow(shape.root_depth.get())? as usize,
            probe_shift: shape.probe_shift.get(),
        };
        let is_possible = (1..=Bits::WINDOW as usize).contains(&geometry.root_bits());
        (is_possible && (5..=12).contains(&geometry.probe_shift)).then_some(geometry)
    }

    pub fn root_bits(&self) -> usize {
        self.root_depth * self.width.bits()
    }

    /// One slot more than is used, whose start is the end of the last.
    pub fn root_lines(&self) -> usize {
        self.slots / RootLine::SLOTS + 1
    }

    /// The first `symbols` of `window`, at least one, read as a number.
    #[inline(always)]
    pub fn number(&self, window: u64, symbols: usize) -> usize {
        let bits = self.width.bits();
        if self.radix == 1 << bits {
            return (window >> (64 - symbols * bits)) as usize;
        }
        let digits = (0..symbols).map(|index| (window << (index * bits) >> (64 - bits)) as usize);
        digits.fold(0, |number, digit| number * self.radix + digit)
    }

    /// How many slots start with one given string of `symbols`.
    pub fn slots_under(&self, symbols: usize) -> usize {
        self.radix.pow((self.root_depth - symbols) as u32)
    }

    /// Where the `short_suffixes` section keeps the count for patterns of `symbols` that end in
    /// rank 0 and lead to `slot`.
    pub fn short_index(&self, symbols: usize, slot: usize) -> usize {
        let shorter_levels = (self.radix.pow(symbols as u32 - 1) - 1) / (self.radix - 1);
        shorter_levels + slot / self.slots_under(symbols - 1)
    }

    pub fn short_entries(&self) -> usize {
        self.short_index(self.root_depth, 0)
    }

    /// A chain of separating nodes is stored as one while the intervals on either side stay below
    /// this size. Those must never be bisected, and the paper's own threshold gets its own nodes.
    pub fn chain_interval_limit(&self) -> u32 {
        match self.threshold as usize > self.radix {
            true => self.threshold.min(2 << self.probe_shift),
            false => 0,
        }
    }

    /// Suffix intervals up to this size are scanned, and larger ones are bisected first.
    #[inline(always)]
    pub fn scan_limit(&self) -> u32 {
        (2 << self.probe_shift).max(128)
    }
}
