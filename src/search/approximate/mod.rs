//! Search with mismatches and ambiguity codes.
//!
//! In each part, a pattern is spelled as [`choice`]s, and a [`plan`] picks windows of it. The
//! [`sieve`] looks up their [`variants`] in one batch, and [`compare`] lays the pattern's
//! [`template`] over the text where they occur.

mod choice;
mod compare;
mod plan;
mod sieve;
mod template;
mod variants;

use std::ops::ControlFlow;

use self::choice::Choice;
use self::compare::Match;
use self::sieve::{Sieve, Task};
use super::part::Segment;
use super::{Hit, Parts, Remarks, Strand, check_pattern};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::tray::Batch;

const MOST_MISMATCHES: u8 = 3;

/// How a hit may differ from its pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tolerance {
    pub iupac: bool,
    pub mismatches: u8,
}

impl Tolerance {
    #[inline]
    pub fn is_exact(self) -> bool {
        self == Self::default()
    }

    pub fn check(self, alphabet: Alphabet) -> Result<()> {
        let cause = if self.mismatches > MOST_MISMATCHES {
            format!(
                "a search takes 0 to {MOST_MISMATCHES} mismatches, not {}",
                self.mismatches
            )
        } else if self.iupac && alphabet != Alphabet::Dna {
            format!("IUPAC ambiguity codes stand for bases, and this is a {alphabet} index")
        } else {
            return Ok(());
        };
        Err(Error::invalid(cause))
    }
}

/// The working memory of approximate searches in one index.
#[derive(Debug)]
pub(crate) struct Approximate<'a> {
    alphabet: Alphabet,
    sieves: Vec<Sieve<'a>>,
    /// One pattern's matches in one part, to be sorted.
    matches: Vec<Match>,
}

impl<'a> Approximate<'a> {
    pub fn new(parts: &Parts<'a>) -> Self {
        Self {
            alphabet: parts.alphabet,
            sieves: parts.live().map(Sieve::new).collect(),
            matches: Vec::new(),
        }
    }

    /// Looks up the seeds of as many of the first patterns as fill a batch, at least one. Gives
    /// their number, and that of the places in the text which their hits are to be sought at.
    pub fn take_group(
        &mut self,
        (strands, tolerance): (&[Strand], Tolerance),
        patterns: &[impl AsRef<[u8]>],
        remarks: &mut Remarks,
    ) -> Result<(usize, u64)> {
        self.sieves.iter_mut().for_each(Sieve::clear);
        let is_full = |sieve: &Sieve<'_>| {
            sieve.lookups.queries.len().max(sieve.words.len()) >= Batch::QUERIES
        };
        let mut taken = 0;
        for pattern in patterns.iter().take(Batch::QUERIES).map(AsRef::as_ref) {
            check_pattern(self.alphabet, pattern)?;
            let is_gap = |&letter: &u8| {
                self.alphabet.has_unmatchable(&[letter]) && Choice::of_iupac(letter).is_none()
            };
            remarks.unmatchable_patterns +=
                u64::from(tolerance.mismatches == 0 && pattern.iter().any(is_gap));
            for sieve in &mut self.sieves {
                sieve.push(pattern, strands, tolerance);
            }
            taken += 1;
            if self.sieves.iter().any(is_full) {
                break;
            }
        }
        Ok((taken, self.sieves.iter_mut().map(Sieve::find).sum()))
    }

    /// The number of hits of a pattern of the group.
    pub fn count(&self, pattern: usize) -> u64 {
        let mut count = 0;
        for (sieve, task) in tasks(&self.sieves, pattern) {
            let _ = sieve.matches(task, |_| {
                count += 1;
                ControlFlow::Continue(())
            });
        }
        count
    }

    /// Hands up to `most` hits of a pattern of the group to `visit`, in order, until it breaks.
    /// Otherwise says whether there were more.
    pub fn locate(
        &mut self,
        pattern: usize,
        most: u64,
        mut visit: impl FnMut(Hit) -> ControlFlow<()>,
    ) -> ControlFlow<(), bool> {
        let (mut room, mut is_cut) = (most, false);
        for (sieve, task) in tasks(&self.sieves, pattern) {
            let mut segment = Segment::default();
            let mut report = |found: Match| {
                if !segment.positions.contains(&found.start()) {
                    segment = (sieve.part.segment_around(found.start(), 1)).unwrap_or_default();
                }
                visit(segment.hit(found.start(), found.strand(), found.mismatches()))
            };
            self.matches.clear();
            let flow = sieve.matches(task, |found| {
                is_cut = room == 0;
                if is_cut {
                    return ControlFlow::Break(());
                }
                room -= 1;
                if task.is_scanned {
                    return report(found);
                }
                self.matches.push(found);
                ControlFlow::Continue(())
            });
            if !is_cut {
                flow?;
            }
            self.matches.sort_unstable();
            self.matches.iter().copied().try_for_each(report)?;
            if is_cut {
                break;
            }
        }
        ControlFlow::Continue(is_cut)
    }
}

/// The parts in which a pattern may have hits.
fn tasks<'s, 'a>(
    sieves: &'s [Sieve<'a>],
    pattern: usize,
) -> impl Iterator<Item = (&'s Sieve<'a>, &'s Task)> {
    sieves
        .iter()
        .filter_map(move |sieve| Some((sieve, sieve.tasks[pattern].as_ref()?)))
}
