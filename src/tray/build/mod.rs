//! Builds a tray's sections in one pass over its sorted suffixes.
//!
//! The paper starts from a suffix tree. Here the tree is never held: its nodes are the LCP
//! intervals, which a stack finds bottom-up as the suffixes go by.

mod lcp;
mod output;
mod root;
mod sigma;
mod spill;

use super::geometry::SUFFIXES_PER_SLOT;
use super::{Geometry, TraySettings};
use crate::alphabet::Alphabet;
use crate::error::Result;
use crate::event::{Observer, Phase};
use crate::format::{
    LONG_LCP_BLOCK, PADDING, ProbeEntry, RootLine, Scratch, Section, SectionSink, Shape, U32,
    alphabet_code,
};
use crate::sort::{self, Plan};
use crate::text::OwnedText;
use lcp::LcpWriter;
use output::Output;
use root::RootWriter;

/// A finished text, about to become a tray.
pub(crate) struct Blueprint<'a> {
    text: &'a OwnedText,
    geometry: Geometry,
}

impl<'a> Blueprint<'a> {
    pub fn new(text: &'a OwnedText, settings: TraySettings) -> Self {
        let geometry =
            Geometry::choose(text.alphabet, text.alphabet_size(), text.suffixes, settings);
        Self { text, geometry }
    }

    /// The length of a section, if it is known before the suffixes are sorted.
    pub fn section_bytes(&self, section: Section) -> Option<u64> {
        let of_text = self.text.section(section).map(<[u8]>::len);
        of_text
            .or(planned_bytes(
                &self.geometry,
                self.text.suffixes as usize,
                section,
            ))
            .map(|bytes| bytes as u64)
    }

    /// The memory that [`Self::write`] holds, apart from the text, the sort and the sink.
    pub fn working_memory(&self) -> u64 {
        let probes = self.text.suffixes >> self.geometry.probe_shift;
        memory(
            probes.into(),
            self.geometry.radix as u64,
            self.geometry.short_entries() as u64,
        )
    }

    /// Writes every section but the checksums, and gives what the header must say.
    pub fn write(
        &self,
        plan: &Plan,
        sink: &mut dyn SectionSink,
        scratch: &dyn Scratch,
        observer: &Observer,
    ) -> Result<Shape> {
        let (text, geometry, suffixes) = (self.text.view(), self.geometry, self.text.suffixes);
        assert!(
            geometry.root_bits() <= plan.head_bits() as usize,
            "a head holds a root slot"
        );
        for section in Section::ALL {
            sink.append(section, self.text.section(section).unwrap_or_default())?;
        }
        let mut output = Output::new(sink);
        let mut lcp = LcpWriter::new(text, geometry.probe_shift, suffixes);
        let mut root = RootWriter::new(text, geometry, scratch);
        let mut done = 0;
        sort::sort(text, plan, |sorted| {
            output.extend(
                Section::SuffixArray,
                sorted.positions.iter().map(|&at| U32::new(at)),
            )?;
            lcp.push(sorted, &mut output)?;
            root.push(sorted, &mut output)?;
            done += sorted.positions.len() as u64;
            observer.progress(Phase::Sorting, done, Some(suffixes.into()));
            Ok(())
        })?;
        lcp.finish(&mut output)?;
        let counts = root.finish(&mut output)?;
        output.finish()?;
        Ok(Shape {
            alphabet: alphabet_code(self.text.alphabet).into(),
            symbols: text.symbols.into(),
            suffixes: suffixes.into(),
            threshold: geometry.threshold.into(),
            root_depth: (geometry.root_depth as u32).into(),
            probe_shift: geometry.probe_shift.into(),
            sigma_nodes: counts.sigma_nodes.into(),
            branching_nodes: counts.branching_nodes.into(),
            largest_interval: counts.largest_interval.into(),
        })
    }
}

/// The length of a section that follows from the number of suffixes.
fn planned_bytes(geometry: &Geometry, suffixes: usize, section: Section) -> Option<usize> {
    Some(match section {
        Section::SuffixArray => suffixes * size_of::<U32>(),
        Section::Lcp => suffixes + PADDING,
        Section::LongLcpCounts => suffixes.div_ceil(LONG_LCP_BLOCK) * size_of::<U32>(),
        Section::Rmq => suffixes.div_ceil(1 << geometry.probe_shift) * size_of::<ProbeEntry>(),
        Section::Root => geometry.root_lines() * size_of::<RootLine>(),
        Section::ShortSuffixes => geometry.short_entries() * size_of::<U32>(),
        _ => return None,
    })
}

/// At least the working memory of any tray with up to these many symbols, distinct and in all.
pub(crate) fn working_memory(alphabet: Alphabet, alphabet_size: u64, symbols: u64) -> u64 {
    // The table of short suffixes is largest for the smallest alphabet that the text could have.
    let radix = if alphabet == Alphabet::Dna { 4 } else { 2 };
    let short_entries = symbols / SUFFIXES_PER_SLOT / (radix * (radix - 1));
    memory(
        symbols >> Geometry::probe_shift_for(alphabet),
        alphabet_size,
        short_entries,
    )
}

fn memory(probes: u64, alphabet_size: u64, short_entries: u64) -> u64 {
    const BUFFERS: u64 = 4 << 20;
    BUFFERS + 8 * probes + 32 * alphabet_size + 4 * short_entries
}
