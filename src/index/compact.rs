//! Compaction: fresh tray files from the stored text alone.

use std::path::Path;
use std::thread;

use super::stored::is_source;
use super::writer::Change;
use super::{Added, Builder};
use crate::error::{Error, Result};
use crate::format::U32;
use crate::store::{Manifest, Snapshot, TrayFile};

impl Builder {
    /// Makes the index from the live records of the index at `source`, which is only read. It
    /// keeps that index's settings, except for those chosen here.
    pub fn compact_from(&self, source: impl AsRef<Path>) -> Result<Added> {
        // Locked first: if the source is the index being replaced, no append can slip in between.
        let mut store = self.create_store()?;
        let before = Snapshot::open(source.as_ref(), None)?;
        let settings = self.settings(store.inherit(before.manifest.settings))?;
        let mut change = Change {
            transaction: store.begin(Manifest::new(before.manifest.alphabet, settings))?,
            before: &before,
            workshop: self.workshop([&before]),
        };
        let damage = change.rebuild()?;
        let added = change.commit()?.totals();
        self.report_mended(&damage);
        Ok(added)
    }

    /// To be called after the commit, since nothing is mended before it.
    pub(super) fn report_mended(&self, damage: &[String]) {
        for what in damage {
            self.access.observer.warn(&format!(
                "{what}; it is mended in {}, rebuilt from the stored text",
                self.path.display()
            ));
        }
    }
}

impl Change<'_> {
    /// Gives the damage that the new files are free of.
    pub fn rebuild(&mut self) -> Result<Vec<String>> {
        let before = self.before;
        let manifest = &mut self.transaction.manifest;
        (manifest.trays, manifest.log) = (Vec::new(), None);
        self.transaction.require_room(least_bytes(before))?;
        // Every file is checked before the first is sorted, so that a refusal comes early.
        (before.trays.iter()).try_for_each(|part| part.content.verify(is_source, |_| {}))?;
        thread::scope(|scope| {
            // This mostly waits for the disk, so it runs beside the sort.
            let survey = thread::Builder::new().spawn_scoped(scope, || derived_damage(before));
            self.workshop.add_trays(&mut self.transaction, |sink| {
                (before.trays.iter()).try_for_each(|part| part.copy_live(sink))?;
                before.log.copy_live(sink)
            })?;
            let surveyed = survey.ok().and_then(|survey| survey.join().ok());
            Ok(surveyed.unwrap_or_else(|| derived_damage(before)))
        })
    }
}

/// The suffix array entries and LCP bytes of the live records in tray files.
fn least_bytes(snapshot: &Snapshot) -> u64 {
    let suffixes = |file: &TrayFile| file.tray().suffix_array.len() as u64;
    let live = snapshot.trays.iter().map(|part| {
        suffixes(&part.content).saturating_sub(part.tombstones.as_deref().map_or(0, suffixes))
    });
    live.sum::<u64>() * (size_of::<U32>() as u64 + 1)
}

/// What to say of each file whose checksums fail, given that the records are intact.
fn derived_damage(snapshot: &Snapshot) -> Vec<String> {
    let failures = snapshot
        .tray_files()
        .filter_map(|file| file.verify(|_| true, |_| {}).err());
    let describe = |failure| match failure {
        Error::Damaged { path, section, .. } => {
            format!("{}: {section} was damaged", path.display())
        }
        other => other.to_string(),
    };
    failures.map(describe).collect()
}
