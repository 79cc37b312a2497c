//! The order of two suffixes, and their split, in time bounded by the cover's period.

use std::cmp::Ordering;

use super::cover::Cover;
use super::sample::Sample;
use crate::cpu::prefetch;
use crate::text::{Suffix, Text};

/// Suffixes that share `tie_depth` symbols are *tied*. With a sample, ties are broken exactly.
/// While the sample itself is sorted they are left in text order, with their LCP cut off there.
#[derive(Clone, Copy)]
pub(super) struct Order<'a> {
    pub text: Text<'a>,
    pub tie_depth: usize,
    pub cover: &'a Cover,
    pub sample: Option<&'a Sample>,
}

impl<'a> Order<'a> {
    pub fn new(text: Text<'a>, cover: &'a Cover, sample: Option<&'a Sample>) -> Self {
        Self {
            text,
            // One more than the period, so that a tied suffix still has a symbol a period later.
            tie_depth: cover.period + 1,
            cover,
            sample,
        }
    }

    #[inline]
    pub fn compare(&self, a: Suffix, b: Suffix) -> Ordering {
        // The sample decides as soon as both suffixes have reached it.
        let limit = match self.sample {
            Some(_) => self.cover.shift(a.position, b.position) + 1,
            None => self.tie_depth,
        };
        match self.text.compare(a, b, 0, limit) {
            Some((order, _)) => order,
            None => self.compare_tied(a.position, b.position),
        }
    }

    /// The split of two positions, of which `a` sorts first.
    pub fn split(&self, a: u32, b: u32) -> u64 {
        let (a, b) = (self.text.suffix(a), self.text.suffix(b));
        match self.text.compare(a, b, 0, self.tie_depth) {
            Some((_, split)) => split,
            None => self.split_tied(a, b),
        }
    }

    #[inline(always)]
    pub fn compare_tied(&self, a: u32, b: u32) -> Ordering {
        let Some(sample) = self.sample else {
            return a.cmp(&b);
        };
        let shift = self.cover.shift(a, b);
        self.rank(sample, a, shift)
            .cmp(&self.rank(sample, b, shift))
    }

    /// The split of two tied suffixes, of which `a` sorts first.
    #[inline(always)]
    pub fn split_tied(&self, a: Suffix, b: Suffix) -> u64 {
        let width = self.text.width;
        let Some(sample) = self.sample else {
            return width.split_at(self.tie_depth);
        };
        let shift = self.cover.shift(a.position, b.position);
        let rank = |suffix: Suffix| self.rank(sample, suffix.position, shift);
        let lcp = shift + sample.lcp(rank(a), rank(b));
        if lcp == a.length as usize {
            return width.split_at(lcp);
        }
        let window = |suffix: Suffix| self.text.window(suffix.position as usize + lcp);
        width.split_within(lcp, (window(a) ^ window(b)).leading_zeros())
    }

    /// Starts loading the ranks that comparing a tied suffix may read, which stand side by side.
    #[inline(always)]
    pub fn prefetch_ranks(&self, position: u32) {
        const PER_LINE: usize = 16;
        let (ranks, count) = (
            self.sample.map_or(&[][..], |sample| &sample.ranks),
            self.cover.residues.len(),
        );
        let first = self.cover.index(position as usize);
        (first..first + count)
            .step_by(PER_LINE)
            .for_each(|index| prefetch(ranks, index));
        prefetch(ranks, first + count - 1);
    }

    #[inline(always)]
    pub fn rank(&self, sample: &Sample, position: u32, shift: usize) -> u32 {
        sample.ranks[self.cover.index(position as usize + shift)]
    }
}
