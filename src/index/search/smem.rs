//! The super-maximal exact matches of reads.

use super::Search;
use crate::error::Result;
use crate::search::Smem;

/// How many reads a thread takes at a time.
const SHARE: usize = 1 << 11;

impl Search<'_> {
    /// The exact matches of `read` that no longer one contains, by start, leaving out those of
    /// fewer than `min_length` symbols. A symbol that matches nothing ends a match.
    ///
    /// To place an SMEM in the records, [`locate`](Self::locate) its stretch of the read. A search
    /// with mismatches or ambiguity codes gives an [`Error::Invalid`](crate::Error::Invalid).
    ///
    /// ```
    /// # use suftray::{Builder, Index, Input};
    /// # let directory = tempfile::tempdir()?;
    /// # let path = directory.path().join("toy.idx");
    /// Builder::new(&path).build([Input::record("chr1", "GATTACAGGCTTCAGGA")])?;
    /// let index = Index::open(&path)?;
    /// let smems = index.search().smems("GATTACAGGA", 5)?;
    /// let found: Vec<_> = smems.iter().map(|smem| (smem.start, smem.end, smem.count)).collect();
    /// assert_eq!(found, [(0, 9, 1), (5, 10, 1)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn smems(&mut self, read: impl AsRef<[u8]>, min_length: usize) -> Result<Vec<Smem>> {
        Ok(self.smems_many(&[read.as_ref()], min_length)?.remove(0))
    }

    /// The SMEMs of each read, several times faster than one by one.
    pub fn smems_many(
        &mut self,
        reads: &[impl AsRef<[u8]> + Sync],
        min_length: usize,
    ) -> Result<Vec<Vec<Smem>>> {
        self.require_exact("SMEMs")?;
        let mut smems = vec![Vec::new(); reads.len()];
        let shares = reads.chunks(SHARE).zip(smems.chunks_mut(SHARE));
        self.share(shares, |search, (reads, smems)| {
            let bytes = reads.iter().map(|read| read.as_ref().len() as u64).sum();
            let strands = search.strands_to_search();
            search
                .prober(bytes)
                .smems(strands, reads, min_length, smems)
        })?;
        Ok(smems)
    }
}
