//! Patterns in memory.

use std::ops::Range;

use super::notation::Notation;
use crate::input::append_name;

/// Named patterns in one flat buffer, with no allocation per pattern.
#[derive(Clone, Debug, Default)]
pub struct PatternBatch {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
}

/// Ranges of `bytes`. They are one range when a pattern is its own name.
#[derive(Clone, Debug)]
struct Entry {
    name: Range<usize>,
    pattern: Range<usize>,
}

impl PatternBatch {
    /// How many patterns it holds.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it holds none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// A pattern's record name or table name, or else the pattern as it was typed. It holds no
    /// tab or line break, and need not be UTF-8 or unique.
    ///
    /// # Panics
    /// If `index` is not below [`Self::len`].
    #[inline]
    pub fn name(&self, index: usize) -> &[u8] {
        &self.bytes[self.entries[index].name.clone()]
    }

    /// A pattern's symbols: letters in the case they were given, bytes, or little-endian tokens.
    /// It is empty only for an empty FASTA or FASTQ record.
    ///
    /// # Panics
    /// If `index` is not below [`Self::len`].
    #[inline]
    pub fn pattern(&self, index: usize) -> &[u8] {
        &self.bytes[self.entries[index].pattern.clone()]
    }

    /// Every pattern, in order.
    #[inline]
    pub fn patterns(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.entries
            .iter()
            .map(|entry| &self.bytes[entry.pattern.clone()])
    }

    pub(super) fn with_capacity(patterns: usize, bytes: usize) -> Self {
        Self {
            bytes: Vec::with_capacity(bytes),
            entries: Vec::with_capacity(patterns),
        }
    }

    pub(super) fn byte_len(&self) -> usize {
        self.bytes.len()
    }

    /// Copies in text that holds no tab or line break.
    #[inline]
    pub(super) fn store(&mut self, text: &[u8]) -> Range<usize> {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(text);
        start..self.bytes.len()
    }

    /// Adds the pattern that `write` appends, under a stored name.
    #[inline]
    pub(super) fn push_with<E>(
        &mut self,
        name: Range<usize>,
        write: impl FnOnce(&mut Vec<u8>) -> Result<(), E>,
    ) -> Result<(), E> {
        let start = self.bytes.len();
        write(&mut self.bytes)?;
        self.entries.push(Entry {
            name,
            pattern: start..self.bytes.len(),
        });
        Ok(())
    }

    /// Adds checked letters under a name that holds no tab or line break.
    #[inline]
    pub(super) fn push(&mut self, name: &[u8], letters: &[u8]) {
        let (name, pattern) = (self.store(name), self.store(letters));
        self.entries.push(Entry { name, pattern });
    }

    /// Adds checked letters as both name and pattern.
    #[inline]
    pub(super) fn push_self_named(&mut self, letters: &[u8]) {
        let pattern = self.store(letters);
        self.entries.push(Entry {
            name: pattern.clone(),
            pattern,
        });
    }

    /// Parses and adds a pattern, unless it turns out empty. Fails with the cause.
    pub(super) fn push_typed(
        &mut self,
        name: &[u8],
        typed: &[u8],
        notation: Notation,
    ) -> Result<bool, String> {
        let start = self.bytes.len();
        notation.parse(typed, &mut self.bytes)?;
        let pattern = start..self.bytes.len();
        if pattern.is_empty() {
            return Ok(false);
        }
        let name = if matches!(notation, Notation::Letters(_)) && name == &self.bytes[start..] {
            pattern.clone()
        } else {
            append_name(name, &mut self.bytes);
            pattern.end..self.bytes.len()
        };
        self.entries.push(Entry { name, pattern });
        Ok(true)
    }
}
