//! What an index consists of, for people and for scripts.

use serde::Serialize;

use super::Index;
use crate::alphabet::Alphabet;
use crate::format::FORMAT_VERSION;
use crate::store::TrayFile;

/// A description of an index. It serialises to what `suftray info --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The version of its files.
    pub format_version: u32,
    /// What its symbols are.
    pub alphabet: Alphabet,
    /// Rises with every change.
    pub generation: u64,
    /// The number of live records.
    pub records: u64,
    /// Their lengths, summed.
    pub symbols: u64,
    /// Removed records whose space `compact` would reclaim.
    pub removed_records: u64,
    /// The size of its tray files and its log.
    pub bytes: u64,
    /// The appends that are not in a tray file yet.
    pub log: LogInfo,
    /// The tray files, in record order.
    pub trays: Vec<TrayInfo>,
}

/// The log, removed records included.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LogInfo {
    /// The number of its records.
    pub records: u64,
    /// Their lengths, summed.
    pub symbols: u64,
    /// The most symbols that it holds.
    pub limit: u64,
    /// The branching σ-nodes of the trist that it is replayed into.
    pub branching_nodes: u64,
}

/// One tray file, removed records included.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TrayInfo {
    /// Its name within the index.
    pub file: String,
    /// The number of its records.
    pub records: u64,
    /// Their lengths, summed.
    pub symbols: u64,
    /// Its size.
    pub bytes: u64,
    /// |Σ|: 4 for dna, and otherwise the number of distinct symbols.
    pub alphabet_size: u64,
    /// τ: the least number of leaves of a σ-node.
    pub threshold: u64,
    /// The symbols that the root array takes at once.
    pub root_depth: u64,
    /// The σ-nodes at or below the root depth.
    pub sigma_nodes: u64,
    /// Those of them that have two or more σ-node children.
    pub branching_nodes: u64,
    /// The largest suffix interval that a search can meet.
    pub largest_interval: u64,
    /// Its sections, in file order.
    pub sections: Vec<SectionInfo>,
}

/// One section of a tray file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SectionInfo {
    /// Its name in the format's specification.
    pub name: String,
    /// Where it starts.
    pub offset: u64,
    /// Its size.
    pub bytes: u64,
}

impl Index {
    /// Describes the index, from its headers alone.
    pub fn info(&self) -> Info {
        let (snapshot, log) = (&self.snapshot, &self.snapshot.log);
        let manifest = &snapshot.manifest;
        let removed = snapshot.trays.iter().map(|part| part.removed.len());
        let trays = snapshot.trays.iter().zip(&manifest.trays);
        Info {
            format_version: FORMAT_VERSION,
            alphabet: manifest.alphabet,
            generation: manifest.generation,
            records: self.record_count(),
            symbols: snapshot.totals().symbols,
            removed_records: (removed.sum::<usize>() + log.removed.len()) as u64,
            bytes: snapshot.tray_bytes()
                + manifest.log.as_ref().map_or(0, |log| log.committed.bytes),
            log: LogInfo {
                records: log.content.records.len() as u64,
                symbols: log.content.symbols(),
                limit: manifest.settings.log_limit,
                branching_nodes: (self.replayed.as_ref())
                    .map_or(0, |log| log.trist.branching_nodes()),
            },
            trays: trays
                .map(|(part, entry)| describe(&entry.tray.file, &part.content))
                .collect(),
        }
    }
}

fn describe(name: &str, file: &TrayFile) -> TrayInfo {
    let shape = &file.directory.header.shape;
    let sections = file.directory.entries.iter().map(|entry| SectionInfo {
        name: entry.name(),
        offset: entry.offset.get(),
        bytes: entry.length.get(),
    });
    TrayInfo {
        file: name.to_owned(),
        records: file.record_count() as u64,
        symbols: file.symbols(),
        bytes: file.bytes(),
        alphabet_size: file.tray().records.renaming.len() as u64,
        threshold: shape.threshold.get().into(),
        root_depth: shape.root_depth.get().into(),
        sigma_nodes: shape.sigma_nodes.get().into(),
        branching_nodes: shape.branching_nodes.get().into(),
        largest_interval: shape.largest_interval.get().into(),
        sections: sections.collect(),
    }
}
