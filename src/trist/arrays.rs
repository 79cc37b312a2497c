//! The arrays `A_v` of the branching-σ-nodes, each of which maps a symbol to its edge.
//!
//! An array must be empty from the start, in constant time. Every extension therefore clears one cell
//! ahead of need. That is enough: n suffixes have fewer than n/τ branching-σ-nodes (Lemma 1), and an
//! array has fewer than τ cells.

use super::arena::{Arena, NONE};
use super::text::Symbol;

#[derive(Clone)]
pub(super) struct BranchingArrays {
    cells: Arena<u32>,
    width: u64,
    count: u32,
}

impl BranchingArrays {
    pub fn new(alphabet_size: u64) -> Self {
        Self {
            cells: Arena::new(),
            width: alphabet_size,
            count: 0,
        }
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    #[inline]
    pub fn clear_one_cell(&mut self) {
        self.cells.push(NONE);
    }

    /// The id of an empty array.
    pub fn add(&mut self) -> u32 {
        self.count += 1;
        debug_assert!(u64::from(self.count) * self.width <= self.cells.len().into());
        self.count - 1
    }

    /// Only the alphabet has cells, since no pattern leaves a node by a separator.
    #[inline]
    fn cell(&self, array: u32, symbol: Symbol) -> Option<u32> {
        let value = u64::from(symbol.value()?);
        (value < self.width).then(|| (u64::from(array) * self.width + value) as u32)
    }

    #[inline]
    pub fn get(&self, array: u32, symbol: Symbol) -> u32 {
        self.cell(array, symbol)
            .map_or(NONE, |cell| self.cells[cell])
    }

    pub fn set(&mut self, array: u32, symbol: Symbol, edge: u32) {
        if let Some(cell) = self.cell(array, symbol) {
            self.cells[cell] = edge;
        }
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        self.cells.bytes()
    }
}
