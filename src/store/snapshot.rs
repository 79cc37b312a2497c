//! One generation of an index, opened without a lock.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::fs::is_missing;
use super::manifest::LogEntry;
use super::names::{LOCK, MANIFEST, is_vacant};
use super::{Log, Manifest, Removal, Settings, TrayEntry, TrayFile, TrayRef};
use crate::error::{Error, Result};

/// A tray file or the log, with what has been removed from it.
#[derive(Clone, Debug, Default)]
pub(crate) struct StoredPart<Content> {
    pub content: Content,
    /// The places of the removed records, ascending, and the tray that indexes just them.
    pub removed: Vec<u32>,
    pub tombstones: Option<Arc<TrayFile>>,
}

#[derive(Debug)]
pub(crate) struct Snapshot {
    pub path: PathBuf,
    pub manifest: Manifest,
    pub trays: Vec<StoredPart<Arc<TrayFile>>>,
    pub log: StoredPart<Log>,
    /// The log is the earlier snapshot's, perhaps with more at its end, and so is its trist's τ.
    pub continues_log: bool,
}

impl Snapshot {
    /// Opens an index directory or a lone tray file. What `earlier` has read is not read again.
    pub fn open(path: &Path, earlier: Option<&Self>) -> Result<Self> {
        let metadata = std::fs::metadata(path).map_err(Error::io("open the index", path))?;
        if metadata.is_file() && metadata.len() > 0 {
            return Self::of_lone_tray(path);
        }
        if !metadata.is_dir() {
            return Err(Error::NotAnIndex {
                path: path.to_owned(),
                cause: "it is empty, a pipe or a device; make an index with `suftray build`".into(),
            });
        }
        let mut manifest = read_manifest(path)?;
        loop {
            let error = match Self::load(path, manifest.clone(), earlier) {
                Ok(snapshot) => return Ok(snapshot),
                Err(error) => error,
            };
            // A writer may have replaced a file between our reading of the manifest and of it.
            if std::mem::replace(&mut manifest, read_manifest(path)?) == manifest {
                return Err(match error {
                    Error::Io { ref path, .. } if is_missing(&error) => Error::damaged(
                        path,
                        "the index",
                        "the manifest names this file, but it is missing",
                    ),
                    other => other,
                });
            }
        }
    }

    /// Whether nothing has been committed since. This reads a manifest or a header alone.
    pub fn is_current(&self) -> bool {
        let now = match self.path.is_file() {
            true => Self::of_lone_tray(&self.path).map(|lone| lone.manifest),
            false => Manifest::read(&self.path),
        };
        now.is_ok_and(|manifest| manifest == self.manifest)
    }

    fn of_lone_tray(path: &Path) -> Result<Self> {
        let file = TrayFile::open(path)?;
        let shape = file.directory.header.shape;
        let settings = Settings {
            threshold: shape.threshold.get(),
            ..Settings::default()
        };
        let mut manifest = Manifest::new(file.tray().records.alphabet, settings);
        let tray = TrayRef {
            file: path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            header_crc: file.directory.header.header_crc.get(),
        };
        manifest.trays.push(TrayEntry {
            tray,
            removed: None,
        });
        let part = StoredPart {
            content: Arc::new(file),
            removed: Vec::new(),
            tombstones: None,
        };
        Ok(Self {
            path: path.to_owned(),
            manifest,
            trays: vec![part],
            log: StoredPart::default(),
            continues_log: false,
        })
    }

    /// Opens the files that `manifest` names.
    pub(super) fn load(path: &Path, manifest: Manifest, earlier: Option<&Self>) -> Result<Self> {
        let loader = Loader {
            path,
            manifest: &manifest,
            open: earlier
                .iter()
                .flat_map(|e| e.tray_files())
                .map(|file| (&*file.path, file))
                .collect(),
        };
        let open_part = |entry: &TrayEntry| {
            let file = loader.tray(&entry.tray)?;
            loader.part(file.record_count(), file, &entry.removed)
        };
        let trays = manifest
            .trays
            .iter()
            .map(open_part)
            .collect::<Result<_>>()?;
        let (log, continues_log) = match &manifest.log {
            Some(entry) => {
                let (log, continues) = loader.log(entry, earlier)?;
                let threshold = earlier.map(|earlier| earlier.manifest.settings.threshold);
                (
                    loader.part(log.records.len(), log, &entry.removed)?,
                    continues && threshold == Some(manifest.settings.threshold),
                )
            }
            None => Default::default(),
        };
        Ok(Self {
            path: path.to_owned(),
            manifest,
            trays,
            log,
            continues_log,
        })
    }

