//! Super-maximal exact matches: those that no longer match of the same read contains.
//!
//! Their starts and their ends both rise, so a read is walked from left to right. The SMEMs still to
//! come all reach to some known end, and a probe that stops there settles every start up to its
//! own: if it is rare, their SMEMs are among its matches, and if it is absent, they have none.

use std::ops::Range;

use super::probe::{Answer, PROBES, Probe, Prober};
use super::{Smem, Strand};
use crate::error::Result;

/// How many reads are walked side by side. The last few to finish leave the batches nearly empty.
const READS: usize = 2048;
/// Following this many matches in the text costs about what the probes do that it saves.
const MOST_FOLLOWED: u64 = 32;

impl Prober<'_> {
    /// Appends each read's SMEMs of at least `min_length` symbols to its list, by start.
    pub fn smems(
        &mut self,
        strands: &'static [Strand],
        reads: &[impl AsRef<[u8]>],
        min_length: usize,
        smems: &mut [Vec<Smem>],
    ) -> Result<()> {
        let (mut probes, seed_length) = (Vec::new(), self.rare_length);
        for (reads, smems) in reads.chunks(READS).zip(smems.chunks_mut(READS)) {
            self.load(strands, reads)?;
            let lengths = reads
                .iter()
                .map(|read| read.as_ref().len() / self.alphabet.symbol_bytes());
            let new_walk = |(read, length)| Walk::new(read, length, min_length.max(1));
            let mut walks: Vec<Walk> = lengths.enumerate().map(new_walk).collect();
            walks.retain(Walk::has_more);
            while !walks.is_empty() {
                for walks in walks.chunks_mut(PROBES) {
                    probes.clear();
                    probes.extend(walks.iter().map(|walk| walk.next_probe(seed_length)));
                    self.ask(&probes, |index, answer| {
                        let walk = &mut walks[index];
                        walk.learn(probes[index].span.clone(), answer, &mut smems[walk.read]);
                    });
                }
                walks.retain(Walk::has_more);
            }
        }
        Ok(())
    }
}

/// What is known of one read.
#[derive(Debug)]
struct Walk {
    read: usize,
    length: usize,
    min_length: usize,
    /// No SMEM still to come starts before `start` or ends before `end`.
    start: usize,
    end: usize,
    /// A match too frequent to follow, which reaches `end`, with its count. It is lengthened
    /// leftwards to `start`, and then rightwards.
    frequent: Option<(Range<usize>, u64)>,
    /// No match from `start` goes beyond this.
    furthest: usize,
}

impl Walk {
    fn new(read: usize, length: usize, min_length: usize) -> Self {
        Self {
            read,
            length,
            min_length,
            start: 0,
            end: min_length,
            frequent: None,
            furthest: length,
        }
    }

    fn has_more(&self) -> bool {
        self.end <= self.length
    }

    /// A frequent match is doubled, but never by more than half of what is in doubt.
    fn next_probe(&self, seed_length: usize) -> Probe {
        let span = match &self.frequent {
            None => self.end.saturating_sub(seed_length).max(self.start)..self.end,
            Some((known, _)) => {
                let step = |doubtful: usize| known.len().min(doubtful.div_ceil(2));
                match known.start - self.start {
                    0 => known.start..known.end + step(self.furthest - known.end),
                    doubtful => known.start - step(doubtful)..known.end,
                }
            }
        };
        Probe {
            sequence: self.read,
            span,
            within: self.start..self.length,
            most_followed: MOST_FOLLOWED,
        }
    }

    fn learn(&mut self, span: Range<usize>, answer: Answer<'_>, smems: &mut Vec<Smem>) {
        match answer {
            Answer::Frequent(count) => self.frequent = Some((span, count)),
            Answer::Rare([]) if span.end > self.end => self.furthest = span.end - 1,
            Answer::Rare(reaches) => {
                reaches.sort_unstable_by_key(|reach| (reach.start, !reach.end));
                for same in reaches.chunk_by(|a, b| a == b) {
                    self.report(same[0].clone(), same.len() as u64, smems);
                }
                self.settle(span.start);
            }
        }
        let is_whole = |(known, _): &mut (Range<usize>, u64)| *known == (self.start..self.furthest);
        if let Some((known, count)) = self.frequent.take_if(is_whole) {
            self.report(known, count, smems);
            self.settle(self.start);
        }
    }

    /// Takes a match that cannot be lengthened, unless an earlier one contains it.
    fn report(&mut self, span: Range<usize>, count: u64, smems: &mut Vec<Smem>) {
        if span.end < self.end {
            return;
        }
        self.end = span.end + 1;
        if span.len() >= self.min_length {
            let (start, end) = (span.start as u64, span.end as u64);
            smems.push(Smem { start, end, count });
        }
    }

    /// Moves on from the starts up to `last`.
    fn settle(&mut self, last: usize) {
        self.start = last + 1;
        self.end = self.end.max(self.start + self.min_length);
        self.furthest = self.length;
        self.frequent
            .take_if(|(known, _)| known.end < self.end || known.start < self.start);
    }
}
