//! An array of `u32` ids that grows without moving its items, so that no one extension pays for all.

use std::ops::{Index, IndexMut};

use crate::cpu::prefetch;

/// The id of nothing.
pub(super) const NONE: u32 = u32::MAX;

#[inline(always)]
pub(super) fn present(id: u32) -> Option<u32> {
    (id != NONE).then_some(id)
}

const CHUNK_BYTES: usize = 1 << 16;
/// A table of chunks is itself copied when it grows, so its length is bounded too.
const TABLE_LEN: usize = 1 << 11;

#[derive(Clone)]
pub(super) struct Arena<T> {
    /// Apart from the later tables, to save a load in all but the largest trists.
    first_table: Vec<Chunk<T>>,
    later_tables: Vec<Vec<Chunk<T>>>,
    len: u32,
}

struct Chunk<T>(Vec<T>);

impl<T> Chunk<T> {
    const LEN: usize = 1 << (CHUNK_BYTES / size_of::<T>()).ilog2();

    fn new() -> Self {
        Self(Vec::with_capacity(Self::LEN))
    }
}

/// A derived clone would drop the spare capacity, and the next push would move the chunk.
impl<T: Clone> Clone for Chunk<T> {
    fn clone(&self) -> Self {
        let mut chunk = Self::new();
        chunk.0.extend_from_slice(&self.0);
        chunk
    }
}

impl<T> Arena<T> {
    pub fn new() -> Self {
        Self {
            first_table: Vec::new(),
            later_tables: Vec::new(),
            len: 0,
        }
    }

    pub fn len(&self) -> u32 {
        self.len
    }

    /// Returns the item's id.
    #[inline]
    pub fn push(&mut self, item: T) -> u32 {
        let id = self.len;
        if (id as usize).is_multiple_of(Chunk::<T>::LEN) {
            self.add_chunk();
        }
        self.chunk_mut(id).push(item);
        self.len += 1;
        id
    }

    /// Starts loading an item, which need not exist. An extension mostly waits for memory.
    #[inline(always)]
    pub fn prefetch(&self, id: u32) {
        if let Some(chunk) = self.first_table.get(id as usize / Chunk::<T>::LEN) {
            prefetch(&chunk.0, id as usize % Chunk::<T>::LEN);
            // An item may end in the cache line in which the next one starts.
            prefetch(&chunk.0, id as usize % Chunk::<T>::LEN + 1);
        }
    }

    #[cold]
    fn add_chunk(&mut self) {
        let table = self
            .later_tables
            .last_mut()
            .unwrap_or(&mut self.first_table);
        if table.len() < TABLE_LEN {
            table.push(Chunk::new());
        } else {
            self.later_tables.push(vec![Chunk::new()]);
        }
    }

    #[inline(always)]
    fn chunk(&self, id: u32) -> &[T] {
        let number = id as usize / Chunk::<T>::LEN;
        match self.first_table.get(number) {
            Some(chunk) => &chunk.0,
            None => Self::later_chunk(&self.later_tables, number),
        }
    }

    #[inline(always)]
    fn chunk_mut(&mut self, id: u32) -> &mut Vec<T> {
        let number = id as usize / Chunk::<T>::LEN;
        match self.first_table.get_mut(number) {
            Some(chunk) => &mut chunk.0,
            None => Self::later_chunk_mut(&mut self.later_tables, number),
        }
    }

    #[cold]
    fn later_chunk(tables: &[Vec<Chunk<T>>], number: usize) -> &[T] {
        &tables[number / TABLE_LEN - 1][number % TABLE_LEN].0
    }

    #[cold]
    fn later_chunk_mut(tables: &mut [Vec<Chunk<T>>], number: usize) -> &mut Vec<T> {
        &mut tables[number / TABLE_LEN - 1][number % TABLE_LEN].0
    }

    /// All that is allocated, used or not.
    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        let tables = self.later_tables.iter().chain([&self.first_table]);
        let bytes = tables.map(|table| {
            let items: usize = table.iter().map(|chunk| chunk.0.capacity()).sum();
            items * size_of::<T>() + table.capacity() * size_of::<Chunk<T>>()
        });
        bytes.sum::<usize>() + self.later_tables.capacity() * size_of::<Vec<Chunk<T>>>()
    }
}

impl<T> Index<u32> for Arena<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: u32) -> &T {
        &self.chunk(id)[id as usize % Chunk::<T>::LEN]
    }
}

impl<T> IndexMut<u32> for Arena<T> {
    #[inline(always)]
    fn index_mut(&mut self, id: u32) -> &mut T {
        &mut self.chunk_mut(id)[id as usize % Chunk::<T>::LEN]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_never_move_not_in_a_clone_nor_past_the_first_table() {
        type Item = [u32; CHUNK_BYTES / 8];
        let mut original = Arena::<Item>::new();
        original.push([0; _]);
        let mut arena = original.clone();
        let address = &raw const arena[0];
        for id in 1..2 * TABLE_LEN as u32 + 5 {
            assert_eq!(arena.push([0; _]), id);
            arena[id][0] = id;
        }
        assert_eq!(arena.later_tables.len(), 1);
        assert_eq!(&raw const arena[0], address);
        assert!((0..arena.len()).all(|id| arena[id][0] == id));
    }
}
