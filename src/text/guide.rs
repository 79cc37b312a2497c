//! Successor search in a sorted list of 32-bit values, in a bounded number of steps.
//!
//! A guide says, for each value of the top bits, where that part of the list starts. It has about
//! two entries for each value, so a search usually ends at once, and never takes over 16 steps.

use crate::cpu::prefetch;
use crate::format::U32;

/// A sorted list with its guide.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guided<'a> {
    pub values: &'a [U32],
    starts: &'a [U32],
    shift: u32,
}

impl<'a> Guided<'a> {
    /// `guide` is the shift, followed by the starts.
    pub fn new(values: &'a [U32], guide: &'a [U32]) -> Self {
        let (shift, starts) = guide.split_first().unwrap_or((&U32::ZERO, &[]));
        Self {
            values,
            starts,
            shift: shift.get().min(31),
        }
    }

    /// The first value that is at least `wanted`, after its index.
    #[inline(always)]
    pub fn successor(&self, wanted: u32) -> Option<(usize, u32)> {
        let part = (wanted >> self.shift) as usize;
        let start = self.starts.get(part)?.get() as usize;
        // In a long list the first value is often too small, and no processor could predict when.
        let start = start + usize::from(self.values.get(start)?.get() < wanted);
        let first = self.values.get(start)?.get();
        if first >= wanted {
            return Some((start, first));
        }
        self.search(part, start + 1, wanted)
    }

    /// Starts loading what [`Self::successor`] will read for each of a few values.
    #[inline(always)]
    pub fn prefetch(&self, wanted: impl Iterator<Item = u32> + Clone) {
        let parts = wanted.map(|wanted| (wanted >> self.shift) as usize);
        parts.clone().for_each(|part| prefetch(self.starts, part));
        for start in parts.filter_map(|part| self.starts.get(part)) {
            prefetch(self.values, start.get() as usize);
        }
    }

    /// The index of `wanted`, if it is there.
    #[inline(always)]
    pub fn find(&self, wanted: u32) -> Option<usize> {
        if self.shift == 0 {
            let [start, end] = self.starts.get(wanted as usize..)?.first_chunk()?;
            let index = start.get() as usize;
            return (start != end && index < self.values.len()).then_some(index);
        }
        let (index, found) = self.successor(wanted)?;
        (found == wanted).then_some(index)
    }

    #[inline(never)]
    fn search(&self, part: usize, start: usize, wanted: u32) -> Option<(usize, u32)> {
        let end = self.starts.get(part + 1)?.get() as usize;
        let below = self
            .values
            .get(start..end.max(start))?
            .partition_point(|v| v.get() < wanted);
        Some((start + below, self.values.get(start + below)?.get()))
    }
}

/// Makes the guide to sorted `values`.
pub(crate) fn guide(values: &[U32]) -> Vec<U32> {
    let last = values.last().map_or(0, |last| last.get());
    // Short lists get spare entries, so that nearly every search ends at the first value it sees.
    let most_parts = (2 * values.len()).max((64 * values.len()).min(4096)).max(2);
    let fits = |shift: &u32| ((last >> shift) as usize) < most_parts;
    let shift = (0..31).find(fits).unwrap_or(31);
    let mut guide = Vec::with_capacity((last >> shift) as usize + 3);
    guide.push(U32::new(shift));
    for (index, value) in values.iter().enumerate() {
        guide.resize((value.get() >> shift) as usize + 2, U32::new(index as u32));
    }
    guide.push(U32::new(values.len() as u32));
    guide
}
