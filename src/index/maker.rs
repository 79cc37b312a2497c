//! Turns a stream of records into trays, each within the size limit and the memory budget.

use super::budget::{Budget, memory_needed};
use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};
use crate::event::Observer;
use crate::format::{FileWriter, Section};
use crate::pipeline::thread_count;
use crate::sort::Plan;
use crate::store::{Settings, Transaction, TrayEntry, TrayRef};
use crate::text::{Census, OwnedText, TextBuilder};
use crate::tray::build::Blueprint;

/// A tray's records are numbered in 32 bits.
const MOST_RECORDS: u64 = 1 << 31;
/// The budget is checked whenever about this many bytes have come in.
const CHECK_EVERY: usize = 256 << 10;

/// Takes records one after another.
pub(crate) trait RecordSink {
    fn begin(&mut self, name: &[u8], description: &[u8]) -> Result<()>;
    /// Adds whole symbols to the latest record.
    fn extend(&mut self, symbols: &[u8]) -> Result<()>;
    /// Counts memory that the caller is about to take, and keep, against the budget. After `false`
    /// it must not take it: the records are then only being measured.
    fn charge(&mut self, bytes: u64) -> bool;
}

/// What building has to work with.
#[derive(Clone, Debug)]
pub(super) struct Workshop {
    pub budget: Budget,
    pub threads: usize,
    pub observer: Observer,
}

impl Workshop {
    pub fn new(memory: Option<u64>, threads: usize, observer: &Observer) -> Self {
        Self {
            budget: Budget::new(memory),
            threads: thread_count(threads),
            observer: observer.clone(),
        }
    }

    /// Calls `take` for each tray of the records that `feed` gives.
    pub fn make(
        &self,
        alphabet: Alphabet,
        settings: &Settings,
        feed: impl FnOnce(&mut dyn RecordSink) -> Result<()>,
        take: &mut dyn FnMut(&Blueprint<'_>, &Plan) -> Result<()>,
    ) -> Result<()> {
        let mut maker = Maker {
            workshop: self,
            alphabet,
            settings,
            take,
            text: TextBuilder::new(alphabet),
            name: Vec::new(),
            record_symbols: 0,
            charged: 0,
            largest_token: 0,
            unchecked_bytes: 0,
            refused: None,
        };
        feed(&mut maker)?;
        maker.finish()
    }

    /// Writes the records that `feed` gives as tray files of `transaction`.
    pub fn write(
        &self,
        transaction: &mut Transaction<'_>,
        settings: &Settings,
        feed: impl FnOnce(&mut dyn RecordSink) -> Result<()>,
    ) -> Result<Vec<TrayRef>> {
        let mut trays = Vec::new();
        self.make(
            transaction.manifest.alphabet,
            settings,
            feed,
            &mut |blueprint, plan| {
                let known = Section::ALL
                    .into_iter()
                    .filter_map(|section| blueprint.section_bytes(section));
                transaction.require_room(known.sum())?;
                trays.push(transaction.write_tray(|file, scratch| {
                    let mut writer =
                        FileWriter::new(file, scratch, |section| blueprint.section_bytes(section));
                    let shape = blueprint.write(plan, &mut writer, scratch, &self.observer)?;
                    writer.finish(shape)
                })?);
                Ok(())
            },
        )?;
        Ok(trays)
    }

    /// Adds the records that `feed` gives to the end of the index, as tray files.
    pub fn add_trays(
        &self,
        transaction: &mut Transaction<'_>,
        feed: impl FnOnce(&mut dyn RecordSink) -> Result<()>,
    ) -> Result<()> {
        let settings = transaction.manifest.settings;
        let trays = self.write(transaction, &settings, feed)?;
        transaction
            .manifest
            .trays
            .extend(trays.into_iter().map(|tray| TrayEntry {
                tray,
                removed: None,
            }));
        Ok(())
    }
}

/// The error for a record that no tray file can hold.
pub(super) fn too_long(name: &[u8], settings: &Settings) -> String {
    format!(
        "record '{}' is longer than the {} symbols that one tray file holds (--max-tray-symbols); split it",
        excerpt(name),
        settings.max_tray_symbols
    )
}

struct Maker<'a> {
    workshop: &'a Workshop,
    alphabet: Alphabet,
    settings: &'a Settings,
    take: &'a mut dyn FnMut(&Blueprint<'_>, &Plan) -> Result<()>,
    text: TextBuilder,
    name: Vec<u8>,
    record_symbols: u64,
    charged: u64,
    /// With `u32`, this bounds the number of distinct symbols.
    largest_token: u32,
    unchecked_bytes: usize,
    /// Once the budget is known to be too small, the rest of the input is only counted, so that
    /// the refusal can say how much is needed.
    refused: Option<Census>,
}

