//! Finds a table's separator, header and columns from its first rows.
//!
//! A header cell is trusted first and content second. Two columns that could both be the
//! sequence are never chosen between.

use std::collections::HashSet;

use super::PREVIEW_BYTES;
use super::cells::{Heading, is_number, is_pattern, is_surely_sequence, resembles_sequence};
use super::rows::Row;
use crate::error::{Result, excerpt};
use crate::event::Observer;
use crate::input::letters::Letters;
use crate::input::scanner::Scanner;

const SAMPLE_ROWS: usize = 100;
/// In rising order of preference: a tab is seldom anything but a separator.
const SEPARATORS: [u8; 3] = [b',', b';', b'\t'];
const REMEDY: &str = "choose with --columns NAME,SEQUENCE (header cells, or numbers from 1)";

/// The user's choice of columns.
#[derive(Clone, Debug)]
pub(super) struct Columns([String; 2]);

impl Columns {
    pub fn new(name: &str, sequence: &str) -> Self {
        Self([name, sequence].map(|column| column.trim().to_owned()))
    }
}

/// Where a table keeps its patterns. Columns count from 0.
pub(super) struct Layout {
    pub separator: u8,
    /// Rows up to this line are the title and the header.
    pub last_skipped_line: u64,
    pub name: Option<usize>,
    pub sequence: usize,
}

/// Finds the layout without consuming anything. `None` means plain lines and no table.
pub(super) fn find(
    scanner: &mut Scanner,
    letters: Letters,
    columns: Option<&Columns>,
    observer: &Observer,
) -> Result<Option<Layout>> {
    let mut samples = Vec::new();
    for separator in SEPARATORS {
        samples.push(Sample::read(
            scanner.preview(PREVIEW_BYTES)?,
            separator,
            letters,
        ));
    }
    let sample = samples.into_iter().max_by_key(Sample::plausibility);
    let Some(sample) = sample.filter(|sample| !sample.rows.is_empty()) else {
        return Ok(None);
    };
    let header = columns
        .and_then(|columns| sample.row_with(columns))
        .or_else(|| sample.header());
    let is_split = sample
        .rows
        .iter()
        .any(|row| !row.is_comment && (row.width() > 1 || row.has_quotes));
    if !is_split && header.is_none() && columns.is_none() {
        return Ok(None);
    }

    let (skipped, data) = sample
        .rows
        .split_at(header.map_or_else(|| sample.title_rows(), |at| at + 1));
    let body = Body {
        header: header.map(|at| &sample.rows[at]),
        rows: data.iter().filter(|row| !row.is_comment).collect(),
        letters,
    };
    let chosen = match columns {
        Some(Columns([name, sequence])) => body
            .column(name)
            .and_then(|name| Ok((Some(name), body.column(sequence)?))),
        None => body
            .sequence_column()
            .map(|sequence| (body.name_column(sequence), sequence)),
    };
    let first_line = body
        .header
        .or(body.rows.first().copied())
        .map_or(1, |row| row.line);
    let (name, sequence) = chosen.map_err(|cause| scanner.error_at(first_line, cause))?;

    // Only a title above a known header, and a header of several cells, go without saying.
    let is_doubtful = |row: &&Row| match body.header {
        Some(header) if row.line == header.line && header.filled_cells() > 1 => false,
        Some(_) => is_pattern(row.cell(sequence), letters),
        None => true,
    };
    if let Some(row) = skipped
        .iter()
        .filter(|row| !row.is_comment)
        .find(is_doubtful)
    {
        let first_cell = row
            .cells()
            .find(|cell| !cell.is_empty())
            .unwrap_or_default();
        let message = format!(
            "skipped '{}' as part of a title or header",
            excerpt(first_cell)
        );
        observer.warn(&scanner.warning_at(row.line, &message));
    }
    let last_skipped_line = skipped.last().map_or(0, |row| row.line);
    Ok(Some(Layout {
        separator: sample.separator,
        last_skipped_line,
        name,
        sequence,
    }))
}

/// A file's first rows, split at one separator.
struct Sample {
    separator: u8,
    letters: Letters,
    rows: Vec<Row>,
    /// Whether any row fills two cells. If so, one that fills a single cell is no header.
    is_wide: bool,
}

