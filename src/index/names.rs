//! Keeps the names of records unique.

use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

/// What to do when a record's name is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Duplicates {
    /// Refuse the input.
    #[default]
    Error,
    /// Call the second `d` `d.2`, the third `d.3`, and so on.
    Rename,
}

pub(super) struct Names<'a> {
    duplicates: Duplicates,
    is_stored: &'a dyn Fn(&[u8]) -> bool,
    /// From a keyed 128-bit hash of each name to the last number tried after it. That takes less
    /// memory than the names, and a collision is less likely than a fault of the machine.
    seen: HashMap<[u64; 2], u64>,
    keys: [RandomState; 2],
}

impl<'a> Names<'a> {
    /// `is_stored` knows the names that the index has already.
    pub fn new(duplicates: Duplicates, is_stored: &'a dyn Fn(&[u8]) -> bool) -> Self {
        Self {
            duplicates,
            is_stored,
            seen: HashMap::new(),
            keys: Default::default(),
        }
    }

    fn key(&self, name: &[u8]) -> [u64; 2] {
        self.keys.each_ref().map(|key| key.hash_one(name))
    }

    fn take_if_free(&mut self, name: &[u8]) -> bool {
        let before = self.seen.len();
        self.seen.entry(self.key(name)).or_insert(1);
        self.seen.len() > before && !(self.is_stored)(name)
    }

    /// The name that a new record gets, or `None` if it must be refused.
    pub fn claim<'n>(&mut self, name: &'n [u8]) -> Option<Cow<'n, [u8]>> {
        if self.take_if_free(name) {
            return Some(name.into());
        }
        (self.duplicates == Duplicates::Rename).then_some(())?;
        let key = self.key(name);
        let mut numbered = (self.seen[&key] + 1..)
            .map(|number| (number, [name, format!(".{number}").as_bytes()].concat()));
        let (number, free) = numbered.find(|(_, candidate)| self.take_if_free(candidate))?;
        self.seen.insert(key, number);
        Some(free.into())
    }
}
