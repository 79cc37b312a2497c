//! Searching with options.

mod approximate;
mod mappability;
mod smem;

use std::ops::{ControlFlow, Range};

use super::Index;
use crate::alphabet::Alphabet;
use crate::error::{Error, Result};
use crate::format::{Section, U32};
use crate::pipeline;
use crate::search::{Approximate, Exact, Hit, Parts, Prober, Remarks, Strand, Strands, Tolerance};
use crate::steps::Steps;

/// The fewest patterns that a thread takes at a time.
const SHARE: usize = 1 << 13;
const APPROXIMATE_SHARE: usize = 1 << 7;
/// About how many pages the search for one pattern reads.
const PAGES_PER_PATTERN: u64 = 8;
/// A suffix array range of this many entries is worth announcing to the kernel.
const LONG_RUN: usize = 1 << 14;

/// A search of one [`Index`], with its options and its working memory.
///
/// ```
/// use suftray::{Builder, Index, Input, Strands};
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("toy.idx");
/// # Builder::new(&path).build([Input::record("chr1", "TTGAATTCAA")])?;
/// # let index = Index::open(&path)?;
///
/// assert_eq!(index.count("GAATTC")?, 2);
/// let mut forward = index.search().strands(Strands::Forward);
/// assert_eq!(forward.count_many(&["GAATTC", "AA"])?, [1, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Search<'a> {
    index: &'a Index,
    parts: Parts<'a>,
    options: Options,
    exact: Exact,
    /// These two are made when they are first needed.
    approximate: Option<Box<Approximate<'a>>>,
    prober: Option<Box<Prober<'a>>>,
}

#[derive(Clone, Copy, Debug)]
struct Options {
    strands: Strands,
    threads: usize,
    max_hits: u64,
    tolerance: Tolerance,
}

impl<'a> Search<'a> {
    pub(super) fn new(index: &'a Index) -> Self {
        Self {
            index,
            parts: index.parts(),
            options: Options {
                strands: Strands::default(),
                threads: 1,
                max_hits: u64::MAX,
                tolerance: Tolerance::default(),
            },
            exact: Exact::default(),
            approximate: None,
            prober: None,
        }
    }

    /// By default, both.
    pub fn strands(mut self, strands: Strands) -> Self {
        self.options.strands = strands;
        self
    }

