//! One tray file, open and mapped.

use std::fs::File;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use super::fs::open_regular;
use super::paging::Map;
use crate::error::{Error, Result};
use crate::format::{Directory, Section, SectionEntry};
use crate::tray::Tray;

self_cell::self_cell! {
    struct Mapped {
        owner: Map,
        #[covariant]
        dependent: Tray,
    }
    impl {Debug}
}

#[derive(Debug)]
pub(crate) struct TrayFile {
    pub path: PathBuf,
    pub directory: Directory,
    file: File,
    mapped: Mapped,
}

impl TrayFile {
    /// Checks the header and the file's length, but no section.
    pub fn open(path: &Path) -> Result<Self> {
        let (file, length) = open_regular(path)?;
        let map = Map::new(&file).map_err(Error::io("map", path))?;
        let directory = Directory::parse(path, map.bytes(), length)?;
        let mapped = Mapped::try_new(map, |map| Tray::new(path, &directory, map.bytes()))?;
        Ok(Self {
            path: path.to_owned(),
            directory,
            file,
            mapped,
        })
    }

    #[inline]
    pub fn tray(&self) -> &Tray<'_> {
        self.mapped.borrow_dependent()
    }

    fn map(&self) -> &Map {
        self.mapped.borrow_owner()
    }

    pub fn bytes(&self) -> u64 {
        self.directory.header.file_bytes.get()
    }

    pub fn symbols(&self) -> u64 {
        self.directory.header.shape.symbols.get().into()
    }

    pub fn record_count(&self) -> usize {
        self.tray().records.entries.len()
    }

    /// Reads past the map, so that the pages never count as this process's memory.
    pub fn read(&self, offset: usize, buffer: &mut [u8]) -> Result<()> {
        self.file
            .read_exact_at(buffer, offset as u64)
            .map_err(Error::io("read", &self.path))
    }

    /// Checks the checksums of the sections that `wanted` picks, and reports the bytes read.
    pub fn verify(
        &self,
        wanted: impl Fn(&SectionEntry) -> bool,
        mut advance: impl FnMut(u64),
    ) -> Result<()> {
        self.directory.verify(&self.path, wanted, |offset, buffer| {
            advance(buffer.len() as u64);
            self.read(offset, buffer)
        })
    }

    pub fn damage(&self, section: Section, cause: impl Into<String>) -> Error {
        Directory::damage(&self.path, section, cause)
    }

    /// Announces reads of scattered pages, in an index of `index_bytes`.
    #[inline]
    pub fn expect_reads(&self, reads: u64, index_bytes: u64) {
        self.map().expect_reads(reads, index_bytes);
    }

    /// Announces that these bytes of a section will be read from end to end.
    pub fn expect_run(&self, section: Section, bytes: Range<usize>) {
        let span = self.directory.span(section);
        self.map()
            .expect_run(span.start + bytes.start..span.end.min(span.start + bytes.end));
    }

    /// Announces that whole sections will be read.
    pub fn read_in_bulk(&self) {
        self.map().read_in_bulk();
    }

    /// Takes the pages that were read out of this process's resident memory.
    pub fn release(&self) {
        self.map().release(0..self.bytes() as usize);
    }

    pub fn warm(&self, advance: impl FnMut(u64)) -> Result<()> {
        self.map()
            .warm(&self.file, advance)
            .map_err(Error::io("read", &self.path))
    }
}
