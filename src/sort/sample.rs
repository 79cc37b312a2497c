//! The exact ranks and LCPs of the suffixes that start in the difference cover.

use libsais::SuffixArrayConstruction;

use super::cover::Cover;
use super::order::Order;
use super::partition::Selection;
use super::{Plan, passes, sorting_error};
use crate::error::Result;
use crate::text::Text;

/// Each level of LCP minima is this much shorter than the one below.
const FAN_OUT: usize = 16;

#[derive(Debug)]
pub(super) struct Sample {
    /// By the cover's index. Unmatchable positions have no meaningful rank.
    pub ranks: Vec<u32>,
    /// The LCP of each sampled suffix with the one before it, then minima of ever larger blocks.
    minima: Vec<Vec<u32>>,
}

impl Sample {
    /// The most bytes per sampled suffix while sorting, and afterwards.
    pub const PEAK_BYTES: u64 = 25;
    pub const KEPT_BYTES: u64 = 9;

    pub fn sort(text: Text<'_>, cover: &Cover, plan: &Plan) -> Result<Self> {
        let order = Order::new(text, cover, None);
        let size = cover.sample_size(text.symbols as usize);
        let mut sorted = Vec::with_capacity(size);
        let mut lcps = Vec::with_capacity(size);
        passes::sort(&order, Selection::Sampled(cover), plan, |run| {
            sorted.extend(
                run.positions
                    .iter()
                    .map(|&at| cover.index(at as usize) as u32),
            );
            lcps.extend(run.splits.iter().map(|&split| text.width.lcp(split) as u32));
            Ok(())
        })?;

        let mut ranks = vec![0; size];
        for (rank, &index) in sorted.iter().enumerate() {
            ranks[index as usize] = rank as u32;
        }
        let ties = Ties::find(&order, &sorted, &lcps);
        ties.sort(&mut sorted, &mut ranks, &lcps)?;
        ties.measure(&sorted, &ranks, &mut lcps);

        let mut minima = vec![lcps];
        while let Some(level) = minima.last().filter(|level| level.len() > 2 * FAN_OUT) {
            minima.push(level.chunks(FAN_OUT).map(least).collect());
        }
        Ok(Self { ranks, minima })
    }

    /// The LCP of the sampled suffixes of ranks `a < b`.
    #[inline]
    pub fn lcp(&self, a: u32, b: u32) -> usize {
        let (mut start, mut end) = (a as usize + 1, b as usize + 1);
        let mut lcp = u32::MAX;
        for level in &self.minima {
            if end - start <= 2 * FAN_OUT {
                return lcp.min(least(&level[start..end])) as usize;
            }
            let (above_start, above_end) = (start.div_ceil(FAN_OUT), end / FAN_OUT);
            lcp = lcp.min(least(&level[start..above_start * FAN_OUT]));
            lcp = lcp.min(least(&level[above_end * FAN_OUT..end]));
            (start, end) = (above_start, above_end);
        }
        lcp as usize
    }
}

#[inline]
fn least(values: &[u32]) -> u32 {
    values.iter().copied().fold(u32::MAX, u32::min)
}

/// The sampled suffixes that their first symbols did not tell apart. In most texts they are few.
struct Ties<'a> {
    order: &'a Order<'a>,
    /// A bit for each index: it is tied, or is the first untied one of its residue after a tie.
    involved: Vec<u64>,
}

impl<'a> Ties<'a> {
    fn find(order: &'a Order<'a>, sorted: &[u32], lcps: &[u32]) -> Self {
        let stride = order.cover.residues.len();
        let mut involved = vec![
            0;
            order
                .cover
                .sample_size(order.text.symbols as usize)
                .div_ceil(64)
        ];
        for rank in (1..sorted.len()).filter(|&rank| lcps[rank] as usize == order.tie_depth) {
            for index in [sorted[rank - 1] as usize, sorted[rank] as usize] {
                involved[index / 64] |= 1 << (index % 64);
                involved[(index + stride) / 64] |= 1 << ((index + stride) % 64);
            }
        }
        Self { order, involved }
    }

    fn involves(&self, index: usize) -> bool {
        self.involved
            .get(index / 64)
            .is_some_and(|word| word >> (index % 64) & 1 != 0)
    }

    /// The involved indexes, residue after residue, so that neighbours are a period apart.
    fn by_residue(&self) -> impl Iterator<Item = usize> {
        let stride = self.order.cover.residues.len();
        let all =
            (0..stride).flat_map(move |first| (first..self.involved.len() * 64).step_by(stride));
        all.filter(|&index| self.involves(index))
    }

    /// Names each involved suffix after its first symbols and sorts the string of names. Every
    /// run of it ends in an untied name, so no comparison runs on into the next.
    fn sort(&self, sorted: &mut [u32], ranks: &mut [u32], lcps: &[u32]) -> Result<()> {
        let mut names = 0;
        for (&index, &lcp) in sorted.iter().zip(lcps) {
            if self.involves(index as usize) {
                names += u32::from(lcp as usize != self.order.tie_depth);
                ranks[index as usize] = names - 1;
            }
        }
        if names == 0 {
            return Ok(());
        }
        let mut reduced: Vec<i32> = self.by_residue().map(|index| ranks[index] as i32).collect();
        let construction = SuffixArrayConstruction::for_text_mut(&mut reduced).in_owned_buffer32();
        let reduced_order = (construction.single_threaded().run())
            .map_err(sorting_error)?
            .into_vec();

        reduced.clear();
        reduced.extend(self.by_residue().map(|index| index as i32));
        let places = sorted.iter_mut().enumerate();
        let places = places.filter(|(_, index)| self.involves(**index as usize));
        for ((rank, index), start) in places.zip(reduced_order) {
            *index = reduced[start as usize] as u32;
            ranks[*index as usize] = rank as u32;
        }
        Ok(())
    }

    /// Finds the tied LCPs as Kasai's algorithm does: a period on, an LCP is at most a period less.
    fn measure(&self, sorted: &[u32], ranks: &[u32], lcps: &mut [u32]) {
        let Order {
            text,
            cover,
            tie_depth,
            ..
        } = *self.order;
        let suffix = |index: usize| text.suffix(cover.position(index) as u32);
        let mut known = 0usize;
        for index in self.by_residue() {
            let rank = ranks[index] as usize;
            if lcps[rank] as usize == tie_depth {
                let before = suffix(sorted[rank - 1] as usize);
                let split = text.split(before, suffix(index), known.max(tie_depth));
                lcps[rank] = text.width.lcp(split) as u32;
            }
            known = (lcps[rank] as usize).saturating_sub(cover.period);
        }
    }
}
