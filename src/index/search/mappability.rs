//! How often the k-mer at each position of a record occurs.

use std::ops::Range;

use super::Search;
use crate::error::{Error, Result};
use crate::index::Record;

/// About how many positions a thread takes at a time.
const SHARE: usize = 1 << 16;

/// A stretch of a record from `start` on, with a count to fill in for each position.
struct Piece<'a> {
    record: Record<'a>,
    start: u64,
    counts: &'a mut [u64],
}

impl Search<'_> {
    /// For each position in `range` of `record`, what [`count`](Self::count) gives for the `k`
    /// symbols that start there, and 0 where the record has fewer left.
    ///
    /// The answer takes 8 bytes a position, so ask for a long record a range at a time. `k` = 0, a
    /// range beyond the record, and a search with mismatches or ambiguity codes give an
    /// [`Error::Invalid`].
    ///
    /// ```
    /// # use suftray::{Builder, Index, Input};
    /// # let directory = tempfile::tempdir()?;
    /// # let path = directory.path().join("toy.idx");
    /// Builder::new(&path).build([Input::record("chr1", "AACAACNGTT")])?;
    /// let index = Index::open(&path)?;
    /// let record = index.record_named("chr1")?;
    /// let counts = index.search().mappability(record, 0..record.len(), 3)?;
    /// assert_eq!(counts, [3, 1, 1, 3, 0, 0, 0, 3, 0, 0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn mappability(
        &mut self,
        record: Record<'_>,
        range: Range<u64>,
        k: usize,
    ) -> Result<Vec<u64>> {
        Ok(self.mappability_many(&[(record, range)], k)?.remove(0))
    }

    /// The mappability of each region. For short ones, that is faster than one by one.
    pub fn mappability_many(
        &mut self,
        regions: &[(Record<'_>, Range<u64>)],
        k: usize,
    ) -> Result<Vec<Vec<u64>>> {
        self.require_exact("mappability")?;
        if k == 0 {
            return Err(Error::invalid("mappability needs k of at least 1"));
        }
        let zeros = regions.iter().map(|(record, range)| {
            // Only a range that can be extracted may size an allocation.
            record.extract_into(range.start.max(range.end)..range.end, &mut Vec::new())?;
            Ok(vec![0; (range.end - range.start) as usize])
        });
        let mut counts = zeros.collect::<Result<Vec<_>>>()?;

        // Each piece reads k - 1 symbols beyond its end, which must not become most of the work.
        let size = SHARE.max(k);
        let (mut shares, mut filled) = (Vec::<Vec<Piece<'_>>>::new(), 0);
        for (&(record, ref range), counts) in regions.iter().zip(&mut counts) {
            for (start, counts) in range.clone().step_by(size).zip(counts.chunks_mut(size)) {
                let symbols = counts.len().saturating_add(k.min(record.len() as usize));
                let piece = Piece {
                    record,
                    start,
                    counts,
                };
                match shares.last_mut() {
                    Some(share) if filled < size => share.push(piece),
                    _ => {
                        shares.push(vec![piece]);
                        filled = 0;
                    }
                }
                filled += symbols;
            }
        }
        self.share(shares.into_iter(), |search, pieces| {
            search.count_kmers(pieces, k)
        })?;
        Ok(counts)
    }

    fn count_kmers(&mut self, pieces: Vec<Piece<'_>>, k: usize) -> Result<()> {
        let (mut sequences, mut counts, mut positions) = (Vec::new(), Vec::new(), 0);
        for piece in pieces
            .into_iter()
            .filter(|piece| piece.record.len() - piece.start >= k as u64)
        {
            let end = piece.start + (piece.counts.len() + k - 1) as u64;
            let mut symbols = Vec::new();
            (piece.record).extract_into(piece.start..end.min(piece.record.len()), &mut symbols)?;
            positions += piece.counts.len() as u64;
            sequences.push(symbols);
            counts.push(piece.counts);
        }
        let strands = self.strands_to_search();
        self.prober(positions)
            .count_kmers(strands, &sequences, k, &mut counts)
    }
}
