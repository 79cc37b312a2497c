//! One record of an index, wherever it is stored.

use std::fmt;
use std::ops::Range;

use crate::alphabet::Alphabet;
use crate::error::{Error, Result, excerpt};
use crate::format::{RecordEntry, Section};
use crate::store::{LogRecord, TrayFile};

/// A named sequence in an [`Index`](crate::Index).
#[derive(Clone, Copy)]
pub struct Record<'a>(pub(super) Place<'a>);

#[derive(Clone, Copy)]
pub(super) enum Place<'a> {
    Tray(&'a TrayFile, &'a RecordEntry),
    Log(&'a LogRecord, Alphabet),
}

impl<'a> Record<'a> {
    /// Its name, unique in the index. Names are bytes, as headers need not be UTF-8.
    #[inline]
    pub fn name(&self) -> &'a [u8] {
        self.header().0
    }

    /// The rest of its header line, from the blank that ends the name.
    pub fn description(&self) -> &'a [u8] {
        self.header().1
    }

    #[inline]
    fn header(&self) -> (&'a [u8], &'a [u8]) {
        match self.0 {
            Place::Tray(file, entry) => file.tray().records.header(entry),
            Place::Log(record, _) => (&record.name, &record.description),
        }
    }

    /// The number of its symbols, unmatchable ones included.
    pub fn len(&self) -> u64 {
        match self.0 {
            Place::Tray(_, entry) => entry.length.get().into(),
            Place::Log(record, alphabet) => (record.symbols.len() / alphabet.symbol_bytes()) as u64,
        }
    }

    /// Whether it has no symbols.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether it is dna that was written with U and never with T.
    pub fn is_rna(&self) -> bool {
        match self.0 {
            Place::Tray(_, entry) => entry.flags.get() & RecordEntry::RNA != 0,
            Place::Log(record, alphabet) => {
                alphabet == Alphabet::Dna
                    && has(&record.symbols, b'U')
                    && !has(&record.symbols, b'T')
            }
        }
    }

    /// Appends the symbols at `range`, counted from 0, to `out`. Case and ambiguity codes come
    /// back as they were given, except that a record with both T and U comes back with T.
    pub fn extract_into(&self, range: Range<u64>, out: &mut Vec<u8>) -> Result<()> {
        if range.start > range.end || range.end > self.len() {
            let (name, length) = (excerpt(self.name()), self.len());
            return Err(Error::invalid(format!(
                "{range:?} is not within record '{name}', of length {length}"
            )));
        }
        match self.0 {
            Place::Tray(file, entry) => {
                let tray = file.tray();
                let outside = || file.damage(Section::Records, "a record lies outside the text");
                let start = tray.records.positions(entry).ok_or_else(outside)?.start;
                let positions = start + range.start as u32..start + range.end as u32;
                let byte = |position: u32| position as usize * tray.text.width.bits() / 8;
                file.expect_run(Section::Text, byte(positions.start)..byte(positions.end));
                tray.records.extract(entry, positions, out);
            }
            Place::Log(record, alphabet) => {
                let (first, size) = (out.len(), alphabet.symbol_bytes());
                out.extend_from_slice(
                    &record.symbols[range.start as usize * size..range.end as usize * size],
                );
                if alphabet == Alphabet::Dna && has(&out[first..], b'U') && !self.is_rna() {
                    let us = out[first..]
                        .iter_mut()
                        .filter(|letter| letter.eq_ignore_ascii_case(&b'U'));
                    us.for_each(|letter| *letter -= b'U' - b'T');
                }
            }
        }
        Ok(())
    }
}

fn has(symbols: &[u8], capital: u8) -> bool {
    memchr::memchr2(capital, capital.to_ascii_lowercase(), symbols).is_some()
}

impl fmt::Debug for Record<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut record = formatter.debug_struct("Record");
        record
            .field("name", &excerpt(self.name()))
            .field("len", &self.len())
            .finish()
    }
}
