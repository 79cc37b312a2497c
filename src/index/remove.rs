//! Removal: the removed records of each part are indexed apart, and their counts subtracted.

use super::stored::Content;
use super::writer::Change;
use crate::error::Result;
use crate::store::{Removal, Settings, StoredPart};

impl Change<'_> {
    /// Removes the records at these places of these parts, the log being the last.
    pub fn remove(&mut self, mut places: Vec<(usize, u32)>) -> Result<()> {
        places.sort_unstable();
        places.dedup();
        // From the back, so that dropping a part leaves the numbers of those still to come.
        for group in places.chunk_by(|a, b| a.0 == b.0).rev() {
            let (number, places) = (group[0].0, group.iter().map(|&(_, place)| place));
            let removed = match self.before.trays.get(number) {
                Some(part) => self.tombstones(part, places)?,
                None => self.tombstones(&self.before.log, places)?,
            };
            let manifest = &mut self.transaction.manifest;
            match (removed, number < self.before.trays.len()) {
                (None, true) => drop(manifest.trays.remove(number)),
                (None, false) => manifest.log = None,
                (removed, true) => manifest.trays[number].removed = removed,
                (removed, false) => manifest.log = manifest.log.take().map(|log| log.with(removed)),
            }
        }
        Ok(())
    }

    /// Indexes all that is then removed from `part`. Gives `None` if nothing of the part is left.
    fn tombstones(
        &mut self,
        part: &StoredPart<impl Content>,
        places: impl Iterator<Item = u32>,
    ) -> Result<Option<Removal>> {
        let mut records: Vec<u32> = part.removed.iter().copied().chain(places).collect();
        records.sort_unstable();
        if records.len() == part.content.record_count() {
            return Ok(None);
        }
        // They came from one file, so they fit in one, even if the limit has been lowered since.
        let settings = Settings {
            max_tray_symbols: u32::MAX,
            ..self.transaction.manifest.settings
        };
        let is_removed = |place: u32| records.binary_search(&place).is_ok();
        let mut trays = (self.workshop).write(&mut self.transaction, &settings, |sink| {
            part.content.copy(&is_removed, sink)
        })?;
        let tray = trays.pop().expect("a record makes a tray");
        Ok(Some(Removal { records, tray }))
    }
}
