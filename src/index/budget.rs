//! The memory that building a tray takes, known before it is spent.

use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::format::{AmbiguousRun, FileWriter, RecordEntry, Run, SegmentEntry};
use crate::sort::Plan;
use crate::store::{Snapshot, available_memory};
use crate::text::{Census, OwnedText, TextBuilder, Width};
use crate::tray::build::{Blueprint, working_memory};

/// The program itself, its input buffers, and what the allocator keeps to hand.
pub(super) const PROCESS_BYTES: u64 = 20 << 20;
/// One entry of the table that finds duplicate names, while that table grows.
pub(super) const NAME_BYTES: u64 = 80;
/// A log is held as it was and as it will be, each in vectors that may have just doubled.
const LOG_COPIES: u64 = 4;
/// A record in one copy of the log, beside its header and symbols.
const LOG_RECORD_BYTES: u64 = 128;
/// More memory than this hardly speeds up even a human genome.
const AMPLE: u64 = 8 << 30;

/// A promise about peak resident memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    /// What a build uses if it can, and what it may use if it must.
    target: u64,
    limit: u64,
    /// What is taken before any work begins.
    held: u64,
}

impl Budget {
    pub fn new(chosen: Option<u64>) -> Self {
        let limit = chosen.unwrap_or_else(|| available_memory().unwrap_or(AMPLE));
        Self {
            target: chosen.unwrap_or((limit / 4 * 3).min(AMPLE)),
            limit,
            held: 0,
        }
    }

    /// Sets aside the memory of an open index's log.
    pub fn hold_log(&mut self, snapshot: &Snapshot) {
        let bytes = snapshot
            .manifest
            .log
            .as_ref()
            .map_or(0, |log| log.committed.bytes);
        self.held += log_memory(snapshot.log.content.records.len(), bytes as usize);
    }

    pub fn afford(&self, needed: u64) -> Result<()> {
        match self.held + needed <= self.limit {
            true => Ok(()),
            false => Err(self.refusal(needed)),
        }
    }

    pub fn refusal(&self, needed: u64) -> Error {
        Error::Memory {
            budget: self.limit,
            needed: self.held + needed,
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
        let left = self
            .target
            .saturating_sub(self.held + taken + self.target / 32);
        Plan::new(symbols, threads, left.max(Plan::least_memory(symbols)))
    }
}

/// The memory that these records and bytes of a log take during a change.
pub(super) fn log_memory(records: usize, bytes: usize) -> u64 {
    LOG_COPIES * (records as u64 * LOG_RECORD_BYTES + bytes as u64)
}

/// A budget that suffices for a text with this census and up to `alphabet_size` distinct symbols.
pub(super) fn memory_needed(alphabet: Alphabet, census: &Census, alphabet_size: u64) -> u64 {
    let size = |bytes: usize| bytes as u64;
    let staged = census.symbols * size(TextBuilder::staged_bits(alphabet)) / 8;
    let packed = census.symbols * size(Width::for_ranks(alphabet_size as usize).bits()) / 8;
    // A segment has its entry, its last position and two entries of the guide.
    let segments = (census.records + census.ambiguous_runs) * size(size_of::<SegmentEntry>() + 12);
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
