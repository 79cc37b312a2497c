//! Exact search for a group of patterns.

use std::iter::repeat;
use std::ops::{ControlFlow, Range};

use super::{Hit, LogPart, Parts, Remarks, Strand, TrayPart, check_pattern};
use crate::alphabet::Alphabet;
use crate::cpu::{self, Avx2};
use crate::error::Result;
use crate::format::{Directory, Section, U32};
use crate::radix;
use crate::steps::Steps;
use crate::tray::{Batch, ByteRanks, Queries, Tray};

/// How many patterns ahead `locate` fetches suffix array entries. Packing looks twice as far.
const AHEAD: usize = 8;
/// Bounds the answers that are held at once, one for each query and tray.
const MOST_FOUND: usize = 1 << 20;
/// More hits than this are sorted in place, so that they take no more than their 4 bytes each.
const MOST_RADIX_SORTED: usize = 1 << 20;

/// The working memory of exact searches, kept from one group of patterns to the next.
#[derive(Debug, Default)]
pub(crate) struct Exact {
    pub remarks: Remarks,
    queries: Queries,
    batch: Batch,
    /// For each tray, pattern and strand, the ranks of the hits.
    found: Vec<Range<u32>>,
    /// For each strand, the text positions of one pattern's hits in one tray.
    positions: [Vec<u32>; 2],
    spare: Vec<u32>,
    /// One pattern as the log's trist takes it.
    codes: Vec<u32>,
}

impl Exact {
    /// How many patterns to search at once.
    pub fn group_size(parts: &Parts<'_>, strands: &[Strand]) -> usize {
        let best = parts.trays.iter().map(|part| Batch::best_size(part.tray));
        let affordable = MOST_FOUND / (parts.trays.len() + parts.tombstones.len()).max(1);
        let queries = best.max().unwrap_or(0).min(affordable).max(Batch::QUERIES);
        queries / strands.len().max(1)
    }

    /// Sets `counts[i]` to the number of hits of `patterns[i]`.
    pub fn count(
        &mut self,
        parts: &Parts<'_>,
        strands: &[Strand],
        patterns: &[impl AsRef<[u8]>],
        counts: &mut [u64],
    ) -> Result<()> {
        let trays = parts.trays.iter().map(|part| part.tray);
        self.find(
            parts.alphabet,
            trays.chain(parts.tombstones.iter().copied()),
            strands,
            patterns,
        )?;
        counts.fill(0);
        if let Some(part) = &parts.log {
            for (count, pattern) in counts.iter_mut().zip(patterns) {
                for &strand in strands {
                    let codes = part.spell(pattern.as_ref(), strand, &mut self.codes);
                    *count += codes.map_or(0, |codes| part.log.trist.count(codes));
                }
            }
        }
        for (tray, found) in self
            .found
            .chunks((patterns.len() * strands.len()).max(1))
            .enumerate()
        {
            for (count, ranks) in counts.iter_mut().zip(found.chunks_exact(strands.len())) {
                let hits: u64 = ranks.iter().map(|ranks| ranks.len() as u64).sum();
                *count = if tray < parts.trays.len() {
                    *count + hits
                } else {
                    count.saturating_sub(hits)
                };
            }
        }
        Ok(())
    }

