//! Writes the LCP bytes, the long values beside them, and the range minima above them.

use super::output::Output;
use crate::error::Result;
use crate::format::{LONG_LCP, LONG_LCP_BLOCK, LongLcp, PADDING, ProbeEntry, Section, U32};
use crate::sort::Sorted;
use crate::text::Text;

pub(super) struct LcpWriter<'a> {
    text: Text<'a>,
    probe_spacing: usize,
    rank: usize,
    long_count: u32,
    /// The position of each probed suffix, and its LCP with the probed suffix before it.
    probed: Vec<u32>,
    steps: Vec<u32>,
    least_split: u64,
}

impl<'a> LcpWriter<'a> {
    pub fn new(text: Text<'a>, probe_shift: u32, suffixes: u32) -> Self {
        let probes = (suffixes as usize >> probe_shift) + 1;
        Self {
            text,
            probe_spacing: 1 << probe_shift,
            rank: 0,
            long_count: 0,
            probed: Vec::with_capacity(probes),
            steps: Vec::with_capacity(probes),
            least_split: u64::MAX,
        }
    }

    pub fn push(&mut self, sorted: &Sorted, output: &mut Output<'_>) -> Result<()> {
        let inline = sorted
            .splits
            .iter()
            .map(|&split| split.min(LONG_LCP.into()) as u8);
        output.extend(Section::Lcp, inline)?;
        let stride = self.probe_spacing.min(LONG_LCP_BLOCK);
        let mut index = 0;
        while index < sorted.splits.len() {
            let count = (stride - self.rank % stride).min(sorted.splits.len() - index);
            let mut splits = &sorted.splits[index..index + count];
            if self.rank.is_multiple_of(LONG_LCP_BLOCK) {
                output.push(Section::LongLcpCounts, &U32::new(self.long_count))?;
            }
            if splits.iter().fold(0, |all, split| all | (split + 1)) > LONG_LCP.into() {
                for &split in splits.iter().filter(|&&split| split >= LONG_LCP.into()) {
                    output.push(Section::LongLcp, &LongLcp::new(split))?;
                    self.long_count += 1;
                }
            }
            if self.rank.is_multiple_of(self.probe_spacing) {
                self.probed.push(sorted.positions[index]);
                self.steps
                    .push(self.text.width.lcp(self.least_split.min(splits[0])) as u32);
                (self.least_split, splits) = (u64::MAX, &splits[1..]);
            }
            self.least_split = splits.iter().copied().fold(self.least_split, u64::min);
            self.rank += count;
            index += count;
        }
        Ok(())
    }

    pub fn finish(self, output: &mut Output<'_>) -> Result<()> {
        output.push(Section::Lcp, &[0u8; PADDING])?;
        let lcp = |from: usize, to: usize| {
            // The ends of the array stand for suffixes that share nothing with any other.
            let steps = self.steps.get(from + 1..=to).filter(|_| from > 0);
            steps
                .and_then(|steps| steps.iter().copied().min())
                .unwrap_or(0)
        };
        let probes = self.probed.iter().enumerate().map(|(number, &position)| {
            let reach = number & number.wrapping_neg();
            let (left, right) = (lcp(number - reach, number), lcp(number, number + reach));
            ProbeEntry {
                left_lcp: left.into(),
                right_lcp: right.into(),
                key: self
                    .text
                    .key(self.text.suffix(position), left.max(right) as usize)
                    .0
                    .into(),
            }
        });
        output.extend(Section::Rmq, probes)
    }
}
