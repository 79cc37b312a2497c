//! Records as users gave them: names, case and ambiguity codes included.

use std::ops::Range;

use super::{Bits, Renaming};
use crate::alphabet::Alphabet;
use crate::format::{AmbiguousRun, RecordEntry, Run, U32};

/// The source sections of one tray, and the look-up of names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Records<'a> {
    pub alphabet: Alphabet,
    pub renaming: Renaming<'a>,
    pub bits: Bits<'a>,
    pub entries: &'a [RecordEntry],
    pub names: &'a [u8],
    pub name_order: &'a [U32],
    pub ambiguous: &'a [AmbiguousRun],
    pub soft_masked: &'a [Run],
}

impl<'a> Records<'a> {
    /// The name and the rest of the header.
    #[inline]
    pub fn header(&self, entry: &RecordEntry) -> (&'a [u8], &'a [u8]) {
        let split = || {
            let rest = self
                .names
                .get(usize::try_from(entry.name_offset.get()).ok()?..)?;
            let (name, rest) = rest.split_at_checked(entry.name_bytes.get() as usize)?;
            Some((name, rest.get(..entry.description_bytes.get() as usize)?))
        };
        split().unwrap_or_default()
    }

    pub fn name(&self, record: u32) -> &'a [u8] {
        (self.entries.get(record as usize)).map_or(&[], |entry| self.header(entry).0)
    }

    pub fn find(&self, name: &[u8]) -> Option<u32> {
        let place = self
            .name_order
            .binary_search_by(|record| self.name(record.get()).cmp(name));
        Some(self.name_order[place.ok()?].get())
            .filter(|&record| (record as usize) < self.entries.len())
    }

    /// The text positions of a record, or `None` if its entry points outside the text.
    pub fn positions(&self, entry: &RecordEntry) -> Option<Range<u32>> {
        let end = entry.start.get().checked_add(entry.length.get())?;
        let fits = end as usize * self.renaming.width().bits() <= self.bits.0.len() * 8;
        fits.then_some(entry.start.get()..end)
    }

    /// Appends the symbols at `positions`, which lie in `entry`, as they were given.
    pub fn extract(&self, entry: &RecordEntry, positions: Range<u32>, out: &mut Vec<u8>) {
        let first = out.len();
        let symbol_bytes = self.alphabet.symbol_bytes();
        out.resize(first + positions.len() * symbol_bytes, 0);
        let out = &mut out[first..];
        if self.alphabet == Alphabet::Dna {
            let is_rna = entry.flags.get() & RecordEntry::RNA != 0;
            self.unpack_bases(
                positions.start as usize,
                if is_rna { b"ACGU" } else { b"ACGT" },
                out,
            );
        } else {
            let width = self.renaming.width();
            for (position, bytes) in positions.clone().zip(out.chunks_exact_mut(symbol_bytes)) {
                let symbol = self
                    .renaming
                    .symbol(self.bits.symbol(width, position as usize));
                bytes.copy_from_slice(&symbol.to_le_bytes()[..symbol_bytes]);
            }
        }
        for (ambiguous, part) in overlaps(self.ambiguous, |a| a.run, &positions) {
            out[part].fill(ambiguous.letter);
        }
        for (_, part) in overlaps(self.soft_masked, |run| *run, &positions) {
            out[part].make_ascii_lowercase();
        }
    }

    fn unpack_bases(&self, start: usize, letters: &[u8; 4], out: &mut [u8]) {
        for (index, bases) in out.chunks_mut(32).enumerate() {
            let word = self.bits.word(2 * (start + 32 * index));
            for (offset, base) in bases.iter_mut().enumerate() {
                *base = letters[(word >> (62 - 2 * offset)) as usize & 3];
            }
        }
    }
}

/// The runs that reach into `positions`, each with its part of them, counted from their start.
fn overlaps<'a, T>(
    runs: &'a [T],
    run: impl Fn(&T) -> Run,
    positions: &Range<u32>,
) -> impl Iterator<Item = (&'a T, Range<usize>)> {
    let Range { start, end } = *positions;
    let first = runs.partition_point(|item| run(item).end.get() <= start);
    let mut covered = start;
    runs[first..].iter().map_while(move |item| {
        // Runs out of order end the walk, so that a damaged list cannot make it long.
        let part = run(item).start.get().max(covered)..run(item).end.get().min(end);
        covered = part.end;
        (!part.is_empty()).then(|| {
            (
                item,
                (part.start - start) as usize..(part.end - start) as usize,
            )
        })
    })
}
