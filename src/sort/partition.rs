//! Cuts the suffix order into pieces that one thread can sort in its share of memory.
//!
//! A piece is normally a bucket: the suffixes with the same first bits. No prefix divides a
//! periodic text, so a bucket that is too large is cut further at sampled splitter suffixes.

use std::ops::Range;

use super::Plan;
use super::cover::Cover;
use super::order::Order;
use crate::text::{Suffix, Text, Width};
use crate::{cpu, pipeline};

/// How many random suffixes stand behind each splitter.
const OVERSAMPLING: usize = 32;
/// Suffixes are filtered this many at a time, without a branch each.
const BLOCK: usize = 1024;

/// Which suffixes are sorted.
#[derive(Clone, Copy)]
pub(super) enum Selection<'a> {
    All,
    Sampled(&'a Cover),
}

/// The first bits of a suffix at the top of a word, with zeros where it has ended.
#[inline(always)]
pub(super) fn head(text: &Text<'_>, suffix: Suffix) -> u64 {
    let bits = (suffix.length as usize * text.width.bits()).min(63);
    text.window(suffix.position as usize) & !(u64::MAX >> bits)
}

pub(super) struct Partition<'a> {
    order: &'a Order<'a>,
    selection: Selection<'a>,
    pub bucket_bits: u32,
    /// In suffix order. Each is the first suffix of a piece.
    splitters: Vec<Suffix>,
    /// For each bucket and one more, the number of splitters before it.
    splitters_before: Vec<u32>,
    /// The stretches of text that threads scan, each with the size of its part of every piece.
    pub stretches: Vec<(Range<u32>, Vec<u32>)>,
    /// The bucket and the size of each piece.
    pub pieces: Vec<(u32, usize)>,
}

impl<'a> Partition<'a> {
    pub fn new(order: &'a Order<'a>, selection: Selection<'a>, plan: &Plan) -> Self {
        let mut partition = Self {
            order,
            selection,
            bucket_bits: plan.bucket_bits,
            splitters: Vec::new(),
            splitters_before: vec![0; (1 << plan.bucket_bits) + 1],
            stretches: Vec::new(),
            pieces: Vec::new(),
        };
        // Sampling nearly always gets every piece small enough at once; the loop makes it certain.
        for round in 0.. {
            partition.add_splitters(plan.piece_suffixes, round);
            partition.count(plan.threads);
            if partition
                .pieces
                .iter()
                .all(|(_, size)| *size <= plan.piece_suffixes)
            {
                break;
            }
        }
        partition
    }

    #[inline(always)]
    fn bucket(&self, head: u64) -> usize {
        (head >> (64 - self.bucket_bits)) as usize
    }

    fn add_splitters(&mut self, piece_suffixes: usize, round: u64) {
        let text = &self.order.text;
        let spacing = (piece_suffixes / (2 * OVERSAMPLING)).max(1);
        let per_piece = (piece_suffixes / spacing / 2).max(1);
        let positions = (0..text.symbols as usize).step_by(spacing);
        let jittered =
            positions.map(|start| start + mix(start as u64 ^ round << 32) as usize % spacing);
        let is_selected = |&position: &usize| match self.selection {
            Selection::All => true,
            Selection::Sampled(cover) => cover.contains(position),
        };
        let mut drawn: Vec<(usize, Suffix)> = (jittered.filter(is_selected))
            .filter(|&at| at < text.symbols as usize && text.segment_at(at as u32).is_some())
            .map(|position| text.suffix(position as u32))
            .map(|suffix| {
                (
                    self.piece(suffix.position, head(text, suffix), &mut 0),
                    suffix,
                )
            })
            .filter(|(piece, _)| self.pieces.get(*piece).is_none_or(|p| p.1 > piece_suffixes))
            .collect();
        drawn.sort_unstable_by_key(|(piece, _)| *piece);
        for group in drawn
            .chunk_by_mut(|a, b| a.0 == b.0)
            .filter(|group| group.len() > per_piece)
        {
            group.sort_unstable_by(|a, b| self.order.compare(a.1, b.1));
            let chosen = group.iter().step_by(per_piece).skip(1);
            self.splitters.extend(chosen.map(|(_, suffix)| *suffix));
        }
        self.splitters.sort_by(|a, b| self.order.compare(*a, *b));
        for bucket in 0..self.splitters_before.len() {
            let before = self
                .splitters
                .partition_point(|s| self.bucket(head(text, *s)) < bucket);
            self.splitters_before[bucket] = before as u32;
        }
    }

    fn count(&mut self, threads: usize) {
        let buckets = 0..self.splitters_before.len() - 1;
        let piece_count = buckets.len() + self.splitters.len();
        let cut = |part: usize| (self.order.text.symbols as usize * part / threads) as u32;
        self.stretches = pipeline::map(threads, 0..threads, |part| {
            let stretch = cut(part)..cut(part + 1);
            let mut sizes = vec![0u32; piece_count];
            self.scan(stretch.clone(), buckets.clone(), |piece, _, _| {
                sizes[piece] += 1
            });
            (stretch, sizes)
        });
        let cuts = self
            .splitters_before
            .windows(2)
            .map(|pair| pair[1] - pair[0]);
        let bucket_of_piece = (0..)
            .zip(cuts)
            .flat_map(|(bucket, cuts)| (0..=cuts).map(move |_| bucket));
        let size = |piece: usize| {
            self.stretches
                .iter()
                .map(|(_, sizes)| sizes[piece] as usize)
                .sum()
        };
        self.pieces = bucket_of_piece.zip((0..piece_count).map(size)).collect();
    }

