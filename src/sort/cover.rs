//! A difference cover: a few residues such that any two positions reach it after the same shift.

use std::ops::Range;
use std::sync::OnceLock;

/// Residues modulo a power of two whose differences take every value.
#[derive(Debug)]
pub(super) struct Cover {
    pub period: usize,
    pub residues: Vec<u16>,
    /// For each remainder, how many of the residues are smaller.
    places: Vec<u16>,
    /// For each difference, a residue that stays in the cover when the difference is added.
    anchors: Vec<u16>,
    shared_shifts: OnceLock<Vec<u16>>,
}

impl Cover {
    /// The cover of Colbourn and Ling, with about √(1.5 `period`) residues.
    pub fn new(period: usize) -> Self {
        let r = (0..)
            .find(|r| 24 * r * r + 36 * r + 13 >= period)
            .unwrap_or(0);
        let gaps = [
            (1, r),
            (r + 1, 1),
            (2 * r + 1, r),
            (4 * r + 3, 2 * r + 1),
            (2 * r + 2, r + 1),
            (1, r),
        ];
        let mut residues = vec![0];
        let mut mark = 0;
        for gap in gaps
            .into_iter()
            .flat_map(|(gap, times)| std::iter::repeat_n(gap, times))
        {
            mark += gap;
            residues.push((mark % period) as u16);
        }
        residues.sort_unstable();
        residues.dedup();

        let smaller = |remainder| residues.partition_point(|&r| usize::from(r) < remainder) as u16;
        let places = (0..period).map(smaller).collect();
        let mut anchors = vec![0; period];
        for &from in &residues {
            for &to in &residues {
                anchors[usize::from(to.wrapping_sub(from)) % period] = from;
            }
        }
        Self {
            period,
            residues,
            places,
            anchors,
            shared_shifts: OnceLock::new(),
        }
    }

    #[inline(always)]
    fn residue(&self, position: usize) -> usize {
        position & (self.period - 1)
    }

    pub fn contains(&self, position: usize) -> bool {
        self.residues
            .binary_search(&(self.residue(position) as u16))
            .is_ok()
    }

    /// Visits the sampled ones among `positions`, in order.
    #[inline(always)]
    pub fn for_each_in(&self, positions: Range<u32>, mut visit: impl FnMut(u32)) {
        let (start, end) = (positions.start as usize, positions.end as usize);
        let mut base = start - self.residue(start);
        let mut skipped = usize::from(self.places[self.residue(start)]);
        while base < end {
            let sampled = self.residues[skipped..]
                .iter()
                .map(|&r| base + usize::from(r));
            sampled
                .take_while(|&at| at < end)
                .for_each(|at| visit(at as u32));
            (base, skipped) = (base + self.period, 0);
        }
    }

    /// How many sampled positions a text can have.
    pub fn sample_size(&self, symbols: usize) -> usize {
        symbols.div_ceil(self.period) * self.residues.len()
    }

    /// The number, in text order, of the first sampled position from `position` on.
    #[inline(always)]
    pub fn index(&self, position: usize) -> usize {
        let place = self.places[self.residue(position)];
        (position >> self.period.trailing_zeros()) * self.residues.len() + usize::from(place)
    }

    pub fn position(&self, index: usize) -> usize {
        let size = self.residues.len();
        index / size * self.period + usize::from(self.residues[index % size])
    }

    /// A shift below the period that takes both positions into the sample.
    #[inline(always)]
    pub fn shift(&self, a: u32, b: u32) -> usize {
        let anchor = self.anchors[self.residue(b.wrapping_sub(a) as usize)];
        self.residue(usize::from(anchor).wrapping_sub(a as usize))
    }

    /// A shift that takes `position` into the sample, from a set of shifts as small as greed finds.
    pub fn shared_shift(&self, position: u32) -> usize {
        let shifts = self.shared_shifts.get_or_init(|| {
            let served = |shift: usize| {
                let residues = self.residues.iter();
                residues.map(move |&residue| self.residue(usize::from(residue).wrapping_sub(shift)))
            };
            let mut shifts = vec![None; self.period];
            while shifts.contains(&None) {
                let gain = |&shift: &usize| served(shift).filter(|&r| shifts[r].is_none()).count();
                let best = (0..self.period).max_by_key(gain).unwrap_or(0);
                served(best).for_each(|residue| _ = shifts[residue].get_or_insert(best as u16));
            }
            shifts.into_iter().flatten().collect()
        });
        shifts[self.residue(position as usize)].into()
    }
}
