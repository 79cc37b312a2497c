//! The seeds of a group of patterns in one part: chosen, and looked up together.

use std::ops::Range;

use super::Tolerance;
use super::choice::{self, Choice};
use super::plan::{CANDIDATE_COST, Planner, Window};
use super::template::{Layout, Word};
use super::variants::push_variants;
use crate::search::Strand;
use crate::search::packed::Packed;
use crate::search::part::{Lookups, Part};

/// A window of one strand of a pattern, and the lookups of its variants.
#[derive(Debug)]
pub(super) struct Seed {
    pub window: Window,
    pub queries: Range<usize>,
}

/// One strand of a pattern, as ranges of the sieve's lists.
#[derive(Clone, Debug, Default)]
pub(super) struct Side {
    pub words: Range<usize>,
    pub seeds: Range<usize>,
}

/// A pattern that may have hits in the part.
#[derive(Debug)]
pub(super) struct Task {
    pub length: usize,
    /// The mismatches that its unmatchable symbols cost, and those that are left.
    pub paid: u8,
    pub allowed: u8,
    /// By strand.
    pub sides: [Option<Side>; 2],
    /// Whether the text is to be read from end to end instead of at the seeds' occurrences.
    pub is_scanned: bool,
    queries: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Sieve<'a> {
    pub part: Part<'a>,
    pub layout: Layout,
    pub lookups: Lookups,
    /// By pattern.
    pub tasks: Vec<Option<Task>>,
    pub seeds: Vec<Seed>,
    pub words: Vec<Word>,
    planner: Planner,
    choices: Vec<Choice>,
    variant: Packed,
}

impl<'a> Sieve<'a> {
    pub fn new(part: Part<'a>) -> Self {
        Self {
            part,
            layout: Layout::new(part.width),
            lookups: Lookups::default(),
            tasks: Vec::new(),
            seeds: Vec::new(),
            words: Vec::new(),
            planner: Planner::default(),
            choices: Vec::new(),
            variant: Packed::default(),
        }
    }

    pub fn clear(&mut self) {
        self.lookups.queries.clear();
        self.tasks.clear();
        self.seeds.clear();
        self.words.clear();
    }

    pub fn push(&mut self, pattern: &[u8], strands: &[Strand], tolerance: Tolerance) {
        let task = self.prepare(pattern, strands, tolerance);
        self.tasks.push(task);
    }

    fn prepare(
        &mut self,
        pattern: &[u8],
        strands: &[Strand],
        tolerance: Tolerance,
    ) -> Option<Task> {
        let (part, choices, queries) = (&self.part, &mut self.choices, &mut self.lookups.queries);
        let paid = u8::try_from(choice::spell(part, pattern, tolerance, choices)).ok()?;
        let allowed = tolerance.mismatches.checked_sub(paid)?;
        let length = Some(choices.len()).filter(|n| (1..=part.symbols as usize).contains(n))?;
        let windows = self.planner.plan(part, choices, allowed);
        let (mut sides, first_query) = ([None, None], queries.len());
        for &strand in strands {
            if strand == Strand::Reverse {
                choices.reverse();
                choices
                    .iter_mut()
                    .for_each(|choice| *choice = choice.complement());
            }
            let (first_word, first_seed) = (self.words.len(), self.seeds.len());
            self.layout.push_words(choices, &mut self.words);
            for &Window { ref span, errors } in windows {
                let (span, first) = (strand.orient(span.clone(), length), queries.len());
                push_variants(
                    part,
                    (&choices[span.clone()], errors),
                    &mut self.variant,
                    queries,
                );
                self.seeds.push(Seed {
                    window: Window { span, errors },
                    queries: first..queries.len(),
                });
            }
            sides[strand as usize] = Some(Side {
                words: first_word..self.words.len(),
                seeds: first_seed..self.seeds.len(),
            });
        }
        Some(Task {
            length,
            paid,
            allowed,
            sides,
            is_scanned: windows.is_empty(),
            queries: first_query..queries.len(),
        })
    }

    /// Looks up the seeds, and gives the number of places in the text that are then to be read.
    pub fn find(&mut self) -> u64 {
        self.part.find(&mut self.lookups);
        let mut places = 0;
        for task in self.tasks.iter_mut().flatten() {
            let candidates: u64 = task.queries.clone().map(|q| self.lookups.count(q)).sum();
            let positions =
                u64::from(self.part.symbols) * task.sides.iter().flatten().count() as u64;
            // The plan expects an ordinary text. In a repetitive one, seeds may be nearly everywhere.
            task.is_scanned |= candidates > positions / u64::from(CANDIDATE_COST);
            places += if task.is_scanned {
                positions
            } else {
                candidates
            };
        }
        places
    }
}
