//! Queries that are cut from packed ranks, and read back as such.

use std::ops::Range;

use super::Queries;
use crate::text::{Bits, Width};

impl Queries {
    /// Adds the symbols at `span` of `ranks`.
    #[inline(always)]
    pub fn push_packed(&mut self, ranks: Bits<'_>, width: Width, span: Range<usize>) {
        let words = self.allot(span.len(), (span.len() * width.bits()).div_ceil(64));
        for (index, word) in words.iter_mut().enumerate() {
            *word = (ranks.word(span.start * width.bits() + 64 * index)).to_be_bytes();
        }
    }

    /// A query's ranks and their number.
    #[inline(always)]
    pub fn packed(&self, index: usize) -> (Bits<'_>, usize) {
        let query = self.get(index);
        (query.bits, query.len)
    }
}
