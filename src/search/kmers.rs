//! The count of every k-mer of a sequence.
//!
//! Neighbouring k-mers share a core. Where that is rare, its few matches tell the counts of them
//! all, so only k-mers in large repeat families are looked up one by one.

use std::ops::Range;

use super::Strand;
use super::probe::{Answer, PROBES, Probe, Prober};
use crate::error::Result;

/// A core is this much longer than chance would ask, since real text repeats itself.
const CORE_MARGIN: usize = 4;
/// About how many matches can be followed for the cost of looking up one k-mer in a repeat.
const FOLLOWED_PER_KMER: usize = 8;
/// Bounds the memory of a batch.
const MOST_FOLLOWED: usize = 512;
/// Into how many blocks one with a frequent core is split.
const SPLIT: usize = 4;

/// The k-mers of one sequence that start at `starts`.
#[derive(Debug)]
struct Block {
    sequence: usize,
    starts: Range<usize>,
}

impl Block {
    fn split(&self, size: usize) -> impl Iterator<Item = Self> + use<> {
        let (sequence, end) = (self.sequence, self.starts.end);
        self.starts.clone().step_by(size).map(move |start| Self {
            sequence,
            starts: start..end.min(start + size),
        })
    }

    fn probe(&self, k: usize) -> Probe {
        let (first, last) = (self.starts.start, self.starts.end - 1);
        Probe {
            sequence: self.sequence,
            span: last..first + k,
            within: first..last + k,
            most_followed: ((last - first) * FOLLOWED_PER_KMER).min(MOST_FOLLOWED) as u64,
        }
    }
}

impl Prober<'_> {
    /// Puts the count of each k-mer of each sequence at its start in `counts`, which are all 0.
    pub fn count_kmers(
        &mut self,
        strands: &'static [Strand],
        sequences: &[impl AsRef<[u8]>],
        k: usize,
        counts: &mut [&mut [u64]],
    ) -> Result<()> {
        self.load(strands, sequences)?;
        let core = (self.rare_length + CORE_MARGIN).max(k / 2).min(k);
        let symbol_bytes = self.alphabet.symbol_bytes();
        let mut fresh = sequences
            .iter()
            .enumerate()
            .flat_map(|(sequence, symbols)| {
                let starts = 0..(symbols.as_ref().len() / symbol_bytes).saturating_sub(k - 1);
                Block { sequence, starts }.split(k - core + 1)
            });
        let (mut waiting, mut blocks, mut probes) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            blocks.clear();
            blocks.extend(waiting.drain(waiting.len().saturating_sub(PROBES)..));
            blocks.extend(fresh.by_ref().take(PROBES - blocks.len()));
            if blocks.is_empty() {
                return Ok(());
            }
            probes.clear();
            probes.extend(blocks.iter().map(|block: &Block| block.probe(k)));
            self.ask(&probes, |index, answer| {
                let (block, counts) = (&blocks[index], &mut *counts[blocks[index].sequence]);
                match answer {
                    Answer::Rare(reaches) => {
                        for reach in reaches.iter().filter(|reach| reach.len() >= k) {
                            counts[reach.start..=reach.end - k]
                                .iter_mut()
                                .for_each(|count| *count += 1);
                        }
                    }
                    Answer::Frequent(count) if block.starts.len() == 1 => {
                        counts[block.starts.start] = count
                    }
                    Answer::Frequent(_) => {
                        let size = block.starts.len().div_ceil(SPLIT);
                        // A pair of k-mers would gain too little from a probe of its own.
                        waiting.extend(block.split(if size > 2 { size } else { 1 }));
                    }
                }
            });
        }
    }
}
