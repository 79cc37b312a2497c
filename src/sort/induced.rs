//! Sorts a text that is mostly repeats in one piece, by induction, if the budget has room.
//!
//! There nearly every suffix is tied, and breaking ties one by one takes several times as long.

use libsais::SuffixArrayConstruction;
use zerocopy::FromBytes;

use super::partition::{head, mix};
use super::piece::LONG;
use super::{Plan, Sorted, sorting_error};
use crate::cpu::BURST;
use crate::error::Result;
use crate::format::U32;
use crate::huge_buffer::HugeBuffer;
use crate::pipeline;
use crate::text::{Guided, Key, Suffix, Text, guide};

/// The LCP is kept for one position in this many, and bounds those of the next ones from below.
const SPACING: usize = 16;
const RUN_SUFFIXES: usize = if cfg!(test) { 100 } else { 1 << 15 };
/// A thread's stack and its runs on their way out.
const THREAD_BYTES: u64 = 4 << 20;

/// Whether this way is both possible and likely to be quicker.
pub(super) fn suits(text: &Text<'_>, plan: &Plan) -> bool {
    let segments = text.segment_count() as u64;
    let spelled = u64::from(text.symbols) + segments;
    let needed = 5 * spelled + 20 * segments + plan.threads as u64 * THREAD_BYTES;
    text.width.bits() < 8 && spelled < 1 << 31 && needed <= plan.memory && is_repetitive(text)
}

/// Draws one position in 64, and sees whether a quarter of them start as another does for five
/// words. That takes some twenty copies of most of the text.
fn is_repetitive(text: &Text<'_>) -> bool {
    const STRIDE: u32 = 64;
    const WORDS: usize = 5;
    let word = Key::capacity(text.width);
    let drawn = (0..text.symbols / STRIDE).map(|n| n * STRIDE + mix(n.into()) as u32 % STRIDE);
    let suffixes = drawn.map(|position| text.suffix(position));
    let long = suffixes
        .filter(|s| s.length as usize >= WORDS * word && text.segment_at(s.position).is_some());
    let hash = |suffix| (0..WORDS).fold(0, |hash, n| mix(hash ^ text.key(suffix, n * word).0));
    let mut hashes: Vec<u64> = long.map(hash).collect();
    hashes.sort_unstable();
    let shared = hashes
        .chunk_by(u64::eq)
        .map(<[u64]>::len)
        .filter(|&copies| copies > 1);
    shared.sum::<usize>() > (text.symbols / STRIDE / 4) as usize
}

pub(super) fn sort(
    text: Text<'_>,
    plan: &Plan,
    mut consume: impl FnMut(&Sorted) -> Result<()> + Send,
) -> Result<()> {
    let memory = suffix_array(&text)?;
    let order = &words(&memory)[text.segment_count()..];
    let lcps = sparse_lcps(&text, order);
    let describe = |start: usize, emit: &mut dyn FnMut(Sorted) -> bool| {
        let before = start.checked_sub(1).map(|rank| order[rank]);
        let run = &order[start..order.len().min(start + RUN_SUFFIXES)];
        emit(describe_run(&text, plan, &lcps, before, run));
        Ok(())
    };
    let starts = (0..order.len()).step_by(RUN_SUFFIXES).map(Ok);
    pipeline::run(plan.threads, starts, || describe, |sorted| consume(&sorted))
}

fn words(memory: &HugeBuffer) -> &[u32] {
    <[u32]>::ref_from_bytes(memory).expect("a map starts on a page")
}

/// One entry for the end of each segment, and then the positions of the suffixes in order.
fn suffix_array(text: &Text<'_>) -> Result<HugeBuffer> {
    let segments = || text.segments_in(0..text.symbols);
    let length = segments().map(|segment| segment.len() + 1).sum();
    // libsais takes 0 as a separator, and puts identical suffixes in text order.
    let mut spelled = HugeBuffer::new(length)?;
    let (mut ends, mut shifts, mut start) = (Vec::new(), Vec::new(), 0);
    for segment in segments() {
        shifts.push(segment.start.wrapping_sub(start as u32));
        for (letter, position) in spelled[start..].iter_mut().zip(segment.clone()) {
            *letter = text.symbol(position as usize) as u8 + 1;
        }
        start += segment.len() + 1;
        ends.push(U32::new(start as u32 - 1));
    }
    let mut memory = HugeBuffer::new(length * size_of::<i32>())?;
    let order = <[i32]>::mut_from_bytes(&mut memory).expect("a map starts on a page");
    let construction = SuffixArrayConstruction::for_text(&spelled[..]).in_borrowed_buffer(order);
    (construction
        .single_threaded()
        .generalized_suffix_array()
        .run())
    .map_err(sorting_error)?;

    let guide = guide(&ends);
    let ends = Guided::new(&ends, &guide);
    for entry in order {
        let shift = ends
            .successor(*entry as u32)
            .map_or(0, |(segment, _)| shifts[segment]);
        *entry = entry.wrapping_add_unsigned(shift);
    }
    Ok(memory)
}

/// The LCP of every [`SPACING`]-th suffix of the text with the one before it in order.
fn sparse_lcps(text: &Text<'_>, order: &[u32]) -> Vec<u32> {
    const NONE: u32 = u32::MAX;
    let mut cells = vec![NONE; (text.symbols as usize).div_ceil(SPACING)];
    for pair in order
        .windows(2)
        .filter(|pair| (pair[1] as usize).is_multiple_of(SPACING))
    {
        cells[pair[1] as usize / SPACING] = pair[0];
    }
    let mut known = 0;
    for (position, cell) in (0..text.symbols).step_by(SPACING).zip(&mut cells) {
        *cell = match *cell {
            NONE => 0,
            before => text
                .width
                .lcp(text.split(text.suffix(before), text.suffix(position), known))
                as u32,
        };
        known = (*cell as usize).saturating_sub(SPACING);
    }
    cells
}

/// Each loop reads in one place, so that its cache misses overlap.
fn describe_run(
    text: &Text<'_>,
    plan: &Plan,
    lcps: &[u32],
    before: Option<u32>,
    run: &[u32],
) -> Sorted {
    let suffixes: Vec<Suffix> = run.iter().map(|&position| text.suffix(position)).collect();
    let head_symbols = text.width.symbols_in(plan.head_bits());
    let flagged = |suffix: &Suffix| {
        let is_long = suffix.length as usize > head_symbols;
        head(text, *suffix) & !0xFF
            | if is_long {
                LONG
            } else {
                u64::from(suffix.length) << 1
            }
    };
    let known = |&at: &u32| {
        lcps[at as usize / SPACING]
            .saturating_sub(at % SPACING as u32)
            .into()
    };
    let mut splits: Vec<u64> = run.iter().map(known).collect();
    for index in 1..run.len() {
        if index % BURST == 1 {
            for ahead in (index + BURST..run.len()).take(BURST) {
                text.prefetch(run[ahead - 1] as usize + splits[ahead] as usize);
                text.prefetch(run[ahead] as usize + splits[ahead] as usize);
            }
        }
        splits[index] = text.split(suffixes[index - 1], suffixes[index], splits[index] as usize);
    }
    splits[0] = before.map_or(0, |at| {
        text.split(text.suffix(at), suffixes[0], splits[0] as usize)
    });
    Sorted {
        positions: run.to_vec(),
        splits,
        heads: suffixes.iter().map(flagged).collect(),
    }
}
