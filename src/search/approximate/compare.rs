//! From seeds to matches: the pattern is compared with the text where its seeds occur, or everywhere.

use std::ops::ControlFlow;

use super::sieve::{Seed, Side, Sieve, Task};
use super::template::Template;
use crate::cpu;
use crate::cpu::BURST;
use crate::search::Strand;
use crate::search::part::bursts;

/// How many candidates are gathered before they are compared.
const CANDIDATES: usize = 20 * BURST;

const STRANDS: [Strand; 2] = [Strand::Forward, Strand::Reverse];

/// A hit in the positions of its part. Matches order as hits do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Match(u64);

impl Match {
    fn new(start: u32, strand: Strand, mismatches: u8) -> Self {
        Self(u64::from(start) << 16 | (strand as u64) << 8 | u64::from(mismatches))
    }

    pub fn start(self) -> u32 {
        (self.0 >> 16) as u32
    }

    pub fn strand(self) -> Strand {
        STRANDS[(self.0 >> 8) as usize & 1]
    }

    pub fn mismatches(self) -> u8 {
        self.0 as u8
    }
}

impl Sieve<'_> {
    /// Gives `visit` each of the task's matches once, until it breaks. A scan gives them in order.
    pub fn matches(
        &self,
        task: &Task,
        mut visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if task.is_scanned {
            return cpu::dispatch(
                cpu::vectors(),
                #[inline(always)]
                |_| self.scan(task, visit),
            );
        }
        for (strand, side) in STRANDS.into_iter().zip(&task.sides) {
            let Some(side) = side else { continue };
            let (template, seeds) = (self.template(side), &self.seeds[side.seeds.clone()]);
            let mut accept = |start, count| visit(Match::new(start, strand, task.paid + count));
            for (number, seed) in seeds.iter().enumerate() {
                let earlier = &seeds[..number];
                self.candidates(seed, |starts| {
                    cpu::dispatch(
                        cpu::vectors(),
                        #[inline(always)]
                        |_| self.verify(task, &template, earlier, starts, &mut accept),
                    )
                })?;
            }
        }
        ControlFlow::Continue(())
    }

    fn template(&self, side: &Side) -> Template<'_> {
        Template {
            text: self.part.text,
            layout: self.layout,
            words: &self.words[side.words.clone()],
        }
    }

    /// Gives `visit` the places where the pattern would start, some at a time.
    fn candidates(
        &self,
        seed: &Seed,
        mut visit: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (mut starts, mut gathered) = ([0; CANDIDATES], 0);
        let offset = seed.window.span.start as u32;
        for first in seed.queries.clone().step_by(BURST) {
            let burst = first..seed.queries.end.min(first + BURST);
            self.part.prefetch_occurrences(&self.lookups, burst.clone());
            for query in burst {
                self.part.occurrences(&self.lookups, query, |position| {
                    starts[gathered] = position.wrapping_sub(offset);
                    gathered += usize::from(position >= offset);
                    if gathered < CANDIDATES {
                        return ControlFlow::Continue(());
                    }
                    gathered = 0;
                    visit(&starts)
                })?;
            }
        }
        visit(&starts[..gathered])
    }

    /// Gives `accept` the `starts` that are matches, with their mismatches, unless one of the
    /// `earlier` seeds has found them.
    #[inline(always)]
    fn verify(
        &self,
        task: &Task,
        template: &Template<'_>,
        earlier: &[Seed],
        starts: &[u32],
        mut accept: impl FnMut(u32, u8) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        for (ahead, burst) in bursts(starts) {
            for &start in ahead {
                self.part.prefetch_text(start);
            }
            for &start in burst {
                let is_missed_by = |Seed { window, .. }: &Seed| {
                    template.mismatches_in(start, &window.span) > window.errors.into()
                };
                if let Some(count) = template.mismatches(start, task.allowed)
                    && earlier.iter().all(is_missed_by)
                    && self.part.segment_around(start, task.length).is_some()
                {
                    accept(start, count)?;
                }
            }
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn scan(
        &self,
        task: &Task,
        mut visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let templates = (task.sides.each_ref()).map(|side| Some(self.template(side.as_ref()?)));
        for segment in self.part.segments(task.length) {
            let last = segment.positions.end - task.length as u32;
            for start in segment.positions.start..last + 1 {
                for (strand, template) in STRANDS.into_iter().zip(&templates) {
                    let Some(template) = template else { continue };
                    if let Some(count) = template.mismatches(start, task.allowed) {
                        visit(Match::new(start, strand, task.paid + count))?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }
}
