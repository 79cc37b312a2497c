//! A tray's sections as typed slices of its file.

use std::path::Path;

use super::Geometry;
use super::scan::TurnLayout;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::format::{
    Branch, Directory, LongLcp, Node, ProbeEntry, RootLine, Section, U32, WideLine,
    alphabet_of_code,
};
use crate::text::{Bits, Records, Renaming, Text, Width};

/// Making one reads the header and the first word of each guide, and copies nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tray<'a> {
    pub records: Records<'a>,
    pub text: Text<'a>,
    pub geometry: Geometry,
    pub suffix_array: &'a [U32],
    pub(super) turns: TurnLayout,
    pub(super) lcp: &'a [u8],
    pub(super) long_lcp: &'a [LongLcp],
    pub(super) long_lcp_counts: &'a [U32],
    pub(super) probes: &'a [ProbeEntry],
    pub(super) root: &'a [RootLine],
    pub(super) wide_root: &'a [WideLine],
    pub(super) short_suffixes: &'a [U32],
    pub(super) nodes: &'a [Node],
    pub(super) branches: &'a [Branch],
}

impl<'a> Tray<'a> {
    pub fn new(path: &Path, directory: &Directory, file: &'a [u8]) -> Result<Self> {
        let shape = &directory.header.shape;
        let impossible = || Error::damaged(path, "the header", "it describes no possible tray");
        let alphabet = alphabet_of_code(shape.alphabet.get()).ok_or_else(impossible)?;
        let renaming = Renaming::new(
            directory.view(file, Section::Alphabet),
            directory.view(file, Section::Renaming),
        );
        let geometry = Geometry::of(shape, renaming.len()).ok_or_else(impossible)?;
        let bits = Bits(directory.view(file, Section::Text));
        let suffix_array: &[U32] = directory.view(file, Section::SuffixArray);
        let is_consistent = (alphabet != Alphabet::Dna || renaming.len() == 4)
            && geometry.width.bits() <= 8 * alphabet.symbol_bytes()
            && shape.symbols.get() as usize * geometry.width.bits() <= bits.0.len() * 8
            && suffix_array.len() == shape.suffixes.get() as usize
            && shape.suffixes <= shape.symbols;
        is_consistent.then_some(()).ok_or_else(impossible)?;
        Ok(Self {
            records: Records {
                alphabet,
                renaming,
                bits,
                entries: directory.view(file, Section::Records),
                names: directory.view(file, Section::Names),
                name_order: directory.view(file, Section::NameOrder),
                ambiguous: directory.view(file, Section::Ambiguous),
                soft_masked: directory.view(file, Section::SoftMasked),
            },
            text: Text::new(
                bits,
                geometry.width,
                shape.symbols.get(),
                directory.view(file, Section::Segments),
                directory.view(file, Section::SegmentLasts),
                directory.view(file, Section::SegmentGuide),
            ),
            geometry,
            suffix_array,
            turns: TurnLayout::new(geometry.width),
            lcp: directory.view(file, Section::Lcp),
            long_lcp: directory.view(file, Section::LongLcp),
            long_lcp_counts: directory.view(file, Section::LongLcpCounts),
            probes: directory.view(file, Section::Rmq),
            root: directory.view(file, Section::Root),
            wide_root: directory.view(file, Section::WideRoot),
            short_suffixes: directory.view(file, Section::ShortSuffixes),
            nodes: directory.view(file, Section::Nodes),
            branches: directory.view(file, Section::BranchingArrays),
        })
    }

    /// A copy in which the numbers that all dna trays share are constants, for the optimiser.
    #[inline(always)]
    pub(super) fn as_dna(&self) -> Self {
        let mut tray = *self;
        (tray.text.width, tray.geometry.width, tray.geometry.radix) = (Width::DNA, Width::DNA, 4);
        tray.turns = const { TurnLayout::new(Width::DNA) };
        tray
    }
}
