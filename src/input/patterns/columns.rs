//! Chooses a table's name and sequence columns.
//!
//! A header cell is trusted first and content second. Two columns that could both be the
//! sequence are never chosen between.

use std::collections::HashSet;

use super::cells::{Heading, is_number, is_pattern, resembles_sequence};
use super::rows::Row;
use crate::error::excerpt;
use crate::input::letters::Letters;

const REMEDY: &str = "choose with --columns NAME,SEQUENCE (header cells, or numbers from 1)";

pub(super) fn column_called(header: &Row, name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    header.cells().position(|cell| {
        let cell = String::from_utf8_lossy(cell).to_lowercase();
        cell == name || cell.trim_start_matches(['#', ' ']) == name
    })
}

/// The sample from its header down. Its methods fail with the cause.
pub(super) struct Body<'a> {
    pub header: Option<&'a Row>,
    pub rows: Vec<&'a Row>,
    pub letters: Letters,
}

impl Body<'_> {
    fn width(&self) -> usize {
        self.rows
            .iter()
            .chain(&self.header)
            .map(|row| row.width())
            .max()
            .unwrap_or(0)
    }

    fn heading(&self, column: usize) -> Option<Heading> {
        Heading::of(self.header?.cell(column))
    }

    fn values(&self, column: usize) -> impl Iterator<Item = &[u8]> {
        self.rows
            .iter()
            .map(move |row| row.cell(column))
            .filter(|cell| !cell.is_empty())
    }

    /// Whether the column has values, and at least half of them pass `test`.
    fn is_mostly(&self, column: usize, test: impl Fn(&[u8]) -> bool) -> bool {
        let passed = self.values(column).filter(|cell| test(cell)).count();
        passed > 0 && 2 * passed >= self.values(column).count()
    }

    fn columns_where(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.width()).filter(|&column| test(column)).collect()
    }

    /// The column that the user means by `choice`.
    pub fn column(&self, choice: &str) -> Result<usize, String> {
        let width = self.width();
        match choice.parse::<usize>() {
            Ok(number) if (1..=width).contains(&number) => Ok(number - 1),
            Ok(number) => Err(format!(
                "--columns names column {number}, but the table has columns 1 to {width}"
            )),
            Err(_) => self
                .header
                .and_then(|header| column_called(header, choice))
                .ok_or_else(|| {
                    format!("--columns names '{choice}', but the header has no such cell")
                }),
        }
    }

    pub fn sequence_column(&self) -> Result<usize, String> {
        let letters = self.letters;
        let is_headed = |column, heading| self.heading(column) == Some(heading);
        let resembles = |column| self.is_mostly(column, |cell| resembles_sequence(cell, letters));
        let parses = |column| self.is_mostly(column, |cell| is_pattern(cell, letters));
        let is_named = |column| is_headed(column, Heading::Name) || is_headed(column, Heading::Id);
        let dna = letters.is_dna();
        // From the best evidence down; the first kind that any column has decides.
        let evidence: [&dyn Fn(usize) -> bool; 8] = [
            &|column| is_headed(column, Heading::Sequence),
            &|column| !dna && is_headed(column, Heading::QualifiedSequence) && parses(column),
            &|column| is_headed(column, Heading::Thing) && parses(column) && resembles(column),
            // Names such as `A` and strands such as `R` are dna too, but short.
            &|column| {
                dna && !is_named(column)
                    && resembles(column)
                    && self.is_mostly(column, |cell| cell.len() >= 4)
            },
            &|column| !is_named(column) && parses(column),
            // What is left holds mistakes, which are best reported as such.
            &|column| !is_named(column) && resembles(column),
            &|column| is_headed(column, Heading::QualifiedSequence),
            &|column| is_headed(column, Heading::Thing),
        ];
        let found = evidence
            .iter()
            .map(|test| self.columns_where(test))
            .find(|found| !found.is_empty());
        match found.as_deref() {
            Some(&[column]) => Ok(column),
            _ if self.rows.is_empty() => Ok(0),
            Some(&[first, second, ..]) => Err(format!(
                "columns {} and {} could both be the sequence; {REMEDY}",
                self.describe(first),
                self.describe(second)
            )),
            _ => Err(format!(
                "no column of this table holds {} sequences; {REMEDY}",
                letters.alphabet()
            )),
        }
    }

    pub fn name_column(&self, sequence: usize) -> Option<usize> {
        use Heading::{Id, Name, QualifiedId, QualifiedName, Thing};
        let others =
            self.columns_where(|column| column != sequence && self.values(column).next().is_some());
        let first =
            |test: &dyn Fn(usize) -> bool| others.iter().copied().find(|&column| test(column));
        let is_text = |column| !self.is_mostly(column, is_number);
        let is_unique = |column| {
            let mut seen = HashSet::new();
            self.values(column).all(|cell| seen.insert(cell))
        };
        [Name, QualifiedName, Id, QualifiedId, Thing]
            .into_iter()
            .find_map(|heading| first(&|column| self.heading(column) == Some(heading)))
            .or_else(|| first(&|column| column < sequence && is_text(column) && is_unique(column)))
            .or_else(|| first(&|column| column < sequence && is_text(column)))
            .or_else(|| first(&|column| column < sequence))
            // Under a header that calls it something else, text on the right is a note.
            .or_else(|| first(&|column| self.header.is_none() && is_text(column)))
    }

    fn describe(&self, column: usize) -> String {
        match self.header {
            Some(header) => format!("{} ('{}')", column + 1, excerpt(header.cell(column))),
            None => (column + 1).to_string(),
        }
    }
}
