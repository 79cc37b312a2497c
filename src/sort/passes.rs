//! Gathers as many pieces as fit in memory in one pass over the text, sorts them, and goes on.

use std::ops::Range;
use std::sync::Mutex;

use zerocopy::FromBytes;

use super::order::Order;
use super::partition::{Partition, Selection};
use super::piece::{PieceSorter, entry};
use super::{Plan, Sorted};
use crate::error::Result;
use crate::huge_buffer::HugeBuffer;
use crate::pipeline::{self, lock};

/// Small pieces are handed to a thread together, up to about this many suffixes.
const RUN_SUFFIXES: usize = 1 << 17;

pub(super) fn sort(
    order: &Order<'_>,
    selection: Selection<'_>,
    plan: &Plan,
    mut consume: impl FnMut(&Sorted) -> Result<()> + Send,
) -> Result<()> {
    let partition = Partition::new(order, selection, plan);
    let pieces = &partition.pieces;
    let passes = group(pieces, 0..pieces.len(), plan.pass_suffixes);
    let largest = passes.iter().map(|(_, size)| *size).max().unwrap_or(0);
    let mut memory = HugeBuffer::new(largest * size_of::<u64>())?;
    let entries = <[u64]>::mut_from_bytes(&mut memory).expect("a map starts on a page");

    let spare_runs = Mutex::new(Vec::<Sorted>::new());
    let mut last_position = None;
    for (pass, size) in passes {
        let mut rest = &mut entries[..size];
        gather(&partition, pass.clone(), rest);
        let runs = group(pieces, pass, RUN_SUFFIXES.min(plan.piece_suffixes));
        let runs = runs
            .into_iter()
            .map(|(run, size)| Ok((run, take(&mut rest, size))));
        let new_worker = || {
            let mut sorter = PieceSorter::new(order, plan.bucket_bits);
            let spare_runs = &spare_runs;
            move |(run, mut rest): (Range<usize>, &mut [u64]),
                  emit: &mut dyn FnMut(Sorted) -> bool| {
                let mut sorted = lock(spare_runs).pop().unwrap_or_default();
                for &(bucket, size) in &pieces[run] {
                    sorter.sort(bucket, take(&mut rest, size), &mut sorted);
                }
                emit(sorted);
                Ok(())
            }
        };
        pipeline::run(plan.threads, runs, new_worker, |mut sorted: Sorted| {
            if let Some(before) = last_position {
                sorted.splits[0] = order.split(before, sorted.positions[0]);
            }
            last_position = sorted.positions.last().copied();
            consume(&sorted)?;
            sorted.clear();
            lock(&spare_runs).push(sorted);
            Ok(())
        })?;
    }
    Ok(())
}

fn take<'a>(rest: &mut &'a mut [u64], size: usize) -> &'a mut [u64] {
    rest.split_off_mut(..size).expect("the pieces were counted")
}

/// Groups neighbouring pieces while they fit in `limit`. Gives each group with its size, never 0.
fn group(pieces: &[(u32, usize)], among: Range<usize>, limit: usize) -> Vec<(Range<usize>, usize)> {
    let mut groups: Vec<(Range<usize>, usize)> = Vec::new();
    for piece in among.filter(|&piece| pieces[piece].1 > 0) {
        let size = pieces[piece].1;
        match groups.last_mut() {
            Some((group, total)) if *total + size <= limit => {
                (group.end, *total) = (piece + 1, *total + size)
            }
            _ => groups.push((piece..piece + 1, size)),
        }
    }
    groups
}

/// Fills `entries` with the suffixes of the pieces in `pass`, each piece in text order.
fn gather(partition: &Partition<'_>, pass: Range<usize>, mut entries: &mut [u64]) {
    let stretches = &partition.stretches;
    let mut shares: Vec<_> = stretches
        .iter()
        .map(|_| Vec::with_capacity(pass.len()))
        .collect();
    for piece in pass.clone() {
        for (share, (_, sizes)) in shares.iter_mut().zip(stretches) {
            share.push(take(&mut entries, sizes[piece] as usize));
        }
    }
    let bucket = |piece: usize| partition.pieces[piece].0 as usize;
    let buckets = bucket(pass.start)..bucket(pass.end - 1) + 1;
    pipeline::map(
        stretches.len(),
        shares.into_iter().zip(stretches),
        |(share, (stretch, _))| {
            let mut scatter = Scatter::new(share);
            partition.scan(
                stretch.clone(),
                buckets.clone(),
                #[inline(always)]
                |piece, position, head| {
                    let entry = entry(head, partition.bucket_bits, position);
                    scatter.push(piece.wrapping_sub(pass.start), entry);
                },
            );
            scatter.finish();
        },
    );
}

/// Writes to thousands of places a cache line at a time, since each write there misses the TLB.
struct Scatter<'a> {
    places: Vec<&'a mut [u64]>,
    lines: Vec<Line>,
    filled: Vec<u8>,
}

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Line([u64; Line::ENTRIES]);

impl Line {
    const ENTRIES: usize = 8;
}

impl<'a> Scatter<'a> {
    fn new(places: Vec<&'a mut [u64]>) -> Self {
        Self {
            lines: vec![Line::default(); places.len()],
            filled: vec![0; places.len()],
            places,
        }
    }

    /// A place that is out of range belongs to another pass.
    #[inline(always)]
    fn push(&mut self, place: usize, entry: u64) {
        let (Some(line), Some(filled)) = (self.lines.get_mut(place), self.filled.get_mut(place))
        else {
            return;
        };
        line.0[usize::from(*filled) % Line::ENTRIES] = entry;
        *filled = filled.wrapping_add(1);
        if usize::from(*filled).is_multiple_of(Line::ENTRIES) {
            take(&mut self.places[place], Line::ENTRIES).copy_from_slice(&line.0);
        }
    }

    fn finish(self) {
        for (rest, line) in self.places.into_iter().zip(self.lines) {
            rest.copy_from_slice(&line.0[..rest.len()]);
        }
    }
}
