//! Joins indexes by taking over their tray files.

use std::path::Path;

use super::names::Names;
use super::stored::Content;
use super::{Added, Builder, Duplicates};
use crate::error::{Error, Result, excerpt};
use crate::event::Phase;
use crate::store::{Manifest, Part, Removal, Snapshot, TrayEntry};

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
        let first =
            (parts.first()).ok_or_else(|| Error::Invalid("there is nothing to merge".into()))?;
        check_alphabets(first, &parts)?;
        self.verify_parts(&parts)?;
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
            (self.workshop()).add_trays(&mut transaction, |sink| snapshot.log.copy_live(sink))?;
        }
        // Opening the result shows that each link leads to the file that was checked.
        let added = transaction.snapshot(None)?.totals();
        transaction.commit()?;
        Ok(added)
    }

    fn verify_parts(&self, parts: &[Snapshot]) -> Result<()> {
        let (mut done, total) = (0, parts.iter().map(Snapshot::tray_bytes).sum());
        parts.iter().try_for_each(|part| {
            part.verify(|bytes| {
                done += bytes;
                (self.access.observer).progress(Phase::Verifying, done, Some(total));
            })
        })
    }
}

fn check_alphabets(first: &Snapshot, parts: &[Snapshot]) -> Result<()> {
    let alphabet = first.manifest.alphabet;
    match parts.iter().find(|part| part.manifest.alphabet != alphabet) {
        Some(other) => Err(Error::Invalid(format!(
            "{} is {}, but {} is {alphabet}; only indexes of one alphabet can be merged",
            other.path.display(),
            other.manifest.alphabet,
            first.path.display(),
        ))),
        None => Ok(()),
    }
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
            return Err(Error::Invalid(format!(
                "{} and {} both have a record named '{}'; remove one of them first",
                earlier.unwrap_or(snapshot).path.display(),
                snapshot.path.display(),
                excerpt(name),
            )));
        }
    }
    Ok(())
}

fn live_names<'a>(
    part: &'a Part<impl Content>,
    snapshot: &Snapshot,
) -> impl Iterator<Item = &'a [u8]> {
    let alphabet = snapshot.manifest.alphabet;
    let places = (0..part.content.record_count()).filter(|&place| part.is_live(place as u32));
    places.filter_map(move |place| Some(part.content.record(place, alphabet)?.name()))
}
