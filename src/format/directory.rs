//! Finds the sections of a tray file, and checks its checksums.

use std::ops::Range;
use std::path::Path;

use zerocopy::{FromBytes, Immutable, Unaligned};

use super::{CHECKSUM_BLOCK, FORMAT_VERSION, Header, Section, SectionEntry, TRAY_MAGIC, U32};
use crate::error::{Error, RESTORE, Result};

/// Far more than any release will write; it keeps `open` at a few pages.
const MOST_SECTIONS: usize = 1024;
const MEND: &str = "`suftray compact` rebuilds this section from the stored text";

/// A tray file's header and section table, checked.
#[derive(Clone, Debug)]
pub(crate) struct Directory {
    pub header: Header,
    pub entries: Vec<SectionEntry>,
    known: [Range<usize>; Section::COUNT],
}

impl Directory {
    /// Reads the directory from the `start` of a file that is `file_bytes` long.
    pub fn parse(path: &Path, start: &[u8], file_bytes: u64) -> Result<Self> {
        let header = parse_header(path, start, file_bytes)?;
        let damaged = |cause: &str| Error::damaged(path, "the section table", cause);
        let count = header.section_count.get() as usize;
        let table = (start.get(size_of::<Header>()..))
            .filter(|_| count <= MOST_SECTIONS)
            .and_then(|rest| rest.get(..count * size_of::<SectionEntry>()))
            .filter(|table| crc32fast::hash(table) == header.table_crc.get())
            .ok_or_else(|| damaged("its checksum does not match"))?;
        let entries = elements::<SectionEntry>(table).to_vec();

        let mut known = [const { None }; Section::COUNT];
        let mut previous_end = (size_of::<Header>() + table.len()) as u64;
        for entry in &entries {
            previous_end = (entry.offset.get().checked_add(entry.length.get()))
                .filter(|end| entry.offset.get() >= previous_end && *end <= file_bytes)
                .ok_or_else(|| damaged("sections overlap or pass the end of the file"))?;
            match entry.section() {
                Some(section) if known[section as usize].replace(span(entry)).is_some() => {
                    return Err(damaged("a section is listed twice"));
                }
                None if entry.flags.get() & SectionEntry::REQUIRED != 0 => {
                    return Err(Error::NewerFormat {
                        path: path.to_owned(),
                        found: format!(
                            "it has version {} of section {}",
                            entry.version, entry.kind
                        ),
                    });
                }
                _ => {}
            }
        }
        if let Some(missing) = Section::ALL.iter().find(|s| known[**s as usize].is_none()) {
            return Err(damaged(&format!("section {} is missing", missing.name())));
        }
        Ok(Self {
            header,
            entries,
            known: known.map(Option::unwrap_or_default),
        })
    }

    pub fn span(&self, section: Section) -> Range<usize> {
        self.known[section as usize].clone()
    }

