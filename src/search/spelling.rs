//! Sequences in the ranks of one part, both strands, so that any stretch can be looked up or
//! compared with the text.

use std::ops::Range;

use super::Strand;
use super::packed::Packed;
use super::part::Part;
use crate::alphabet::Alphabet;
use crate::cpu;
use crate::text::Bits;
use crate::tray::Queries;

#[derive(Debug)]
struct Entry {
    /// Its place among the packed strands. The reverse one, if there is one, follows.
    forward: usize,
    gaps: Range<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Spellings {
    strands: Queries,
    entries: Vec<Entry>,
    /// The runs of symbols that match nothing in the part. They are spelled as rank 0.
    gaps: Vec<Range<usize>>,
    scratch: Packed,
}

impl Spellings {
    pub fn clear(&mut self) {
        self.strands.clear();
        self.entries.clear();
        self.gaps.clear();
    }

    /// Says whether every symbol can match.
    pub fn push(&mut self, part: &Part<'_>, sequence: &[u8]) -> bool {
        let (is_dna, first_gap) = (part.alphabet == Alphabet::Dna, self.gaps.len());
        let is_packed = is_dna
            && cpu::dispatch(
                cpu::vectors(),
                #[inline(always)]
                |vectors| self.strands.push_bases(sequence, vectors),
            );
        if !is_packed {
            self.push_with_gaps(part, sequence);
        }
        self.entries.push(Entry {
            forward: self.strands.len() - 1,
            gaps: first_gap..self.gaps.len(),
        });
        if is_dna {
            self.strands.push_reverse_complement();
        }
        first_gap == self.gaps.len()
    }

    fn push_with_gaps(&mut self, part: &Part<'_>, sequence: &[u8]) {
        let mut gaps: Vec<Range<usize>> = Vec::new();
        let ranks = part.alphabet.codes(sequence).enumerate().map(|(at, code)| {
            code.and_then(|code| part.rank(code)).unwrap_or_else(|| {
                match gaps.last_mut() {
                    Some(gap) if gap.end == at => gap.end += 1,
                    _ => gaps.push(at..at + 1),
                }
                0
            })
        });
        self.scratch.fill(part.width, ranks);
        self.gaps.append(&mut gaps);
        let length = sequence.len() / part.alphabet.symbol_bytes();
        (self.strands).push_packed(self.scratch.bits(), part.width, 0..length);
    }

    /// One strand of a sequence, and its length.
    #[inline(always)]
    pub fn strand(&self, sequence: usize, strand: Strand) -> (Bits<'_>, usize) {
        self.strands
            .packed(self.entries[sequence].forward + strand as usize)
    }

    /// The stretch between gaps that holds all of `span`. Without a gap after it, it has no end.
    #[inline(always)]
    pub fn matchable_around(&self, sequence: usize, span: &Range<usize>) -> Option<Range<usize>> {
        let gaps = &self.gaps[self.entries[sequence].gaps.clone()];
        let (before, after) = gaps.split_at(gaps.partition_point(|gap| gap.end <= span.start));
        let end = after.first().map_or(usize::MAX, |gap| gap.start);
        (span.end <= end).then(|| before.last().map_or(0, |gap| gap.end)..end)
    }
}
