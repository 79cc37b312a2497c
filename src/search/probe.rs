//! Questions about stretches of sequences, answered for the whole index at once.
//!
//! SMEMs and mappability know the index only through these, so they cannot depend on how it is cut
//! into parts, or see a removed record.

use std::ops::{ControlFlow, Range};

use super::part::{Lookups, Part, bursts};
use super::spelling::Spellings;
use super::{Parts, Strand, check_pattern};
use crate::alphabet::Alphabet;
use crate::cpu;
use crate::error::Result;
use crate::text::{Bits, Width};
use crate::tray::Batch;

/// How many probes to ask at once.
pub(super) const PROBES: usize = Batch::QUERIES / 2;

/// How often does `span` of a loaded sequence occur, and if seldom, how far does each match reach?
#[derive(Clone, Debug)]
pub(super) struct Probe {
    pub sequence: usize,
    pub span: Range<usize>,
    /// Matches are followed no further than this, which holds `span`.
    pub within: Range<usize>,
    /// They are followed only if there are at most this many.
    pub most_followed: u64,
}

#[derive(Debug)]
pub(super) enum Answer<'a> {
    /// For each occurrence, the stretch of the sequence that matches there. There may be none.
    Rare(&'a mut [Range<usize>]),
    /// The number of occurrences, which is not 0.
    Frequent(u64),
}

#[derive(Debug)]
struct Probed<'a> {
    part: Part<'a>,
    spellings: Spellings,
    lookups: Lookups,
}

#[derive(Clone, Copy, Debug)]
struct Occurrence {
    probe: u32,
    part: u32,
    position: u32,
    strand: Strand,
}

/// The working memory of probes in one index.
#[derive(Debug)]
pub(crate) struct Prober<'a> {
    pub(super) alphabet: Alphabet,
    /// The shortest string that seldom occurs by chance.
    pub(super) rare_length: usize,
    strands: &'static [Strand],
    parts: Vec<Probed<'a>>,
    /// For each probe: its count if it is frequent, and the number of its reaches.
    tallies: Vec<(u64, usize)>,
    occurrences: Vec<Occurrence>,
    reaches: Vec<Range<usize>>,
}

impl<'a> Prober<'a> {
    pub fn new(parts: &Parts<'a>) -> Self {
        let symbols: u64 = parts.live().map(|part| u64::from(part.symbols)).sum();
        let largest = parts.live().max_by_key(|part| part.symbols);
        let probed = parts.live().chain(parts.removed()).map(|part| Probed {
            part,
            spellings: Spellings::default(),
            lookups: Lookups::default(),
        });
        Self {
            alphabet: parts.alphabet,
            rare_length: (2 * symbols + 1).ilog(largest.map_or(2, |part| part.radix)) as usize + 2,
            strands: &[],
            parts: probed.collect(),
            tallies: Vec::new(),
            occurrences: Vec::new(),
            reaches: Vec::new(),
        }
    }

    /// Sets the sequences that probes refer to, and the strands that they are sought on.
    pub(super) fn load(
        &mut self,
        strands: &'static [Strand],
        sequences: &[impl AsRef<[u8]>],
    ) -> Result<()> {
        self.strands = strands;
        self.parts
            .iter_mut()
            .for_each(|probed| probed.spellings.clear());
        for sequence in sequences.iter().map(AsRef::as_ref) {
            let mut is_sound = false;
            for Probed {
                part, spellings, ..
            } in &mut self.parts
            {
                is_sound |= spellings.push(part, sequence);
            }
            // What one part can spell holds nothing foreign, but may end in half a token.
            if !is_sound || self.alphabet.symbol_bytes() > 1 {
                check_pattern(self.alphabet, sequence)?;
            }
        }
        Ok(())
    }