    /// A section of `file` as a slice of its elements.
    pub fn view<'a, T>(&self, file: &'a [u8], section: Section) -> &'a [T]
    where
        T: FromBytes + Immutable + Unaligned,
    {
        elements(file.get(self.span(section)).unwrap_or_default())
    }

    /// The error for damage in a section, with the remedy that its kind allows.
    pub fn damage(path: &Path, section: Section, cause: impl Into<String>) -> Error {
        Error::Damaged {
            path: path.to_owned(),
            section: format!("section {}", section.name()),
            cause: cause.into(),
            remedy: if section.is_source() { RESTORE } else { MEND },
        }
    }

    /// Checks the sections that `wanted` picks, and the padding before each. Source sections come
    /// first in a file, so their damage is what is reported if there is any.
    ///
    /// `read` fills a buffer from an offset of the file.
    pub fn verify(
        &self,
        path: &Path,
        wanted: impl Fn(&SectionEntry) -> bool,
        mut read: impl FnMut(usize, &mut [u8]) -> Result<()>,
    ) -> Result<()> {
        let mut buffer = vec![0; CHECKSUM_BLOCK.min(self.header.file_bytes.get() as usize)];
        let mut previous_end = size_of::<Header>() + size_of_val(&self.entries[..]);
        let mut blocks_before = 0;
        for entry in &self.entries {
            let span = span(entry);
            let gap = std::mem::replace(&mut previous_end, span.end)..span.start;
            let first_block = blocks_before;
            blocks_before += span.len().div_ceil(CHECKSUM_BLOCK);
            if !wanted(entry) {
                continue;
            }
            let damage = |cause: String| match entry.section() {
                Some(section) => Self::damage(path, section, cause),
                None => Error::damaged(path, &format!("section {}", entry.name()), cause),
            };
            for block in blocks(gap) {
                read(block.start, &mut buffer[..block.len()])?;
                if buffer[..block.len()].iter().any(|byte| *byte != 0) {
                    return Err(damage("the padding before it is not zero".into()));
                }
            }
            let mut whole = crc32fast::Hasher::new();
            let mut found = Vec::new();
            for block in blocks(span.clone()) {
                read(block.start, &mut buffer[..block.len()])?;
                let mut hasher = crc32fast::Hasher::new();
                hasher.update(&buffer[..block.len()]);
                whole.combine(&hasher);
                found.push((block, hasher.finalize()));
            }
            if whole.finalize() != entry.crc.get() {
                let bytes = self
                    .first_bad_block(first_block, found, &mut read)
                    .unwrap_or(span);
                let cause = format!("bytes {}..{} fail their checksum", bytes.start, bytes.end);
                return Err(damage(cause));
            }
        }
        if previous_end as u64 != self.header.file_bytes.get() {
            return Err(Error::damaged(
                path,
                "the section table",
                "it ends before the file",
            ));
        }
        Ok(())
    }

    fn first_bad_block(
        &self,
        first_block: usize,
        found: Vec<(Range<usize>, u32)>,
        read: &mut impl FnMut(usize, &mut [u8]) -> Result<()>,
    ) -> Option<Range<usize>> {
        let table = self.span(Section::Checksums);
        let mut stored = vec![0; found.len() * size_of::<U32>()];
        let start = table.start + first_block * size_of::<U32>();
        (start + stored.len() <= table.end).then_some(())?;
        read(start, &mut stored).ok()?;
        let mut pairs = found.into_iter().zip(elements::<U32>(&stored));
        Some(pairs.find(|((_, crc), stored)| *crc != stored.get())?.0.0)
    }
}

fn parse_header(path: &Path, start: &[u8], file_bytes: u64) -> Result<Header> {
    let magic_bytes = start.len().min(TRAY_MAGIC.len());
    let header = Header::read_from_prefix(start)
        .ok()
        .map(|(header, _)| header);
    // The checksum tells a tray file whose magic is damaged from a file of another kind.
    let was_a_tray = |header: Header| {
        let magic = TRAY_MAGIC;
        Header { magic, ..header }.checksum() == header.header_crc.get()
    };
    if start[..magic_bytes] != TRAY_MAGIC[..magic_bytes] && !header.is_some_and(was_a_tray) {
        return Err(Error::NotAnIndex {
            path: path.to_owned(),
            cause: "its header is not that of a tray file; make an index with `suftray build`"
                .into(),
        });
    }
    let Some(header) = header else {
        return Err(Error::damaged(path, "the header", "the file is cut short"));
    };
    let is_intact = header.checksum() == header.header_crc.get();
    if header.version.get() > FORMAT_VERSION {
        return Err(Error::newer_version(path, header.version.get(), is_intact));
    }
    if !is_intact || header.version.get() == 0 {
        return Err(Error::damaged(
            path,
            "the header",
            "its checksum does not match",
        ));
    }
    let expected = header.file_bytes.get();
    if file_bytes != expected {
        let what = if file_bytes < expected {
            "cut short"
        } else {
            "too long"
        };
        let cause = format!("it is {what}: {file_bytes} bytes instead of {expected}");
        return Err(Error::damaged(path, "the file", cause));
    }
    Ok(header)
}

fn span(entry: &SectionEntry) -> Range<usize> {
    let start = entry.offset.get() as usize;
    start..start + entry.length.get() as usize
}

fn blocks(span: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let end = span.end;
    (span.step_by(CHECKSUM_BLOCK)).map(move |start| start..end.min(start + CHECKSUM_BLOCK))
}

/// As many whole elements as `bytes` holds.
fn elements<T: FromBytes + Immutable + Unaligned>(bytes: &[u8]) -> &[T] {
    <[T]>::ref_from_prefix(bytes).map_or(&[], |(elements, _)| elements)
}