impl Sample {
    fn read(mut preview: Scanner, separator: u8, letters: Letters) -> Self {
        let mut rows: Vec<Row> = Vec::new();
        let mut row = Row::default();
        // An error is the preview's edge, or else the real pass will come to it and report it.
        while rows.len() < SAMPLE_ROWS && row.read(&mut preview, separator).unwrap_or(false) {
            // A comment matters only as `#name,sequence`, right above a row of its width.
            rows.pop_if(|last| last.is_comment && (row.is_comment || last.width() != row.width()));
            if !row.is_comment || (rows.is_empty() && row.width() > 1) {
                rows.push(row.clone());
            }
        }
        rows.pop_if(|last| last.is_comment);
        let is_wide = rows.iter().any(|row| row.filled_cells() > 1);
        Self {
            separator,
            letters,
            rows,
            is_wide,
        }
    }

    /// The right separator sets headings and whole sequences apart; one that merely occurs in
    /// notes or decimal numbers does not.
    fn plausibility(&self) -> (bool, usize, usize) {
        let split_rows = || self.rows.iter().filter(|row| row.width() > 1);
        let longest_pattern = |row: &Row| {
            let patterns = row.cells().filter(|cell| is_pattern(cell, self.letters));
            patterns.map(<[u8]>::len).max()
        };
        let has_header = self.is_wide
            && self.header().is_some_and(|at| {
                self.rows[at]
                    .cells()
                    .any(|cell| Heading::of(cell) == Some(Heading::Sequence))
            });
        (
            has_header,
            split_rows().filter_map(longest_pattern).sum(),
            split_rows().count(),
        )
    }

    fn is_data(&self, row: &Row) -> bool {
        // Any word is a peptide, so in a protein table a lone cell is a title.
        let may_be_data = self.letters.is_dna() || !self.is_wide || row.filled_cells() > 1;
        may_be_data
            && !row.is_comment
            && row
                .cells()
                .any(|cell| resembles_sequence(cell, self.letters))
    }

    /// How many rows stand above the data of a table that has no known header.
    fn title_rows(&self) -> usize {
        let first_data = self.rows.iter().position(|row| self.is_data(row));
        first_data.filter(|_| self.is_wide).unwrap_or(0)
    }

    /// The row above the data that looks most like a header.
    fn header(&self) -> Option<usize> {
        let mut best = None;
        let mut best_rank = (false, 0);
        let mut passed_data = false;
        for (at, row) in self.rows.iter().enumerate() {
            if row.cells().any(is_surely_sequence) {
                break;
            }
            let headings: Vec<_> = row.cells().filter_map(Heading::of).collect();
            let says_sequence = headings.contains(&Heading::Sequence);
            let is_data = self.is_data(row);
            let is_header = if self.is_wide {
                // `GC` or `NOTES` in a header, or a word in a title, can pass for data.
                let is_plain = headings.iter().any(|heading| heading.is_plain());
                let is_unmistakable = is_plain && headings.len() > 1;
                let is_likely = !passed_data && (!is_data || says_sequence);
                row.filled_cells() > 1 && (is_unmistakable || is_likely)
            } else {
                let is_thing = self.letters.is_dna()
                    && !is_data
                    && matches!(headings[..], [Heading::Thing | Heading::QualifiedSequence]);
                !passed_data && (says_sequence || is_thing)
            };
            let rank = (says_sequence, headings.len());
            if is_header && rank > best_rank {
                (best, best_rank) = (Some(at), rank);
            }
            passed_data |= is_data;
        }
        best
    }

    /// The first row with every header cell that the user named, if they named any.
    fn row_with(&self, Columns(columns): &Columns) -> Option<usize> {
        let named: Vec<_> = columns
            .iter()
            .filter(|column| column.parse::<usize>().is_err())
            .collect();
        let has_all = |row: &Row| named.iter().all(|name| column_called(row, name).is_some());
        self.rows
            .iter()
            .position(has_all)
            .filter(|_| !named.is_empty())
    }
}

fn column_called(header: &Row, name: &str) -> Option<usize> {
    let name = name.to_lowercase();
    header.cells().position(|cell| {
        let cell = String::from_utf8_lossy(cell).to_lowercase();
        cell == name || cell.trim_start_matches(['#', ' ']) == name
    })
}

/// The sample from its header down. Its methods fail with the cause.
struct Body<'a> {
    header: Option<&'a Row>,
    rows: Vec<&'a Row>,
    letters: Letters,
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
    fn column(&self, choice: &str) -> Result<usize, String> {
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
                    format!(
                        "--columns names '{choice}', but no header row has the cells that it names"
                    )
                }),
        }
    }

    fn sequence_column(&self) -> Result<usize, String> {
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

    fn name_column(&self, sequence: usize) -> Option<usize> {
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
