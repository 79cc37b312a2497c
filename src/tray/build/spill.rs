//! A stack that keeps only its top in memory. On periodic text it grows as deep as the text is long.
//!
//! Within an exact repeat every field of the items changes in even steps, so that two items stand
//! for a whole chunk. Other chunks go to a scratch file.

use std::io::SeekFrom;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::{Error, Result};
use crate::format::{Scratch, ScratchFile};

const CHUNK: usize = if cfg!(test) { 64 } else { 1 << 14 };

pub(super) struct SpillStack<'a, T> {
    /// Empty only if the whole stack is.
    top: Vec<T>,
    /// For each chunk below the top, its first two items, or `None` if it is in the file.
    spilled: Vec<Option<[T; 2]>>,
    chunks_in_file: u64,
    file: Option<Box<dyn ScratchFile>>,
    scratch: &'a dyn Scratch,
}

impl<'a, T: FromBytes + IntoBytes + Immutable + Copy> SpillStack<'a, T> {
    pub fn new(scratch: &'a dyn Scratch) -> Self {
        Self {
            top: Vec::new(),
            spilled: Vec::new(),
            chunks_in_file: 0,
            file: None,
            scratch,
        }
    }

    #[inline]
    pub fn last(&self) -> Option<&T> {
        self.top.last()
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<()> {
        if self.top.len() == 2 * CHUNK {
            self.spill()?;
        }
        self.top.push(item);
        Ok(())
    }

    #[inline]
    pub fn pop_if(&mut self, wanted: impl FnOnce(&T) -> bool) -> Result<Option<T>> {
        let item = self.top.pop_if(|item| wanted(item));
        if self.top.is_empty() && !self.spilled.is_empty() {
            self.reload()?;
        }
        Ok(item)
    }

    fn next_chunk(&self) -> SeekFrom {
        SeekFrom::Start(self.chunks_in_file * (CHUNK * size_of::<T>()) as u64)
    }

    #[cold]
    fn spill(&mut self) -> Result<()> {
        let seed = [self.top[0], self.top[1]];
        let is_even = is_progression(&self.top[..CHUNK]);
        if !is_even {
            self.write_chunk()?;
        }
        self.spilled.push(is_even.then_some(seed));
        self.top.drain(..CHUNK);
        Ok(())
    }

    #[cold]
    fn reload(&mut self) -> Result<()> {
        match self.spilled.pop().flatten() {
            Some(seed) => self.top.extend(progression(seed)),
            None => self.read_chunk()?,
        }
        Ok(())
    }

    fn write_chunk(&mut self) -> Result<()> {
        let place = self.next_chunk();
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(self.scratch.create()?),
        };
        (file
            .seek(place)
            .and_then(|_| file.write_all(self.top[..CHUNK].as_bytes())))
        .map_err(Error::io("write a scratch file", self.scratch.place()))?;
        self.chunks_in_file += 1;
        Ok(())
    }

    fn read_chunk(&mut self) -> Result<()> {
        self.chunks_in_file -= 1;
        let place = self.next_chunk();
        self.top.resize(CHUNK, T::new_zeroed());
        let file = self.file.as_mut().expect("a chunk was spilled");
        (file
            .seek(place)
            .and_then(|_| file.read_exact(self.top.as_mut_bytes())))
        .map_err(Error::io("read a scratch file", self.scratch.place()))
    }
}

/// Whether each 32-bit word changes by the same step from each item to the next.
fn is_progression<T: IntoBytes + Immutable>(items: &[T]) -> bool {
    let words = |first: usize| {
        let (words, _) = items[first..].as_bytes().as_chunks();
        words.iter().map(|&word| u32::from_le_bytes(word))
    };
    let bend = |((a, b), c): ((u32, u32), u32)| b.wrapping_sub(a) ^ c.wrapping_sub(b);
    let bends = words(0).zip(words(1)).zip(words(2)).map(bend);
    size_of::<T>().is_multiple_of(4) && bends.fold(0, |all, bend| all | bend) == 0
}

/// The chunk that starts with these two items and goes on by the same steps.
fn progression<T: FromBytes + IntoBytes + Immutable + Copy>(
    [first, second]: [T; 2],
) -> impl Iterator<Item = T> {
    (0..CHUNK as u32).map(move |steps| {
        let mut item = first;
        let words = item.as_mut_bytes().as_chunks_mut().0;
        for (word, next) in words.iter_mut().zip(second.as_bytes().as_chunks().0) {
            let (start, next) = (u32::from_le_bytes(*word), u32::from_le_bytes(*next));
            let rise = next.wrapping_sub(start).wrapping_mul(steps);
            *word = start.wrapping_add(rise).to_le_bytes();
        }
        item
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Memory;

    #[test]
    fn it_is_a_stack_whether_its_chunks_are_even_or_not() {
        let mut rng = fastrand::Rng::with_seed(1);
        let (mut stack, mut plain) = (SpillStack::new(&Memory), Vec::new());
        let mut kinds_seen = [false; 2];
        for _ in 0..300 {
            let (start, step) = (rng.u32(..), rng.u32(..));
            for n in 0..rng.u32(..5 * CHUNK as u32) {
                let item = [start.wrapping_add(step.wrapping_mul(n)), 7, !n];
                stack.push(item).unwrap();
                plain.push(item);
            }
            for chunk in &stack.spilled {
                kinds_seen[usize::from(chunk.is_some())] = true;
            }
            for _ in 0..rng.usize(..5 * CHUNK) {
                assert_eq!(stack.pop_if(|_| true).unwrap(), plain.pop());
            }
        }
        assert_eq!(kinds_seen, [true; 2]);
    }
}
