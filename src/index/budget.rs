//! The memory that building a tray takes, known before it is spent.

use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::format::{AmbiguousRun, FileWriter, RecordEntry, Run, Segment};
use crate::sort::Plan;
use crate::store::available_memory;
use crate::text::{Census, OwnedText, TextBuilder, Width};
use crate::tray::build::{Blueprint, working_memory};

/// The program itself, its input buffers, and what the allocator keeps to hand.
const PROCESS_BYTES: u64 = 20 << 20;
/// One entry of the table that finds duplicate names, while that table grows.
const NAME_BYTES: u64 = 80;
/// More memory than this hardly speeds up even a human genome.
const AMPLE: u64 = 8 << 30;

/// A promise about peak resident memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    /// What a build uses if it can, and what it may use if it must.
    target: u64,
    limit: u64,
}

impl Budget {
    pub fn new(chosen: Option<u64>) -> Self {
        match chosen {
            Some(limit) => Self {
                target: limit,
                limit,
            },
            None => {
                let limit = available_memory().unwrap_or(AMPLE);
                Self {
                    target: (limit / 4 * 3).min(AMPLE),
                    limit,
                }
            }
        }
    }

    pub fn afford(&self, needed: u64) -> Result<()> {
        if needed <= self.limit {
            Ok(())
        } else {
            Err(self.refusal(needed))
        }
    }

    pub fn refusal(&self, needed: u64) -> Error {
        Error::Memory {
            budget: self.limit,
            needed,
        }
    }

    /// Shares out what is left beside `text` and `held` other bytes.
    pub fn plan(
        &self,
        text: &OwnedText,
        blueprint: &Blueprint<'_>,
        held: u64,
        threads: usize,
    ) -> Plan {
        let symbols = text.view().symbols.into();
        let taken =
            PROCESS_BYTES + held + text.bytes() + FileWriter::MEMORY + blueprint.working_memory();
        let left = self.target.saturating_sub(taken + self.target / 32);
        Plan::new(symbols, threads, left.max(Plan::least_memory(symbols)))
    }
}

/// The memory that the names of this many records take until all input is read.
pub(super) fn name_table_bytes(records: u64) -> u64 {
    records * NAME_BYTES
}

/// A budget that suffices for a text with this census and up to `alphabet_size` distinct symbols.
pub(super) fn memory_needed(alphabet: Alphabet, census: &Census, alphabet_size: u64) -> u64 {
    let size = |bytes: usize| bytes as u64;
    let staged = census.symbols * size(TextBuilder::staged_bits(alphabet)) / 8;
    let packed = census.symbols * size(Width::for_ranks(alphabet_size as usize).bits()) / 8;
    // A segment has its entry, its last position and two entries of the guide.
    let segments = (census.records + census.ambiguous_runs) * size(size_of::<Segment>() + 12);
    let text = packed
        + census.records * size(size_of::<RecordEntry>() + 4)
        + census.name_bytes
        + census.ambiguous_runs * size(size_of::<AmbiguousRun>())
        + census.soft_masked_runs * size(size_of::<Run>())
        + segments
        + alphabet_size * 12;
    let sorting = FileWriter::MEMORY
        + working_memory(alphabet, alphabet_size, census.symbols)
        + Plan::least_memory(census.symbols);
    PROCESS_BYTES + text + staged.max(sorting)
}
