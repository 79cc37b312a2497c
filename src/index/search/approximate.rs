//! Counting and locating with mismatches and ambiguity codes.

use std::ops::ControlFlow;

use super::{PAGES_PER_PATTERN, Search};
use crate::error::Result;
use crate::search::Approximate;

impl<'a> Search<'a> {
    /// Lets the ambiguity codes of dna patterns match the bases that they stand for. Those in the
    /// text still match nothing. With any other alphabet, searches give an [`Error::Invalid`].
    ///
    /// ```
    /// # use suftray::{Builder, Index, Input, Strands};
    /// # let directory = tempfile::tempdir()?;
    /// # let path = directory.path().join("toy.idx");
    /// Builder::new(&path).build([Input::record("chr1", "GGACCTGGTCCGGNCC")])?;
    /// let index = Index::open(&path)?;
    /// let mut search = index.search().strands(Strands::Forward).iupac(true);
    /// assert_eq!(search.count("GGWCC")?, 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// [`Error::Invalid`]: crate::Error::Invalid
    pub fn iupac(mut self, iupac: bool) -> Self {
        self.options.tolerance.iupac = iupac;
        self
    }

    /// Lets a hit differ from its pattern in up to this many symbols: by default 0, and at most 3,
    /// beyond which searches give an [`Error::Invalid`].
    ///
    /// A symbol of the pattern that matches nothing costs one mismatch, and one of the text is never
    /// covered. Here and with [`iupac`](Self::iupac), a count takes time for each hit.
    ///
    /// ```
    /// # use suftray::{Builder, Index, Input};
    /// # let directory = tempfile::tempdir()?;
    /// # let path = directory.path().join("toy.idx");
    /// Builder::new(&path).build([Input::record("chr1", "GATTACAGGGATCACA")])?;
    /// let index = Index::open(&path)?;
    /// let hits = index.search().mismatches(1).locate("GATTACA")?;
    /// let found: Vec<_> = hits.iter().map(|hit| (hit.start, hit.mismatches)).collect();
    /// assert_eq!(found, [(0, 0), (9, 1)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// [`Error::Invalid`]: crate::Error::Invalid
    pub fn mismatches(mut self, most: u8) -> Self {
        self.options.tolerance.mismatches = most;
        self
    }

    /// Calls `answer` for each pattern until it breaks, with the pattern's index and its place in
    /// the group whose seeds have been looked up. It says whether the pattern's hits were cut.
    pub(super) fn approximately(
        &mut self,
        patterns: &[impl AsRef<[u8]>],
        mut answer: impl FnMut(&mut Approximate<'a>, usize, usize) -> ControlFlow<(), bool>,
    ) -> Result<()> {
        let request = (self.strands_to_search(), self.options.tolerance);
        self.options.tolerance.check(self.parts.alphabet)?;
        let new = || Box::new(Approximate::new(&self.parts));
        let approximate = self.approximate.get_or_insert_with(new);
        let remarks = &mut self.exact.remarks;
        self.index
            .expect_reads(patterns.len() as u64 * PAGES_PER_PATTERN);
        let mut first = 0;
        while first < patterns.len() {
            let (taken, places) = approximate.take_group(request, &patterns[first..], remarks)?;
            self.index.expect_reads(places);
            for place in 0..taken {
                let ControlFlow::Continue(is_cut) = answer(approximate, first + place, place)
                else {
                    return Ok(());
                };
                remarks.cut_patterns += u64::from(is_cut);
            }
            first += taken;
        }
        Ok(())
    }
}
