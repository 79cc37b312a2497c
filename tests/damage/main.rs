//! No index file is trusted: damage is found, placed, and never a crash.

#[path = "../common/mod.rs"]
mod common;
mod forged;
#[cfg(feature = "cli")]
mod messages;
mod sweeps;

use std::fs::{self, File};
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use common::samples::Sample;
use suftray::{Error, Index, Result};

/// A sample's index, whose tray file is there to be altered.
struct Subject {
    directory: tempfile::TempDir,
    tray: PathBuf,
    original: Vec<u8>,
    sections: Vec<(String, Range<usize>)>,
    patterns: Vec<Vec<u8>>,
}

impl Subject {
    fn new(sample: &Sample) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let tray = sample.build(&directory.path().join("i"));
        let info = Index::open(&tray).unwrap().info();
        let sections = info.trays[0].sections.iter().map(|section| {
            let start = section.offset as usize;
            (section.name.clone(), start..start + section.bytes as usize)
        });
        Self {
            directory,
            original: fs::read(&tray).unwrap(),
            tray,
            sections: sections.collect(),
            patterns: sample.patterns(),
        }
    }

    fn index(&self) -> &Path {
        self.tray.parent().unwrap()
    }

    fn section(&self, name: &str) -> Range<usize> {
        let found = self.sections.iter().find(|(known, _)| known == name);
        found.expect(name).1.clone()
    }

    /// Opens the tray file alone, with this content and repaired checksums.
    fn forge(&self, mut content: Vec<u8>) -> Result<Index> {
        common::seal::tray(&mut content);
        let file = writable(&self.tray);
        file.set_len(content.len() as u64).unwrap();
        file.write_all_at(&content, 0).unwrap();
        Index::open(&self.tray)
    }

    /// The same, for the original with the bits of `mask` flipped in one byte.
    fn forge_byte(&self, offset: usize, mask: u8) -> Result<Index> {
        let mut content = self.original.clone();
        content[offset] ^= mask;
        self.forge(content)
    }
}

fn writable(path: &Path) -> File {
    File::options().write(true).open(path).unwrap()
}

/// The file and the part of it that an outcome blames.
#[track_caller]
fn blamed<T>(outcome: Result<T>) -> (PathBuf, String) {
    match outcome.err().expect("the damage went unnoticed") {
        Error::Damaged { path, section, .. } => (path, section),
        Error::NewerFormat { path, found, .. } if found.contains("header is damaged") => {
            (path, "the header".into())
        }
        other => panic!("not reported as damage: {other}"),
    }
}
