//! Lays out a tray file while its sections are still being produced, several at once.
//!
//! Everything is written in whole, aligned 2 MiB blocks, because only a file that entered the page
//! cache that way can be mapped with huge pages.

use std::collections::BTreeMap;
use std::io::{Read, Seek, Write};
use std::path::Path;

use zerocopy::{FromZeros, IntoBytes};

use super::{
    CHECKSUM_BLOCK, FORMAT_VERSION, Header, SECTION_ALIGNMENT, Section, SectionEntry, Shape,
    TRAY_MAGIC, U32,
};
use crate::error::{Error, Result};

pub(crate) const WRITE_BLOCK: usize = 2 << 20;
/// A section of unknown length waits in memory until it is this long, and then on disk.
const SPOOL_MEMORY: usize = 256 << 10;

/// Takes the sections of a tray file, each from its first byte to its last.
pub(crate) trait SectionSink: Send {
    fn append(&mut self, section: Section, bytes: &[u8]) -> Result<()>;
}

/// A file that is written at offsets.
pub(crate) trait Destination: Send {
    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()>;
}

/// Makes nameless files for what does not fit in memory.
pub(crate) trait Scratch: Sync {
    fn create(&self) -> Result<Box<dyn ScratchFile>>;
    /// Where the files are, for messages.
    fn place(&self) -> &Path;
}

pub(crate) trait ScratchFile: Read + Write + Seek + Send {}

impl<File: Read + Write + Seek + Send> ScratchFile for File {}

#[derive(Default)]
struct Stream {
    /// `None` while a section before this one may still grow.
    offset: Option<u64>,
    length: u64,
    /// The checksums of the blocks so far, the last one perhaps unfinished.
    checksums: Vec<crc32fast::Hasher>,
    waiting: Vec<u8>,
    spool: Option<Box<dyn ScratchFile>>,
}

/// Writes a tray file.
pub(crate) struct FileWriter<'a> {
    blocks: Blocks<'a>,
    scratch: &'a dyn Scratch,
    streams: [Stream; Section::COUNT],
}

impl<'a> FileWriter<'a> {
    /// The most memory that a writer holds: blocks shared by two sections wait for both.
    pub const MEMORY: u64 = 12 * WRITE_BLOCK as u64;

    /// `length` gives the lengths that are known ahead. Sections up to the first unknown one go
    /// straight to their places; the later ones are spooled.
    pub fn new(
        destination: &'a mut dyn Destination,
        scratch: &'a dyn Scratch,
        length: impl Fn(Section) -> Option<u64>,
    ) -> Self {
        let mut end = Some(table_end());
        let streams = Section::ALL.map(|section| {
            let offset = end.map(|end| end.next_multiple_of(SECTION_ALIGNMENT));
            end = offset
                .zip(length(section))
                .map(|(offset, length)| offset + length);
            Stream {
                offset,
                ..Stream::default()
            }
        });
        let blocks = Blocks {
            destination,
            open: BTreeMap::new(),
            spare: None,
        };
        Self {
            blocks,
            scratch,
            streams,
        }
    }

    /// Places the spooled sections, and writes the checksums and the header.
    pub fn finish(mut self, shape: Shape) -> Result<Header> {
        let checksums = self.streams.iter().flat_map(|stream| &stream.checksums);
        let checksums: Vec<U32> = checksums.map(|crc| crc.clone().finalize().into()).collect();
        self.append(Section::Checksums, checksums.as_bytes())?;

        let mut end = table_end();
        let mut table = Vec::new();
        for (section, stream) in Section::ALL.into_iter().zip(&mut self.streams) {
            let offset = end.next_multiple_of(SECTION_ALIGNMENT);
            self.blocks.write(end, &vec![0; (offset - end) as usize])?;
            match stream.offset {
                Some(planned) => {
                    assert_eq!(planned, offset, "a length before {section:?} was wrong")
                }
                None => stream.unspool(offset, &mut self.blocks, self.scratch.place())?,
            }
            table.push(stream.entry(section, offset));
            end = offset + stream.length;
        }

        let mut header = Header {
            magic: TRAY_MAGIC,
            version: FORMAT_VERSION.into(),
            section_count: (table.len() as u32).into(),
            file_bytes: end.into(),
            shape,
            table_crc: crc32fast::hash(table.as_bytes()).into(),
            ..Header::new_zeroed()
        };
        header.header_crc = header.checksum().into();
        self.blocks
            .write(0, &[header.as_bytes(), table.as_bytes()].concat())?;
        self.blocks.finish()?;
        Ok(header)
    }
}