    /// Hands up to `most` hits of each pattern to `visit`, in order. `expect_run` is told of each
    /// stretch of a tray's suffix array before it is read.
    pub fn locate(
        &mut self,
        parts: &Parts<'_>,
        (strands, most): (&[Strand], u64),
        patterns: &[impl AsRef<[u8]>],
        expect_run: impl Fn(usize, Range<u32>),
        mut visit: impl FnMut(usize, Hit) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.find(
            parts.alphabet,
            parts.trays.iter().map(|part| part.tray),
            strands,
            patterns,
        )?;
        for pattern in 0..patterns.len() {
            let (mut room, mut is_cut) = (most, false);
            for (number, part) in parts.trays.iter().enumerate() {
                let first = (number * patterns.len() + pattern) * strands.len();
                for ahead in self
                    .found
                    .iter()
                    .skip(first + AHEAD * strands.len())
                    .take(strands.len())
                {
                    cpu::prefetch(part.tray.suffix_array, ahead.start as usize);
                }
                for (ranks, &strand) in self.found[first..].iter().zip(strands) {
                    expect_run(
                        number,
                        ranks.start..ranks.start + room.min(ranks.len() as u64) as u32,
                    );
                    let entries = part
                        .tray
                        .suffix_array
                        .get(ranks.start as usize..ranks.end as usize);
                    let positions = &mut self.positions[strand as usize];
                    is_cut |= gather(part, entries.unwrap_or_default(), room, positions);
                    sort(positions, &mut self.spare);
                    room -= positions.len() as u64;
                }
                let length =
                    (patterns[pattern].as_ref().len() / parts.alphabet.symbol_bytes()) as u32;
                let flow = report(part, &self.positions, length, |hit| visit(pattern, hit));
                self.positions.iter_mut().for_each(Vec::clear);
                if flow?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            if let Some(part) = &parts.log {
                let (hits, has_more) =
                    self.logged_hits(part, strands, patterns[pattern].as_ref(), room);
                is_cut |= has_more;
                if hits.into_iter().any(|hit| visit(pattern, hit).is_break()) {
                    return Ok(ControlFlow::Break(()));
                }
            }
            self.remarks.cut_patterns += u64::from(is_cut);
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Up to `room` hits in the log, in order, and whether there are more.
    fn logged_hits(
        &mut self,
        part: &LogPart<'_>,
        strands: &[Strand],
        pattern: &[u8],
        room: u64,
    ) -> (Vec<Hit>, bool) {
        let mut hits = Vec::new();
        for &strand in strands {
            if let Some(codes) = part.spell(pattern, strand, &mut self.codes) {
                hits.extend(
                    part.hits(codes, strand)
                        .take(room.saturating_add(1) as usize),
                );
            }
        }
        hits.sort_unstable();
        let has_more = hits.len() as u64 > room;
        hits.truncate(room as usize);
        (hits, has_more)
    }

    /// The work of finding one pattern in every part.
    pub fn steps(
        &mut self,
        parts: &Parts<'_>,
        strands: &[Strand],
        pattern: &[u8],
    ) -> Result<Steps> {
        self.screen(parts.alphabet, pattern)?;
        let mut steps = Steps::default();
        let trays = parts.trays.iter().map(|part| part.tray);
        for tray in trays
            .chain(parts.tombstones.iter().copied())
            .filter(|_| !strands.is_empty())
        {
            pack(&mut self.queries, tray, strands, &[pattern], cpu::vectors());
            for query in 0..self.queries.len() {
                Batch::find_one(tray, &self.queries, query, cpu::vectors(), &mut steps);
            }
        }
        for (part, &strand) in parts.log.iter().flat_map(|part| repeat(part).zip(strands)) {
            let codes = part.spell(pattern, strand, &mut self.codes);
            steps += codes.map_or_else(Steps::default, |codes| part.log.trist.steps(codes));
        }
        Ok(steps)
    }

    /// Fills `found`, and checks the patterns.
    fn find<'a>(
        &mut self,
        alphabet: Alphabet,
        trays: impl Iterator<Item = &'a Tray<'a>>,
        strands: &[Strand],
        patterns: &[impl AsRef<[u8]>],
    ) -> Result<()> {
        let vectors = cpu::vectors();
        self.found.clear();
        let mut doubtful = None;
        for tray in trays.filter(|_| !strands.is_empty()) {
            // All dna trays have the same ranks.
            if doubtful.is_none() || alphabet != Alphabet::Dna {
                doubtful = Some(pack(&mut self.queries, tray, strands, patterns, vectors));
            }
            if let [_] = patterns {
                let find = |query| Batch::find_one(tray, &self.queries, query, vectors, &mut ());
                self.found.extend((0..self.queries.len()).map(find));
            } else {
                self.batch
                    .find(tray, &self.queries, vectors, &mut self.found);
            }
        }
        let doubtful = doubtful.unwrap_or_else(|| (0..patterns.len()).collect());
        doubtful
            .into_iter()
            .try_for_each(|index| self.screen(alphabet, patterns[index].as_ref()))
    }

    fn screen(&mut self, alphabet: Alphabet, pattern: &[u8]) -> Result<()> {
        self.remarks.unmatchable_patterns += u64::from(alphabet.has_unmatchable(pattern));
        check_pattern(alphabet, pattern)
    }
}

/// Makes a query for each pattern and strand, and gives the patterns that `tray` cannot hold.
fn pack(
    queries: &mut Queries,
    tray: &Tray<'_>,
    strands: &[Strand],
    patterns: &[impl AsRef<[u8]>],
    vectors: Option<Avx2>,
) -> Vec<usize> {
    queries.clear();
    let mut doubtful = Vec::new();
    let records = &tray.records;
    let table = ByteRanks::for_batch(patterns.len(), records.alphabet, &records.renaming);
    cpu::dispatch(
        vectors,
        #[inline(always)]
        |vectors| {
            for (index, pattern) in patterns.iter().enumerate() {
                if let Some(ahead) = patterns.get(index + 2 * AHEAD) {
                    prefetch_start(ahead.as_ref());
                }
                let is_packed = match (records.alphabet, &table) {
                    (Alphabet::Dna, _) => queries.push_bases(pattern.as_ref(), vectors),
                    (_, Some(table)) => queries.push_bytes(pattern.as_ref(), table),
                    (other, _) => queries.push_symbols(pattern.as_ref(), other, &records.renaming),
                };
                if !is_packed {
                    doubtful.push(index);
                }
                if strands != [Strand::Forward] {
                    queries.push_reverse_complement();
                }
                if strands == [Strand::Reverse] {
                    queries.drop_forward_strand();
                }
            }
        },
    );
    doubtful
}

/// The processor streams the rest of a longer pattern by itself.
#[inline(always)]
fn prefetch_start(pattern: &[u8]) {
    for byte in (0..pattern.len().min(256)).step_by(64) {
        cpu::prefetch(pattern, byte);
    }
}

/// Puts up to `room` positions in live records into `positions`. Says whether more exist.
#[inline]
fn gather(part: &TrayPart<'_>, entries: &[U32], room: u64, positions: &mut Vec<u32>) -> bool {
    let room = room.min(entries.len() as u64) as usize;
    if part.numbering.removed.is_empty() {
        positions.extend(entries[..room].iter().map(|entry| entry.get()));
        room < entries.len()
    } else {
        let is_removed = |(record, _)| part.numbering.number(record).is_none();
        let is_live =
            |&position: &u32| !part.tray.text.segment_at(position).is_some_and(is_removed);
        let mut live = entries.iter().map(|entry| entry.get()).filter(is_live);
        positions.extend(live.by_ref().take(room));
        live.next().is_some()
    }
}

#[inline]
fn sort(positions: &mut [u32], spare: &mut Vec<u32>) {
    if !(radix::WORTHWHILE..=MOST_RADIX_SORTED).contains(&positions.len()) {
        positions.sort_unstable();
    } else if radix::sort(positions, spare, |position| position) {
        positions.copy_from_slice(&spare[..positions.len()]);
    }
}

/// Merges the strands' positions, and turns them into the coordinates of records.
#[inline]
fn report(
    part: &TrayPart<'_>,
    [forward, reverse]: &[Vec<u32>; 2],
    length: u32,
    mut visit: impl FnMut(Hit) -> ControlFlow<()>,
) -> Result<ControlFlow<()>> {
    let (mut segment, mut record, mut record_start) = (0..0, 0, 0);
    let (mut forward_done, mut reverse_done) = (0, 0);
    for _ in 0..forward.len() + reverse.len() {
        let next =
            |positions: &[u32], done: usize| positions.get(done).map_or(u64::MAX, |&at| at.into());
        let (on_forward, on_reverse) = (next(forward, forward_done), next(reverse, reverse_done));
        let is_forward = on_forward <= on_reverse;
        forward_done += usize::from(is_forward);
        reverse_done += usize::from(!is_forward);
        let position = on_forward.min(on_reverse) as u32;
        if !segment.contains(&position) {
            (segment, record, record_start) = part.place(position).unwrap_or_default();
        }
        if segment.end.saturating_sub(position) < length {
            return Err(Directory::damage(
                part.path,
                Section::SuffixArray,
                "a hit lies outside its record",
            ));
        }
        let hit = Hit {
            record,
            start: (position - record_start).into(),
            strand: if is_forward {
                Strand::Forward
            } else {
                Strand::Reverse
            },
            mismatches: 0,
        };
        if visit(hit).is_break() {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ControlFlow::Continue(()))
}
