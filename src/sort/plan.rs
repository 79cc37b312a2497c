//! How a sort shares out its memory. The plan changes its speed, never its result.

use super::cover::Cover;
use super::sample::Sample;
use crate::pipeline::ITEMS_PER_THREAD;

/// The cover's periods, from the quickest on long repeats to the leanest.
const PERIODS: [usize; 3] = [256, 1024, 4096];
/// A gathered suffix.
const ENTRY_BYTES: u64 = 8;
/// What a thread holds for each suffix of its largest piece: radix buffer, groups, items, their
/// merge buffer, pending groups, and its sorted runs on their way out.
const PIECE_BYTES: u64 = 8 + 4 + 16 + 16 + 16 + 20 * ITEMS_PER_THREAD as u64;
const SMALLEST_PIECE: u64 = 1 << 15;
const LARGEST_PIECE: u64 = 1 << 21;
/// A thread's stack, bucket counts and gathering buffers.
const THREAD_BYTES: u64 = 4 << 20;
/// With more passes than this, scanning the text would take longer than sorting it.
const MOST_PASSES: u64 = 48;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub memory: u64,
    pub threads: usize,
    pub period: usize,
    pub bucket_bits: u32,
    /// The most suffixes in one piece, and in one pass.
    pub piece_suffixes: usize,
    pub pass_suffixes: usize,
}

impl Plan {
    /// The least memory in which a text of this many symbols can be sorted.
    pub fn least_memory(symbols: u64) -> u64 {
        let leanest = PERIODS[PERIODS.len() - 1];
        (sample_bytes(symbols, leanest)
            + thread_bytes(SMALLEST_PIECE)
            + splitter_bytes(symbols, SMALLEST_PIECE))
        .next_multiple_of(1 << 20)
    }

    /// `memory` is at least [`Self::least_memory`].
    pub fn new(symbols: u64, threads: usize, memory: u64) -> Self {
        let spare = memory.saturating_sub(Self::least_memory(symbols));
        let affordable = 1 + spare / 4 / thread_bytes(SMALLEST_PIECE);
        let threads = (threads as u64)
            .min(affordable)
            .min(1 + symbols / SMALLEST_PIECE);
        let piece = (SMALLEST_PIECE + spare / 8 / threads / PIECE_BYTES).min(LARGEST_PIECE);
        let left =
            memory.saturating_sub(threads * thread_bytes(piece) + splitter_bytes(symbols, piece));

        // On a large text, a dense sample costs more than it saves.
        let mut periods = PERIODS.into_iter().skip(usize::from(symbols > 1 << 28));
        let period = periods.find(|&period| sample_bytes(symbols, period) <= left / 3 * 2);
        let period = period.unwrap_or(PERIODS[PERIODS.len() - 1]);
        let sampled = Cover::new(period).sample_size(symbols as usize) as u64;
        let room = left.saturating_sub(sampled * Sample::KEPT_BYTES) / ENTRY_BYTES;
        // A few passes cost less than touching four times the memory for the first time.
        let pass = room.min((symbols / 4).max(1 << 22) + piece);
        Self {
            memory,
            threads: threads as usize,
            period,
            bucket_bits: symbols.max(1).ilog2().saturating_sub(12).clamp(1, 15),
            piece_suffixes: piece.min(pass) as usize,
            pass_suffixes: pass as usize,
        }
    }

    /// How many of each suffix's first bits come with it when it is sorted.
    pub fn head_bits(&self) -> u32 {
        self.bucket_bits + 31
    }
}

fn thread_bytes(piece: u64) -> u64 {
    THREAD_BYTES + piece * PIECE_BYTES
}

/// The suffixes that are drawn to choose splitters from.
fn splitter_bytes(symbols: u64, piece: u64) -> u64 {
    symbols / piece * 64 * 16
}

/// The sample at its peak, or beside the smallest pass.
fn sample_bytes(symbols: u64, period: usize) -> u64 {
    let sampled = Cover::new(period).sample_size(symbols as usize) as u64;
    let pass = (symbols / MOST_PASSES).max(SMALLEST_PIECE) * ENTRY_BYTES;
    (sampled * Sample::PEAK_BYTES).max(sampled * Sample::KEPT_BYTES + pass)
}