impl SectionSink for FileWriter<'_> {
    fn append(&mut self, section: Section, bytes: &[u8]) -> Result<()> {
        let stream = &mut self.streams[section as usize];
        match stream.offset {
            Some(offset) => self.blocks.write(offset + stream.length, bytes)?,
            None => stream.spool(bytes, self.scratch)?,
        }
        stream.count(bytes);
        Ok(())
    }
}

fn table_end() -> u64 {
    (size_of::<Header>() + Section::COUNT * size_of::<SectionEntry>()) as u64
}

impl Stream {
    fn count(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let block = (self.length / CHECKSUM_BLOCK as u64) as usize;
            let room = CHECKSUM_BLOCK - (self.length % CHECKSUM_BLOCK as u64) as usize;
            let (now, later) = bytes.split_at(room.min(bytes.len()));
            self.checksums.resize_with(block + 1, Default::default);
            self.checksums[block].update(now);
            self.length += now.len() as u64;
            bytes = later;
        }
    }

    fn spool(&mut self, bytes: &[u8], scratch: &dyn Scratch) -> Result<()> {
        if self.waiting.len() + bytes.len() <= SPOOL_MEMORY {
            self.waiting.extend_from_slice(bytes);
            return Ok(());
        }
        let file = match &mut self.spool {
            Some(file) => file,
            none => none.insert(scratch.create()?),
        };
        let written = file
            .write_all(&self.waiting)
            .and_then(|()| file.write_all(bytes));
        self.waiting.clear();
        written.map_err(Error::io("write a scratch file", scratch.place()))
    }

    fn unspool(&mut self, mut offset: u64, blocks: &mut Blocks<'_>, place: &Path) -> Result<()> {
        if let Some(mut file) = self.spool.take() {
            let failed = || Error::io("read a scratch file", place);
            let end = offset + self.length - self.waiting.len() as u64;
            let mut buffer = vec![0; SPOOL_MEMORY];
            file.rewind().map_err(failed())?;
            while offset < end {
                let part = &mut buffer[..(end - offset).min(SPOOL_MEMORY as u64) as usize];
                file.read_exact(part).map_err(failed())?;
                blocks.write(offset, part)?;
                offset += part.len() as u64;
            }
        }
        blocks.write(offset, &self.waiting)
    }

    fn entry(&self, section: Section, offset: u64) -> SectionEntry {
        let mut whole = crc32fast::Hasher::new();
        self.checksums.iter().for_each(|block| whole.combine(block));
        let source = if section.is_source() {
            SectionEntry::SOURCE
        } else {
            0
        };
        SectionEntry {
            kind: section.kind().into(),
            version: SectionEntry::VERSION.into(),
            flags: (SectionEntry::REQUIRED | source).into(),
            offset: offset.into(),
            length: self.length.into(),
            crc: whole.finalize().into(),
            reserved: U32::ZERO,
        }
    }
}

/// Gathers writes into whole blocks. Every byte of the file is written exactly once.
struct Blocks<'a> {
    destination: &'a mut dyn Destination,
    /// Unfinished blocks by offset, each with the number of bytes that it has received.
    open: BTreeMap<u64, (Vec<u8>, usize)>,
    spare: Option<Vec<u8>>,
}

impl Blocks<'_> {
    fn write(&mut self, mut offset: u64, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            let within = (offset % WRITE_BLOCK as u64) as usize;
            let start = offset - within as u64;
            let (now, later) = bytes.split_at(bytes.len().min(WRITE_BLOCK - within));
            let fresh = || (self.spare.take().unwrap_or_else(|| vec![0; WRITE_BLOCK]), 0);
            let (block, received) = self.open.entry(start).or_insert_with(fresh);
            block[within..within + now.len()].copy_from_slice(now);
            *received += now.len();
            if *received == WRITE_BLOCK {
                self.destination.write_at(start, block)?;
                self.spare = self.open.remove(&start).map(|(block, _)| block);
            }
            offset += now.len() as u64;
            bytes = later;
        }
        Ok(())
    }

    /// Only the file's last block can be left.
    fn finish(self) -> Result<()> {
        let mut left = self.open.into_iter();
        left.try_for_each(|(start, (block, received))| {
            self.destination.write_at(start, &block[..received])
        })
    }
}