    /// `hint` is a splitter count worth trying first: neighbours in periodic text share a piece.
    #[inline(always)]
    fn piece(&self, position: u32, head: u64, hint: &mut u32) -> usize {
        let bucket = self.bucket(head);
        let (start, end) = (
            self.splitters_before[bucket],
            self.splitters_before[bucket + 1],
        );
        if start == end {
            return bucket + start as usize;
        }
        let splitters = &self.splitters[start as usize..end as usize];
        *hint =
            self.place_among(splitters, self.order.text.suffix(position), *hint as usize) as u32;
        bucket + (start + *hint) as usize
    }

    #[inline(never)]
    fn place_among(&self, splitters: &[Suffix], suffix: Suffix, hint: usize) -> usize {
        let is_before = |splitter: &Suffix| self.order.compare(*splitter, suffix).is_le();
        let hint = hint.min(splitters.len());
        if splitters.get(hint).is_some_and(is_before) {
            hint + 1 + splitters[hint + 1..].partition_point(is_before)
        } else if hint == 0 || is_before(&splitters[hint - 1]) {
            hint
        } else {
            splitters[..hint - 1].partition_point(is_before)
        }
    }

    /// Visits, in text order, each selected suffix of `stretch` that falls in `buckets`, with its
    /// piece, its position, and its head with [`Self::long_flag`] set as it should be.
    #[inline(always)]
    pub fn scan(
        &self,
        stretch: Range<u32>,
        buckets: Range<usize>,
        mut visit: impl FnMut(usize, u32, u64),
    ) {
        let text = self.order.text;
        let mut hints = [0; 256];
        let long_flag = self.long_flag();
        let head_symbols = text.width.symbols_in(long_flag.leading_zeros());
        let mut kept = [0; BLOCK];
        cpu::dispatch(
            cpu::vectors(),
            #[inline(always)]
            |_| {
                for segment in text.segments_in(stretch.clone()) {
                    let exact_head = |position: u32| {
                        let length = segment.end - position;
                        let flag = long_flag * u64::from(length as usize > head_symbols);
                        head(&text, Suffix { position, length }) & !long_flag | flag
                    };
                    let positions = segment.start.max(stretch.start)..segment.end.min(stretch.end);
                    for start in positions.clone().step_by(BLOCK) {
                        let block = start..start + (positions.end - start).min(BLOCK as u32);
                        let is_inner = segment.end - block.end >= 64;
                        let mut filter = Filter {
                            kept: &mut kept,
                            count: 0,
                            first: buckets.start,
                            buckets: buckets.len(),
                        };
                        let mut offer = |at: u32| filter.offer(at, self.bucket(exact_head(at)));
                        match self.selection {
                            Selection::Sampled(cover) => cover.for_each_in(block, offer),
                            Selection::All if text.width == Width::DNA => {
                                self.offer_bases(block, segment.end, &mut filter)
                            }
                            Selection::All if !is_inner => block.for_each(&mut offer),
                            Selection::All => block.for_each(|at| {
                                filter.offer(at, self.bucket(text.window(at as usize)))
                            }),
                        }
                        for &at in &filter.kept[..filter.count] {
                            let head = if is_inner {
                                text.window(at as usize) | long_flag
                            } else {
                                exact_head(at)
                            };
                            visit(
                                self.piece(at, head, &mut hints[self.bucket(head) % 256]),
                                at,
                                head,
                            );
                        }
                    }
                }
            },
        );
    }

    /// Offers suffixes of two-bit symbols that end at `end`. Every pass runs this over the whole text.
    #[inline(always)]
    fn offer_bases(&self, mut block: Range<u32>, end: u32, filter: &mut Filter<'_>) {
        const BASES_PER_WINDOW: u32 = 16;
        let mut offer = |position: u32, count: u32| {
            let length = end - position;
            let window = head(&self.order.text, Suffix { position, length });
            for base in 0..count {
                filter.offer(position + base, self.bucket(window << (2 * base)));
            }
        };
        while block.len() >= BASES_PER_WINDOW as usize {
            offer(block.start, BASES_PER_WINDOW);
            block.start += BASES_PER_WINDOW;
        }
        offer(block.start, block.len() as u32);
    }

    /// The bit after the bucket and 31 more: set if the suffix goes on past those.
    #[inline(always)]
    pub fn long_flag(&self) -> u64 {
        1 << (32 - self.bucket_bits)
    }
}

/// Keeps the positions of one block whose buckets are in a range.
struct Filter<'a> {
    kept: &'a mut [u32; BLOCK],
    count: usize,
    first: usize,
    buckets: usize,
}

impl Filter<'_> {
    #[inline(always)]
    fn offer(&mut self, position: u32, bucket: usize) {
        self.kept[self.count % BLOCK] = position;
        self.count += usize::from(bucket.wrapping_sub(self.first) < self.buckets);
    }
}

/// The finaliser of SplitMix64: fixed, so that a build's time is repeatable too.
pub(super) fn mix(value: u64) -> u64 {
    let value = (value ^ (value >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ (value >> 31)
}