    /// Every tray file, those of removed records too.
    pub fn tray_files(&self) -> impl Iterator<Item = &Arc<TrayFile>> {
        let of_trays = self
            .trays
            .iter()
            .flat_map(|part| [&part.content].into_iter().chain(&part.tombstones));
        of_trays.chain(&self.log.tombstones)
    }

    pub fn tray_bytes(&self) -> u64 {
        self.tray_files().map(|file| file.bytes()).sum()
    }
}

pub(super) fn read_manifest(path: &Path) -> Result<Manifest> {
    Manifest::read(path).map_err(|error| match is_missing(&error) {
        true if path.join(LOCK).exists() && !is_vacant(path).unwrap_or(false) => {
            Error::damaged(&path.join(MANIFEST), "the index", "its manifest is missing")
        }
        true => Error::NotAnIndex {
            path: path.to_owned(),
            cause: format!("it holds no {MANIFEST}; make an index with `suftray build`"),
        },
        false => error,
    })
}

struct Loader<'a> {
    path: &'a Path,
    manifest: &'a Manifest,
    open: HashMap<&'a Path, &'a Arc<TrayFile>>,
}

impl Loader<'_> {
    fn tray(&self, wanted: &TrayRef) -> Result<Arc<TrayFile>> {
        let path = self.path.join(&wanted.file);
        let is_wanted = |file: &TrayFile| {
            file.directory.header.header_crc == wanted.header_crc
                && file.tray().records.alphabet == self.manifest.alphabet
        };
        if let Some(file) = self.open.get(&*path).filter(|file| is_wanted(file)) {
            return Ok(Arc::clone(file));
        }
        let file = Some(TrayFile::open(&path)?).filter(is_wanted);
        file.map(Arc::new).ok_or_else(|| {
            Error::damaged(
                &path,
                "the index",
                "this is not the file that the manifest names",
            )
        })
    }

    /// The log, and whether it was read on from the earlier one.
    fn log(&self, entry: &LogEntry, earlier: Option<&Snapshot>) -> Result<(Log, bool)> {
        let read = |mut log: Log| {
            log.read_to(
                &self.path.join(&entry.file),
                entry.committed,
                self.manifest.alphabet,
            )?;
            Ok(log)
        };
        let same_name = earlier.filter(|e| {
            e.manifest
                .log
                .as_ref()
                .is_some_and(|log| log.file == entry.file)
        });
        // The checksums tell if the index was deleted and made anew, with another log of this name.
        match same_name.map(|earlier| read(earlier.log.content.clone())) {
            Some(Ok(log)) => Ok((log, true)),
            _ => Ok((read(Log::default())?, false)),
        }
    }

    fn part<Content>(
        &self,
        records: usize,
        content: Content,
        removal: &Option<Removal>,
    ) -> Result<StoredPart<Content>> {
        let removed = removal
            .as_ref()
            .map_or(Vec::new(), |removal| removal.records.clone());
        let tombstones = removal
            .as_ref()
            .map(|removal| self.tray(&removal.tray))
            .transpose()?;
        let is_sound = removed.is_sorted_by(|a, b| a < b)
            && removed.last().is_none_or(|&last| (last as usize) < records)
            && tombstones
                .as_ref()
                .is_none_or(|file| file.record_count() == removed.len());
        if !is_sound {
            let cause = "its list of removed records does not fit the files";
            return Err(Error::damaged(
                &self.path.join(MANIFEST),
                "the manifest",
                cause,
            ));
        }
        Ok(StoredPart {
            content,
            removed,
            tombstones,
        })
    }
}
