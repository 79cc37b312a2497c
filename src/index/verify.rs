//! Checks an index: its checksums, and on request that every section follows from the records.

use super::Index;
use super::maker::{RecordSink, Workshop};
use super::stored::Content;
use crate::error::{Error, Result};
use crate::event::{Event, Observer, Phase};
use crate::format::{Section, SectionSink};
use crate::store::{Disk, ScratchIn, Settings, Snapshot, StoredPart, TrayFile};

/// A check of one [`Index`], with its options. The manifest and the log were checked on opening.
#[derive(Debug)]
#[must_use]
pub struct Verifier<'a> {
    index: &'a Index,
    is_deep: bool,
    memory: Option<u64>,
    threads: usize,
    observer: Observer,
}

impl Index {
    /// Checks every checksum. An [`Error::Damaged`] names the file and the section.
    pub fn verify(&self) -> Result<()> {
        self.verifier().run()
    }

    /// A check with options.
    pub fn verifier(&self) -> Verifier<'_> {
        Verifier {
            index: self,
            is_deep: false,
            memory: None,
            threads: 0,
            observer: Observer::default(),
        }
    }
}

impl Verifier<'_> {
    /// Also proves that the derived sections belong to the text, by deriving them again and
    /// comparing every byte. That takes as long as a build, and writes nothing to the index.
    pub fn deep(mut self, is_deep: bool) -> Self {
        self.is_deep = is_deep;
        self
    }

    /// The memory budget of a deep check, as for [`Builder::memory`](crate::Builder::memory).
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// The most threads of a deep check. The default, 0, means every core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Sends progress to `callback`.
    pub fn on_event(mut self, callback: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        self.observer = Observer::new(callback);
        self
    }

    /// Runs the check, up to the first damage.
    pub fn run(&self) -> Result<()> {
        let snapshot = &self.index.snapshot;
        verify_checksums(std::slice::from_ref(snapshot), &self.observer)?;
        if self.is_deep {
            for part in &snapshot.trays {
                self.derive(&part.content, |sink| part.content.copy(&|_| true, sink))?;
                self.derive_tombstones(part)?;
            }
            self.derive_tombstones(&snapshot.log)?;
        }
        Ok(())
    }

    fn derive_tombstones(&self, part: &StoredPart<impl Content>) -> Result<()> {
        let feed =
            |sink: &mut dyn RecordSink| part.content.copy(&|place| !part.is_live(place), sink);
        part.tombstones
            .as_ref()
            .map_or(Ok(()), |file| self.derive(file, feed))
    }

    /// Checks that `file` is the tray of the records that `feed` gives.
    fn derive(
        &self,
        file: &TrayFile,
        feed: impl FnOnce(&mut dyn RecordSink) -> Result<()>,
    ) -> Result<()> {
        let stored = file.directory.header.shape;
        let settings = Settings {
            threshold: stored.threshold.get(),
            root_depth: stored.root_depth.get(),
            ..Settings::default()
        };
        let workshop = Workshop::new(self.memory, self.threads, &self.observer);
        let mut derived = None;
        let mut comparison = Comparison {
            file,
            compared: [0; Section::COUNT],
            buffer: Vec::new(),
        };
        // A reader may not be able to write to the index.
        let scratch = ScratchIn(&Disk, std::env::temp_dir());
        workshop.make(
            self.index.alphabet(),
            &settings,
            feed,
            &mut |blueprint, plan| {
                derived = Some(blueprint.write(plan, &mut comparison, &scratch, &self.observer)?);
                Ok(())
            },
        )?;
        comparison.finish()?;
        if derived != Some(stored) {
            return Err(Error::damaged(
                &file.path,
                "the header",
                "its counts are not those of the text",
            ));
        }
        Ok(())
    }
}

pub(super) fn verify_checksums(indexes: &[Snapshot], observer: &Observer) -> Result<()> {
    let (mut done, total) = (0, indexes.iter().map(Snapshot::tray_bytes).sum());
    let mut advance = |bytes| {
        done += bytes;
        observer.progress(Phase::Verifying, done, Some(total));
    };
    let mut files = indexes.iter().flat_map(Snapshot::tray_files);
    files.try_for_each(|file| file.verify(|_| true, &mut advance))
}

/// Compares sections with a file's as they are produced.
struct Comparison<'a> {
    file: &'a TrayFile,
    compared: [usize; Section::COUNT],
    buffer: Vec<u8>,
}

impl Comparison<'_> {
    fn mismatch(&self, section: Section, offset: usize) -> Error {
        let byte = self.file.directory.span(section).start + offset;
        self.file.damage(
            section,
            format!("byte {byte} does not follow from the records, though its checksum is right"),
        )
    }

    fn finish(&self) -> Result<()> {
        let is_longer = |section: &Section| {
            *section != Section::Checksums
                && self.compared[*section as usize] < self.file.directory.span(*section).len()
        };
        let longer = Section::ALL.into_iter().find(is_longer);
        longer.map_or(Ok(()), |section| {
            Err(self.mismatch(section, self.compared[section as usize]))
        })
    }
}

impl SectionSink for Comparison<'_> {
    fn append(&mut self, section: Section, bytes: &[u8]) -> Result<()> {
        let span = self.file.directory.span(section);
        for expected in bytes.chunks(1 << 18) {
            let offset = self.compared[section as usize];
            self.buffer
                .resize(expected.len().min(span.len() - offset), 0);
            self.file.read(span.start + offset, &mut self.buffer)?;
            if self.buffer != expected {
                let same = self
                    .buffer
                    .iter()
                    .zip(expected)
                    .take_while(|(a, b)| a == b)
                    .count();
                return Err(self.mismatch(section, offset + same));
            }
            self.compared[section as usize] += expected.len();
        }
        Ok(())
    }
}
