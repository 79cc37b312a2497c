//! All that the compound searches ask of a tray or of the trist: exact lookups of packed ranks,
//! the positions found, and the text around them.

use std::ops::{ControlFlow, Range};

use super::{Hit, LogPart, Parts, Strand, TrayPart};
use crate::alphabet::Alphabet;
use crate::cpu::{self, BURST, prefetch};
use crate::text::{Bits, Width};
use crate::tray::{Batch, Queries, Tray};
use crate::trist::Trist;

/// Cuts `items` into bursts, and gives each after the items to prefetch when its turn comes.
#[inline(always)]
pub(super) fn bursts<T>(items: &[T]) -> impl Iterator<Item = (&[T], &[T])> {
    const LEAD: usize = 3 * BURST;
    let mut unfetched = items;
    items.chunks(BURST).map(move |burst| {
        let count = if unfetched.len() == items.len() {
            LEAD
        } else {
            BURST
        };
        let ahead;
        (ahead, unfetched) = unfetched.split_at(count.min(unfetched.len()));
        (ahead, burst)
    })
}

/// A stretch of matchable symbols in a live record.
#[derive(Clone, Debug, Default)]
pub(super) struct Segment {
    /// In the part's text.
    pub positions: Range<u32>,
    pub record: u64,
    /// Where it starts in the record.
    pub start: u64,
}

impl Segment {
    /// The hit that starts at one of its positions.
    #[inline]
    pub fn hit(&self, position: u32, strand: Strand, mismatches: u8) -> Hit {
        Hit {
            record: self.record,
            start: self.start + u64::from(position - self.positions.start),
            strand,
            mismatches,
        }
    }
}

/// Exact lookups in one part, made together.
#[derive(Debug, Default)]
pub(super) struct Lookups {
    pub queries: Queries,
    batch: Batch,
    /// Ranks in a tray. For the trist, only their number has a meaning.
    found: Vec<Range<u32>>,
}

impl Lookups {
    /// How often a query occurs, removed records included.
    #[inline(always)]
    pub fn count(&self, query: usize) -> u64 {
        self.found[query].len() as u64
    }

    fn unpack(&self, query: usize, width: Width, codes: &mut Vec<u32>) {
        let (ranks, length) = self.queries.packed(query);
        codes.clear();
        codes.extend((0..length).map(|position| ranks.symbol(width, position)));
    }
}

/// A tray file, the log, or the removed records of either.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part<'a> {
    pub alphabet: Alphabet,
    pub text: Bits<'a>,
    pub width: Width,
    /// Ranks are below this.
    pub radix: u64,
    /// The length of the text.
    pub symbols: u32,
    source: Source<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Source<'a> {
    Tray(TrayPart<'a>),
    Log(LogPart<'a>),
    Tombstones(&'a Tray<'a>),
}

/// What answers a part's lookups.
enum Structure<'a> {
    Tray(&'a Tray<'a>),
    Trist(&'a Trist),
}

impl<'a> Parts<'a> {
    /// The parts that hold live records, in their order.
    pub(super) fn live(&self) -> impl Iterator<Item = Part<'a>> {
        let trays = self.trays.iter();
        let log = self.log.map(|part| Part {
            alphabet: self.alphabet,
            text: part.log.text.bits(),
            width: part.log.width(),
            radix: self.alphabet.size(),
            symbols: part.log.trist.len() as u32,
            source: Source::Log(part),
        });
        (trays.map(|part| Part::of_tray(part.tray, Source::Tray(*part)))).chain(log)
    }

    /// The parts whose counts are to be subtracted.
    pub(super) fn removed(&self) -> impl Iterator<Item = Part<'a>> {
        (self.tombstones.iter()).map(|tray| Part::of_tray(tray, Source::Tombstones(tray)))
    }
}

impl<'a> Part<'a> {
    fn of_tray(tray: &Tray<'a>, source: Source<'a>) -> Self {
        Self {
            alphabet: tray.records.alphabet,
            text: tray.text.bits,
            width: tray.text.width,
            radix: tray.geometry.radix as u64,
            symbols: tray.text.symbols,
            source,
        }
    }

    pub fn is_removed(&self) -> bool {
        matches!(self.source, Source::Tombstones(_))
    }