    /// Gives `take` each probe's index and answer, in order.
    pub(super) fn ask(&mut self, probes: &[Probe], mut take: impl FnMut(usize, Answer<'_>)) {
        for probed in &mut self.parts {
            probed.look_up(self.strands, probes);
        }
        self.gather(probes);
        cpu::dispatch(
            cpu::vectors(),
            #[inline(always)]
            |_| self.follow(probes),
        );
        let mut rest = &mut self.reaches[..];
        for (index, &(count, reaches)) in self.tallies.iter().enumerate() {
            let own;
            (own, rest) = rest.split_at_mut(reaches);
            take(
                index,
                if count > 0 {
                    Answer::Frequent(count)
                } else {
                    Answer::Rare(own)
                },
            );
        }
    }

    /// Counts, and lists the occurrences of the rare probes.
    fn gather(&mut self, probes: &[Probe]) {
        self.tallies.clear();
        self.occurrences.clear();
        for (index, probe) in probes.iter().enumerate() {
            let queries = index * self.strands.len()..(index + 1) * self.strands.len();
            let (mut stored, mut removed) = (0, 0);
            for Probed { part, lookups, .. } in &self.parts {
                let count: u64 = queries.clone().map(|query| lookups.count(query)).sum();
                *(if part.is_removed() {
                    &mut removed
                } else {
                    &mut stored
                }) += count;
            }
            let count = stored.saturating_sub(removed);
            if count == 0 || stored > probe.most_followed {
                self.tallies.push((count, 0));
                continue;
            }
            self.tallies.push((0, 0));
            let live = self
                .parts
                .iter()
                .take_while(|probed| !probed.part.is_removed());
            for (number, Probed { part, lookups, .. }) in (0..).zip(live) {
                for (query, &strand) in queries.clone().zip(self.strands) {
                    let _ = part.occurrences(lookups, query, |position| {
                        self.occurrences.push(Occurrence {
                            probe: index as u32,
                            part: number,
                            position,
                            strand,
                        });
                        ControlFlow::Continue(())
                    });
                }
            }
        }
    }

    #[inline(always)]
    fn follow(&mut self, probes: &[Probe]) {
        self.reaches.clear();
        let probed = |found: &Occurrence| &self.parts[found.part as usize];
        for (ahead, burst) in bursts(&self.occurrences) {
            for found in ahead {
                probed(found).part.prefetch_text(found.position);
            }
            for found in burst {
                if let Some(reach) = probed(found).reach(&probes[found.probe as usize], found) {
                    self.reaches.push(reach);
                    self.tallies[found.probe as usize].1 += 1;
                }
            }
        }
    }
}

impl Probed<'_> {
    fn look_up(&mut self, strands: &[Strand], probes: &[Probe]) {
        self.lookups.queries.clear();
        for Probe { sequence, span, .. } in probes {
            let has_gap = self.spellings.matchable_around(*sequence, span).is_none();
            let span = if has_gap { 0..0 } else { span.clone() };
            for &strand in strands {
                let (ranks, length) = self.spellings.strand(*sequence, strand);
                let span = strand.orient(span.clone(), length);
                (self.lookups.queries).push_packed(ranks, self.part.width, span);
            }
        }
        self.part.find(&mut self.lookups);
    }

    /// The stretch of the sequence that matches around an occurrence, unless its record is removed.
    #[inline(always)]
    fn reach(&self, probe: &Probe, found: &Occurrence) -> Option<Range<usize>> {
        let segment = self.part.segment_around(found.position, probe.span.len())?;
        let matchable = self
            .spellings
            .matchable_around(probe.sequence, &probe.span)?;
        let within = probe.within.start.max(matchable.start)..probe.within.end.min(matchable.end);

        let (ranks, length) = self.spellings.strand(probe.sequence, found.strand);
        let span = found.strand.orient(probe.span.clone(), length);
        let within = found.strand.orient(within, length);
        let (start, end) = (
            found.position as usize,
            found.position as usize + span.len(),
        );
        let pair = Pair {
            text: self.part.text,
            ranks,
            width: self.part.width,
        };
        let most_before = (span.start - within.start).min(start - segment.positions.start as usize);
        let most_after = (within.end - span.end).min(segment.positions.end as usize - end);
        let before = pair.common_before((start, span.start), most_before);
        let after = pair.common_after((end, span.end), most_after);
        Some(
            found
                .strand
                .orient(span.start - before..span.end + after, length),
        )
    }
}

/// A part's text, and a sequence in its ranks. Places are given as a position in each.
struct Pair<'a> {
    text: Bits<'a>,
    ranks: Bits<'a>,
    width: Width,
}

impl Pair<'_> {
    #[inline(always)]
    fn difference(&self, in_text: usize, in_ranks: usize) -> u64 {
        self.text.word(in_text * self.width.bits()) ^ self.ranks.word(in_ranks * self.width.bits())
    }

    #[inline(always)]
    fn common_after(&self, (in_text, in_ranks): (usize, usize), most: usize) -> usize {
        let (per_word, mut done) = (self.width.symbols_in(64), 0);
        loop {
            let difference = self.difference(in_text + done, in_ranks + done);
            let same = self.width.symbols_in(difference.leading_zeros());
            done += same;
            if same < per_word || done >= most {
                return done.min(most);
            }
        }
    }

    #[inline(always)]
    fn common_before(&self, (in_text, in_ranks): (usize, usize), most: usize) -> usize {
        let mut done = 0;
        while done < most {
            let step = self.width.symbols_in(64).min(most - done);
            let difference = self.difference(in_text - done - step, in_ranks - done - step)
                >> (64 - step * self.width.bits());
            if difference != 0 {
                return done + self.width.symbols_in(difference.trailing_zeros());
            }
            done += step;
        }
        most
    }
}