impl RecordSink for Maker<'_> {
    fn begin(&mut self, name: &[u8], description: &[u8]) -> Result<()> {
        self.text.begin_record(name, description);
        name.clone_into(&mut self.name);
        self.record_symbols = 0;
        if self.text.census().records > MOST_RECORDS {
            self.start_next_tray()?;
        }
        self.account(64 + name.len() + description.len());
        Ok(())
    }

    fn extend(&mut self, symbols: &[u8]) -> Result<()> {
        let most = u64::from(self.settings.max_tray_symbols);
        for chunk in symbols.chunks(CHECK_EVERY) {
            let count = (chunk.len() / self.alphabet.symbol_bytes()) as u64;
            self.record_symbols += count;
            if self.record_symbols > most {
                return Err(Error::invalid(too_long(&self.name, self.settings)));
            }
            if self.text.census().symbols + count > most {
                self.start_next_tray()?;
            }
            if self.alphabet == Alphabet::U32 {
                let tokens = chunk.as_chunks().0.iter().map(|&t| u32::from_le_bytes(t));
                self.largest_token = tokens.fold(self.largest_token, u32::max);
            }
            self.text.extend(chunk);
            self.account(chunk.len());
        }
        Ok(())
    }

    fn charge(&mut self, bytes: u64) -> bool {
        self.charged += bytes;
        self.account(bytes as usize);
        self.refused.is_none()
    }
}

impl Maker<'_> {
    fn needed(&self, census: &Census, alphabet_size: u64) -> u64 {
        memory_needed(self.alphabet, census, alphabet_size) + self.charged
    }

    /// The distinct symbols to reckon with before they are counted. Tokens may turn out more.
    fn likely_alphabet_size(&self) -> u64 {
        match self.alphabet {
            Alphabet::Dna => 4,
            Alphabet::Protein => 25,
            Alphabet::Bytes => 1 << 8,
            Alphabet::U16 | Alphabet::U32 => 1 << 16,
        }
    }

    fn account(&mut self, bytes: usize) {
        self.unchecked_bytes += bytes;
        if self.unchecked_bytes >= CHECK_EVERY {
            self.check_budget();
        }
    }

    fn check_budget(&mut self) {
        self.unchecked_bytes = 0;
        let census = self.text.census();
        let needed = self.needed(&census, self.likely_alphabet_size());
        if self.refused.is_some() || self.workshop.budget.afford(needed).is_err() {
            self.refused.get_or_insert_default().add(census);
            self.text = TextBuilder::new(self.alphabet);
        }
    }

    /// Builds a tray of the finished records, and goes on with the unfinished one.
    fn start_next_tray(&mut self) -> Result<()> {
        self.check_budget();
        let rest = self.text.split_off_last_record();
        let finished = std::mem::replace(&mut self.text, rest);
        self.build(finished)
    }

    fn finish(mut self) -> Result<()> {
        self.check_budget();
        if let Some(mut census) = self.refused {
            census.symbols = census.symbols.min(self.settings.max_tray_symbols.into());
            // The amount named must suffice however many tokens turn out to be distinct.
            let most_tokens = census.symbols.min(u64::from(self.largest_token) + 1);
            let needed = self.needed(&census, self.likely_alphabet_size().max(most_tokens));
            return Err(self.workshop.budget.refusal(needed));
        }
        let text = std::mem::replace(&mut self.text, TextBuilder::new(self.alphabet));
        self.build(text)
    }

    fn build(&mut self, text: TextBuilder) -> Result<()> {
        let census = text.census();
        if census.records == 0 {
            return Ok(());
        }
        let budget = &self.workshop.budget;
        let carried = self.text.bytes();
        let afford = |distinct: usize, uncounted: u64| {
            let need = |size: u64| self.needed(&census, size) + carried;
            match self.alphabet == Alphabet::U32 && budget.afford(need(distinct as u64)).is_err() {
                true => budget.afford(need(distinct as u64 + uncounted)),
                false => Ok(()),
            }
        };
        let text = OwnedText::new(text, afford)?;
        let blueprint = Blueprint::new(&text, self.settings.tray());
        let held = carried + self.charged;
        (self.take)(
            &blueprint,
            &budget.plan(&text, &blueprint, held, self.workshop.threads),
        )
    }
}
