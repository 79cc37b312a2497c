//! A stack that keeps only its top in memory. On periodic text it grows as deep as the text is long.

use std::io::SeekFrom;

use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::error::{Error, Result};
use crate::format::{Scratch, ScratchFile};

const CHUNK: usize = if cfg!(test) { 64 } else { 1 << 14 };

pub(super) struct SpillStack<'a, T> {
    /// Empty only if the whole stack is.
    top: Vec<T>,
    spilled_chunks: u64,
    file: Option<Box<dyn ScratchFile>>,
    scratch: &'a dyn Scratch,
}

impl<'a, T: FromBytes + IntoBytes + Immutable + Copy> SpillStack<'a, T> {
    pub fn new(scratch: &'a dyn Scratch) -> Self {
        Self {
            top: Vec::new(),
            spilled_chunks: 0,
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
        if self.spilled_chunks > 0 && self.top.is_empty() {
            self.reload()?;
        }
        Ok(item)
    }

    fn next_chunk(&self) -> SeekFrom {
        SeekFrom::Start(self.spilled_chunks * (CHUNK * size_of::<T>()) as u64)
    }

    #[cold]
    fn spill(&mut self) -> Result<()> {
        let place = self.next_chunk();
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(self.scratch.create()?),
        };
        (file
            .seek(place)
            .and_then(|_| file.write_all(self.top[..CHUNK].as_bytes())))
        .map_err(Error::io("write a scratch file", self.scratch.place()))?;
        self.top.drain(..CHUNK);
        self.spilled_chunks += 1;
        Ok(())
    }

    #[cold]
    fn reload(&mut self) -> Result<()> {
        self.spilled_chunks -= 1;
        let place = self.next_chunk();
        self.top.resize(CHUNK, T::new_zeroed());
        let file = self.file.as_mut().expect("a chunk was spilled");
        (file
            .seek(place)
            .and_then(|_| file.read_exact(self.top.as_mut_bytes())))
        .map_err(Error::io("read a scratch file", self.scratch.place()))
    }
}
