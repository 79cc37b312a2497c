//! The text as the sorter and the search see it: suffixes that end where their segment ends.

use std::cmp::Ordering;
use std::ops::Range;

use super::guide::Guided;
use super::{Bits, Key, Width};
use crate::cpu::prefetch;
use crate::format::{SegmentEntry, U32};

/// Suffixes that agree for this many words are likely to go on, and are compared in blocks.
const SHORT_WORDS: usize = 2;
const CACHED_SEGMENTS: usize = if cfg!(test) { 10 } else { 1 << 16 };

/// A position in the text, with the number of symbols before the next break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Suffix {
    pub position: u32,
    pub length: u32,
}

/// Packed ranks and the segments that they are cut into.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Text<'a> {
    pub bits: Bits<'a>,
    pub width: Width,
    pub symbols: u32,
    segments: &'a [SegmentEntry],
    /// The last position of each segment.
    lasts: Guided<'a>,
}

impl<'a> Text<'a> {
    pub fn new(
        bits: Bits<'a>,
        width: Width,
        symbols: u32,
        segments: &'a [SegmentEntry],
        lasts: &'a [U32],
        guide: &'a [U32],
    ) -> Self {
        Self {
            bits,
            width,
            symbols,
            segments,
            lasts: Guided::new(lasts, guide),
        }
    }

    /// The suffix at a matchable position.
    #[inline(always)]
    pub fn suffix(&self, position: u32) -> Suffix {
        let last = self.lasts.successor(position).map(|(_, last)| last);
        let length = last.map_or(0, |last| last.saturating_add(1).saturating_sub(position));
        Suffix { position, length }
    }

    /// Starts loading the lengths of a few suffixes, if the segments are too many for the cache.
    #[inline(always)]
    pub fn prefetch_suffixes(&self, positions: impl Iterator<Item = u32> + Clone) {
        if self.segments.len() > CACHED_SEGMENTS {
            self.lasts.prefetch(positions);
        }
    }

    /// The record and the positions of the segment that holds `position`, if it is matchable.
    #[inline]
    pub fn segment_at(&self, position: u32) -> Option<(u32, Range<u32>)> {
        let (index, last) = self.lasts.successor(position)?;
        let segment = self.segments.get(index)?;
        let positions = segment.start.get()..last.saturating_add(1);
        positions
            .contains(&position)
            .then_some((segment.record.get(), positions))
    }

    pub fn segment_count(&self) -> usize {
        self.segments.len()
    }

    /// The segments that reach into `positions`, whole.
    pub fn segments_in(&self, positions: Range<u32>) -> impl Iterator<Item = Range<u32>> {
        let first = self
            .lasts
            .successor(positions.start)
            .map_or(usize::MAX, |(index, _)| index);
        let all = self.segments.iter().zip(self.lasts.values);
        (all.skip(first))
            .map(|(segment, last)| segment.start.get()..last.get().saturating_add(1))
            .take_while(move |segment| segment.start < positions.end)
    }

    #[inline(always)]
    pub fn window(&self, position: usize) -> u64 {
        self.bits.window(position * self.width.bits())
    }

    #[inline(always)]
    pub fn symbol(&self, position: usize) -> u32 {
        self.bits.symbol(self.width, position)
    }

    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        prefetch(self.bits.0, position * self.width.bits() / 8);
    }

    /// Starts loading both ends of the words that cover `symbols` symbols from `position` on.
    #[inline(always)]
    pub fn prefetch_words(&self, position: usize, symbols: usize) {
        let first = position * self.width.bits() / 8;
        prefetch(self.bits.0, first);
        prefetch(
            self.bits.0,
            first + (symbols * self.width.bits()).div_ceil(64) * 8,
        );
    }

    /// The key of what follows the first `depth` symbols of `suffix`.
    #[inline(always)]
    pub fn key(&self, suffix: Suffix, depth: usize) -> Key {
        let rest = (suffix.length as usize).saturating_sub(depth);
        Key::new(
            self.width,
            self.window(suffix.position as usize + depth),
            rest,
        )
    }

    /// The split of two suffixes that share `depth` symbols, however far that is.
    #[inline(always)]
    pub fn split(&self, a: Suffix, b: Suffix, depth: usize) -> u64 {
        self.compare(a, b, depth, usize::MAX)
            .map_or(0, |(_, split)| split)
    }

    /// Compares two suffixes that share `depth` symbols, looking at no more than `limit`. Gives
    /// their order and their split, or `None` if they share all `limit` symbols.
    ///
    /// A suffix comes before its extensions, and identical suffixes stand in text order.
    #[inline(always)]
    pub fn compare(
        &self,
        a: Suffix,
        b: Suffix,
        depth: usize,
        limit: usize,
    ) -> Option<(Ordering, u64)> {
        let shorter = a.length.min(b.length) as usize;
        let end = shorter.min(limit);
        let step = Key::capacity(self.width);
        let (mut depth, long) = (depth, depth + SHORT_WORDS * step);
        while depth < end {
            let x = self.window(a.position as usize + depth);
            let y = self.window(b.position as usize + depth);
            if (x ^ y) >> (64 - step * self.width.bits()) != 0 {
                let split = self.width.split_within(depth, (x ^ y).leading_zeros());
                if split < self.width.split_at(end) {
                    return Some((x.cmp(&y), split));
                }
            }
            depth += step;
            if depth == long && depth < end {
                let bits = self.width.bits();
                let at = |suffix: Suffix| (suffix.position as usize + depth) * bits;
                let equal = self.bits.equal_run(at(a), at(b), (end - depth) * bits);
                // A division would cost as much as the run.
                depth += match self.width {
                    Width::DNA => equal / 2,
                    _ => equal / bits,
                };
            }
        }
        let order = (a.length, a.position).cmp(&(b.length, b.position));
        (shorter < limit).then_some((order, self.width.split_at(shorter)))
    }
}
