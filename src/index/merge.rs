//! Joins indexes by taking over their tray files.

use std::path::Path;

use super::budget::{NAME_BYTES, PROCESS_BYTES};
use super::names::Names;
use super::stored::Content;
use super::verify::verify_checksums;
use super::{Added, Builder, Duplicates};
use crate::error::{Error, Result, excerpt};
use crate::store::{Manifest, Removal, Snapshot, StoredPart, TrayEntry};

impl Builder {
    /// Makes the index from the records of the indexes at `parts`, in order.
    ///
    /// Their tray files are checked and then linked, or copied from another file system; only
    /// their logs are sorted. The settings are those of the first, except for those chosen here.
    /// Parts of different alphabets, or that share a name, are refused.
    pub fn merge(&self, parts: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Added> {
        // Locked first: if a part is the index being replaced, no append can slip in between.
        let mut store = self.create_store()?;
        let open = parts
            .into_iter()
            .map(|path| Snapshot::open(path.as_ref(), None));
        let parts = open.collect::<Result<Vec<_>>>()?;
        let first = (parts.first()).ok_or_else(|| Error::invalid("there is nothing to merge"))?;
        check_alphabets(first, &parts)?;
        let workshop = self.workshop(&parts);
        workshop.budget.afford(memory_for_names(&parts))?;
        verify_checksums(&parts, &self.access.observer)?;
        check_names(&parts)?;

        let settings = self.settings(store.inherit(first.manifest.settings))?;
        let mut transaction = store.begin(Manifest::new(first.manifest.alphabet, settings))?;
        for snapshot in &parts {
            for part in &snapshot.trays {
                let tray = transaction.adopt_tray(&part.content)?;
                let tombstones = part
                    .tombstones
                    .as_ref()
                    .map(|file| transaction.adopt_tray(file));
                let removed = (tombstones.transpose()?).map(|tray| Removal {
                    records: part.removed.clone(),
                    tray,
                });
                transaction.manifest.trays.push(TrayEntry { tray, removed });
            }
            if snapshot.log.live_records() > 0 {
                workshop.add_trays(&mut transaction, |sink| snapshot.log.copy_live(sink))?;
            }
        }
        // Opening the result shows that each link leads to the file that was checked.
        let added = transaction.snapshot(None)?.totals();
        transaction.commit()?;
        Ok(added)
    }
}

fn check_alphabets(first: &Snapshot, parts: &[Snapshot]) -> Result<()> {
    let alphabet = first.manifest.alphabet;
    match parts.iter().find(|part| part.manifest.alphabet != alphabet) {
        Some(other) => Err(Error::invalid(format!(
            "{} is {}, but {} is {alphabet}; only indexes of one alphabet can be merged",
            other.path.display(),
            other.manifest.alphabet,
            first.path.display(),
        ))),
        None => Ok(()),
    }
}

/// What [`check_names`] takes: its table, and the mapped pages that hold the names.
fn memory_for_names(parts: &[Snapshot]) -> u64 {
    let records: u64 = parts.iter().map(|part| part.totals().records).sum();
    let files = parts.iter().flat_map(Snapshot::tray_files);
    let mapped = files.map(|file| {
        let records = &file.tray().records;
        size_of_val(records.entries) + records.names.len()
    });
    PROCESS_BYTES + records * NAME_BYTES + mapped.sum::<usize>() as u64
}

fn check_names(parts: &[Snapshot]) -> Result<()> {
    let mut names = Names::new(Duplicates::Error, &|_| false);
    for snapshot in parts {
        let of_trays = snapshot.trays.iter().flat_map(|part| {
            part.content.read_in_bulk();
            live_names(part, snapshot)
        });
        let mut all = of_trays.chain(live_names(&snapshot.log, snapshot));
        if let Some(name) = all.find(|name| names.claim(name).is_none()) {
            let earlier = parts.iter().find(|part| part.try_find(name).is_some());
            let cause = format!(
                "it and {} both have a record named '{}'; remove one of them first",
                earlier.unwrap_or(snapshot).path.display(),
                excerpt(name),
            );
            return Err(Error::input(&snapshot.path, None, cause));
        }
        snapshot.tray_files().for_each(|file| file.release());
    }
    Ok(())
}

fn live_names<'a>(
    part: &'a StoredPart<impl Content>,
    snapshot: &Snapshot,
) -> impl Iterator<Item = &'a [u8]> {
    let alphabet = snapshot.manifest.alphabet;
    let places = (0..part.content.record_count()).filter(|&place| part.is_live(place as u32));
    places.filter_map(move |place| Some(part.content.record(place, alphabet)?.name()))
}