    #[inline(always)]
    fn structure(&self) -> Structure<'a> {
        match self.source {
            Source::Tray(TrayPart { tray, .. }) | Source::Tombstones(tray) => Structure::Tray(tray),
            Source::Log(part) => Structure::Trist(&part.log.trist),
        }
    }

    /// The rank of one of the alphabet's codes, or `None` if it cannot occur here.
    #[inline]
    pub fn rank(&self, code: u32) -> Option<u32> {
        match (self.structure(), self.alphabet) {
            (Structure::Trist(_), _) | (_, Alphabet::Dna) => Some(code),
            (Structure::Tray(tray), Alphabet::Protein) => {
                tray.records.renaming.rank(code + u32::from(b'A'))
            }
            (Structure::Tray(tray), _) => tray.records.renaming.rank(code),
        }
    }

    /// Looks up all the queries. An empty one never occurs.
    pub fn find(&self, lookups: &mut Lookups) {
        lookups.found.clear();
        match self.structure() {
            Structure::Tray(tray) => {
                lookups
                    .batch
                    .find(tray, &lookups.queries, cpu::vectors(), &mut lookups.found);
            }
            Structure::Trist(trist) => {
                let mut codes = Vec::new();
                for query in 0..lookups.queries.len() {
                    lookups.unpack(query, self.width, &mut codes);
                    let count = if codes.is_empty() {
                        0
                    } else {
                        trist.count(&codes)
                    };
                    lookups.found.push(0..count as u32);
                }
            }
        }
    }

    /// Gives `visit` the positions at which a query was found, in no order, until it breaks.
    #[inline(always)]
    pub fn occurrences(
        &self,
        lookups: &Lookups,
        query: usize,
        mut visit: impl FnMut(u32) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let ranks = &lookups.found[query];
        match self.structure() {
            _ if ranks.is_empty() => ControlFlow::Continue(()),
            Structure::Tray(tray) => {
                let entries = (tray.suffix_array).get(ranks.start as usize..ranks.end as usize);
                (entries.unwrap_or_default().iter()).try_for_each(|entry| visit(entry.get()))
            }
            Structure::Trist(trist) => {
                let mut codes = Vec::new();
                lookups.unpack(query, self.width, &mut codes);
                (trist.occurrences(&codes)).try_for_each(|position| visit(position as u32))
            }
        }
    }

    /// Starts loading the first positions of these queries.
    #[inline(always)]
    pub fn prefetch_occurrences(&self, lookups: &Lookups, queries: Range<usize>) {
        if let Structure::Tray(tray) = self.structure() {
            for ranks in lookups.found[queries].iter().filter(|r| !r.is_empty()) {
                // The second is a cache line further on, unless there are fewer.
                prefetch(tray.suffix_array, ranks.start as usize);
                prefetch(
                    tray.suffix_array,
                    ranks.start as usize + (ranks.len() - 1).min(16),
                );
            }
        }
    }

    #[inline(always)]
    pub fn prefetch_text(&self, position: u32) {
        let byte = position as usize * self.width.bits() / 8;
        // A word is read as 9 bytes, which may lie in two cache lines.
        prefetch(self.text.0, byte);
        prefetch(self.text.0, byte + 8);
    }

    /// The live segment that holds all of `length` symbols from `position` on.
    #[inline(always)]
    pub fn segment_around(&self, position: u32, length: usize) -> Option<Segment> {
        let segment = match self.source {
            Source::Tray(part) => {
                let (positions, record, record_start) = part.place(position)?;
                Segment {
                    start: (positions.start - record_start).into(),
                    positions,
                    record,
                }
            }
            Source::Log(part) => part.segment_at(position)?,
            Source::Tombstones(_) => return None,
        };
        let end = segment.positions.end as usize;
        (position as usize + length <= end && end <= self.symbols as usize).then_some(segment)
    }

    /// The live segments of at least `length` symbols, in order.
    pub fn segments(&self, length: usize) -> impl Iterator<Item = Segment> {
        let starts: Box<dyn Iterator<Item = u32>> = match &self.source {
            Source::Tray(part) => {
                let segments = part.tray.text.segments_in(0..self.symbols);
                Box::new(segments.map(|positions| positions.start))
            }
            Source::Log(part) => Box::new(part.log.segment_starts()),
            Source::Tombstones(_) => Box::new(std::iter::empty()),
        };
        let mut covered = 0;
        starts.filter_map(move |start| {
            let segment = self.segment_around(start, length)?;
            // The segments of a damaged tray may overlap, and would be read over and over.
            (segment.positions.start >= covered).then_some(())?;
            covered = segment.positions.end;
            Some(segment)
        })
    }
}
