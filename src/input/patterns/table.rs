//! Streams the patterns of a table whose layout is known.

use super::layout::Layout;
use super::notation::Notation;
use super::rows::Row;
use super::{PatternBatch, about_pattern};
use crate::error::Result;
use crate::event::Observer;
use crate::input::letters::Letters;
use crate::input::scanner::Scanner;

pub(super) struct Table {
    scanner: Scanner,
    layout: Layout,
    notation: Notation,
    observer: Observer,
    row: Row,
    /// Rows with text but no sequence, such as a plate's title: the first line, and how many.
    without_sequence: Option<(u64, u64)>,
}

impl Table {
    pub fn new(scanner: Scanner, layout: Layout, letters: Letters, observer: &Observer) -> Self {
        Self {
            scanner,
            layout,
            notation: Notation::Letters(letters),
            observer: observer.clone(),
            row: Row::default(),
            without_sequence: None,
        }
    }

    /// Adds the next pattern to `batch`, if there is one.
    pub fn read_pattern(&mut self, batch: &mut PatternBatch) -> Result<bool> {
        while self.row.read(&mut self.scanner, self.layout.separator)? {
            let row = &self.row;
            if row.is_comment || row.line <= self.layout.last_skipped_line {
                continue;
            }
            let typed = row.cell(self.layout.sequence);
            let name = self.layout.name.map(|column| row.cell(column));
            let name = name.filter(|name| !name.is_empty()).unwrap_or(typed);
            let refuse = |cause| self.scanner.error_at(row.line, about_pattern(name, cause));
            if batch
                .push_typed(name, typed, self.notation)
                .map_err(refuse)?
            {
                return Ok(true);
            }
            self.without_sequence.get_or_insert((row.line, 0)).1 += 1;
        }
        if let Some((line, count)) = self.without_sequence.take() {
            let column = self.layout.sequence + 1;
            let more = if count > 1 {
                format!(", and {} more like it", count - 1)
            } else {
                String::new()
            };
            let message = format!("skipped a row with no sequence in column {column}{more}");
            self.observer.warn(&self.scanner.warning_at(line, &message));
        }
        Ok(false)
    }
}
