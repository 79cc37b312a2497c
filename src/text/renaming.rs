//! The paper's renaming array: from a symbol to its rank among the text's own symbols.

use super::Width;
use super::guide::Guided;
use crate::format::U32;

/// The symbols of one tray. With dense symbols the guide is the paper's array itself; with sparse
/// ones it shrinks to their number.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Renaming<'a>(Guided<'a>);

impl<'a> Renaming<'a> {
    pub fn new(symbols: &'a [U32], guide: &'a [U32]) -> Self {
        Self(Guided::new(symbols, guide))
    }

    /// |Σ|.
    pub fn len(&self) -> usize {
        self.0.values.len()
    }

    #[inline(always)]
    pub fn width(&self) -> Width {
        Width::for_ranks(self.len())
    }

    /// Whether every symbol is its own rank, as with a vocabulary that is all in use.
    #[inline(always)]
    pub fn is_identity(&self) -> bool {
        self.0
            .values
            .last()
            .is_some_and(|last| last.get() as usize + 1 == self.len())
    }

    /// `None` for a symbol that the text lacks.
    #[inline(always)]
    pub fn rank(&self, symbol: u32) -> Option<u32> {
        self.0.find(symbol).map(|rank| rank as u32)
    }

    pub fn symbol(&self, rank: u32) -> u32 {
        self.0
            .values
            .get(rank as usize)
            .map_or(0, |symbol| symbol.get())
    }
}