    /// The threads for the `_many` methods and `mappability`: by default 1, and 0 means every core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.options.threads = pipeline::thread_count(threads);
        self
    }

    /// The most hits to locate for one pattern. Which ones is the same on every run over the same
    /// index. Counts are never capped.
    pub fn max_hits(mut self, hits: u64) -> Self {
        self.options.max_hits = hits;
        self
    }

    /// What has been noticed about the patterns since the last call.
    pub fn take_remarks(&mut self) -> Remarks {
        std::mem::take(&mut self.exact.remarks)
    }

    /// How often `pattern` occurs. An empty one never does, and a character that is foreign to
    /// the alphabet is an [`Error::Pattern`](crate::Error::Pattern).
    pub fn count(&mut self, pattern: impl AsRef<[u8]>) -> Result<u64> {
        let mut count = [0];
        self.count_into(&[pattern], &mut count)?;
        Ok(count[0])
    }

    /// The count of each pattern.
    pub fn count_many(&mut self, patterns: &[impl AsRef<[u8]> + Sync]) -> Result<Vec<u64>> {
        let mut counts = vec![0; patterns.len()];
        self.share_patterns(patterns, &mut counts, Self::count_into)?;
        Ok(counts)
    }

    /// Where `pattern` occurs, in order.
    pub fn locate(&mut self, pattern: impl AsRef<[u8]>) -> Result<Vec<Hit>> {
        let mut hits = [Vec::new()];
        self.locate_into(&[pattern], &mut hits)?;
        Ok(std::mem::take(&mut hits[0]))
    }

    /// The hits of each pattern.
    pub fn locate_many(&mut self, patterns: &[impl AsRef<[u8]> + Sync]) -> Result<Vec<Vec<Hit>>> {
        let mut hits = vec![Vec::new(); patterns.len()];
        self.share_patterns(patterns, &mut hits, Self::locate_into)?;
        Ok(hits)
    }

    /// Calls `visit` with each pattern's index and each of its hits, in order and on this thread,
    /// until it breaks. Sorting takes 4 bytes for each hit of one pattern, or 8 if they may differ
    /// from it.
    pub fn locate_each(
        &mut self,
        patterns: &[impl AsRef<[u8]>],
        mut visit: impl FnMut(usize, Hit) -> ControlFlow<()>,
    ) -> Result<()> {
        if !self.options.tolerance.is_exact() {
            let most = self.options.max_hits;
            return self.approximately(patterns, |group, pattern, place| {
                group.locate(place, most, |hit| visit(pattern, hit))
            });
        }
        let (index, strands) = (self.index, self.strands_to_search());
        let expect_run = |tray: usize, ranks: Range<u32>| {
            if ranks.len() >= LONG_RUN {
                let bytes =
                    ranks.start as usize * size_of::<U32>()..ranks.end as usize * size_of::<U32>();
                index.snapshot.trays[tray]
                    .content
                    .expect_run(Section::SuffixArray, bytes);
            }
        };
        index.expect_reads(patterns.len() as u64 * PAGES_PER_PATTERN);
        let size = Exact::group_size(&self.parts, strands);
        for (first, group) in (0..).step_by(size).zip(patterns.chunks(size)) {
            let visit = |pattern, hit| visit(first + pattern, hit);
            if self
                .exact
                .locate(
                    &self.parts,
                    (strands, self.options.max_hits),
                    group,
                    expect_run,
                    visit,
                )?
                .is_break()
            {
                break;
            }
        }
        Ok(())
    }

    /// The work of an exact search for `pattern`. Other searches pay nothing for this count.
    pub fn steps(&mut self, pattern: impl AsRef<[u8]>) -> Result<Steps> {
        self.exact
            .steps(&self.parts, self.strands_to_search(), pattern.as_ref())
    }

    fn strands_to_search(&self) -> &'static [Strand] {
        self.options
            .strands
            .each(self.parts.alphabet == Alphabet::Dna)
    }

    fn count_into<P: AsRef<[u8]>>(&mut self, patterns: &[P], counts: &mut [u64]) -> Result<()> {
        if !self.options.tolerance.is_exact() {
            return self.approximately(patterns, |group, pattern, place| {
                counts[pattern] = group.count(place);
                ControlFlow::Continue(false)
            });
        }
        let strands = self.strands_to_search();
        self.index
            .expect_reads(patterns.len() as u64 * PAGES_PER_PATTERN);
        let size = Exact::group_size(&self.parts, strands);
        let mut groups = patterns.chunks(size).zip(counts.chunks_mut(size));
        groups.try_for_each(|(group, counts)| self.exact.count(&self.parts, strands, group, counts))
    }

    fn locate_into<P: AsRef<[u8]>>(&mut self, patterns: &[P], hits: &mut [Vec<Hit>]) -> Result<()> {
        self.locate_each(patterns, |pattern, hit| {
            hits[pattern].push(hit);
            ControlFlow::Continue(())
        })
    }

    fn require_exact(&self, what: &str) -> Result<()> {
        let refusal = || {
            Error::invalid(format!(
                "a search for {what} takes no mismatches or IUPAC codes"
            ))
        };
        self.options
            .tolerance
            .is_exact()
            .then_some(())
            .ok_or_else(refusal)
    }

    /// The prober, for work on about this many symbols.
    fn prober(&mut self, symbols: u64) -> &mut Prober<'a> {
        self.index.expect_reads(symbols / 2);
        self.prober
            .get_or_insert_with(|| Box::new(Prober::new(&self.parts)))
    }

    /// Shares the patterns, and the places for their answers, among the threads.
    fn share_patterns<P: Sync, Answer: Send>(
        &mut self,
        patterns: &[P],
        answers: &mut [Answer],
        work: impl Fn(&mut Self, &[P], &mut [Answer]) -> Result<()> + Sync,
    ) -> Result<()> {
        let size = match self.options.tolerance.is_exact() {
            _ if self.options.threads == 1 => return work(self, patterns, answers),
            true => {
                let best = Exact::group_size(&self.parts, self.strands_to_search());
                best.min(patterns.len() / self.options.threads / 2)
                    .max(SHARE)
            }
            false => APPROXIMATE_SHARE,
        };
        let shares = patterns.chunks(size).zip(answers.chunks_mut(size));
        self.share(shares, |search, (patterns, answers)| {
            work(search, patterns, answers)
        })
    }

    /// Does `work` on every share, each thread with a search of its own.
    fn share<Share>(
        &mut self,
        mut shares: impl ExactSizeIterator<Item = Share> + Send,
        work: impl Fn(&mut Self, Share) -> Result<()> + Sync,
    ) -> Result<()> {
        let threads = self.options.threads.min(shares.len());
        if threads <= 1 {
            return shares.try_for_each(|share| work(self, share));
        }
        let (index, options, work) = (self.index, self.options, &work);
        let new_worker = || {
            let mut search = Self {
                options,
                ..Self::new(index)
            };
            move |share, emit: &mut dyn FnMut(Remarks) -> bool| {
                work(&mut search, share)?;
                emit(search.take_remarks());
                Ok(())
            }
        };
        pipeline::run(threads, shares.map(Ok), new_worker, |remarks| {
            self.exact.remarks += remarks;
            Ok(())
        })
    }
}
