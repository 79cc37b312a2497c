//! Finds a table's separator, title and header from its first rows.

use super::PREVIEW_BYTES;
use super::cells::{Heading, is_pattern, is_surely_sequence, resembles_sequence};
use super::columns::{Body, column_called};
use super::rows::Row;
use crate::error::{Result, excerpt};
use crate::event::Observer;
use crate::input::letters::Letters;
use crate::input::scanner::Scanner;

const SAMPLE_ROWS: usize = 100;
/// In rising order of preference: a tab is seldom anything but a separator.
const SEPARATORS: [u8; 3] = [b',', b';', b'\t'];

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
    let sample = samples
        .into_iter()
        .max_by_key(Sample::plausibility)
        .expect("there are separators");
    if sample.rows.is_empty() {
        // An empty sheet is still saved with its separators.
        let empty_table = Layout {
            separator: sample.separator,
            last_skipped_line: 0,
            name: None,
            sequence: 0,
        };
        let is_whole_file = scanner.look_ahead(PREVIEW_BYTES)?.len() < PREVIEW_BYTES;
        return Ok(is_whole_file.then_some(empty_table));
    }
    let header = columns
        .and_then(|columns| sample.row_with(columns))
        .or_else(|| sample.header());
    let is_split = sample
        .rows
        .iter()
        .any(|row| !row.is_comment && (row.width() > 1 || row.has_quotes));
    if (!is_split || sample.is_indented_list()) && header.is_none() && columns.is_none() {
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
        Some(header) if row.line == header.line && sample.is_wide => false,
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
    /// Whether the rows reach the end of the preview.
    is_complete: bool,
}

impl Sample {
    fn read(mut preview: Scanner, separator: u8, letters: Letters) -> Self {
        let mut rows: Vec<Row> = Vec::new();
        let mut row = Row::default();
        let mut is_complete = false;
        // An error is the preview's edge, or else the real pass will come to it and report it.
        while rows.len() < SAMPLE_ROWS
            && let Ok(more) = row.read(&mut preview, separator)
        {
            if !more {
                is_complete = true;
                break;
            }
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
            is_complete,
        }
    }

    /// The right separator sets headings and whole sequences apart, or leaves nothing of an empty
    /// sheet. One that merely occurs in notes or decimal numbers does neither.
    fn plausibility(&self) -> impl Ord + use<> {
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
            self.rows.is_empty() && self.is_complete,
            has_header,
            split_rows().filter_map(longest_pattern).sum::<usize>(),
            split_rows().count(),
        )
    }

    /// Whether the tabs are only blanks around lone cells, which keep to no column.
    fn is_indented_list(&self) -> bool {
        let rows = || self.rows.iter().filter(|row| !row.is_comment);
        let mut columns = rows().map(|row| row.cells().position(|cell| !cell.is_empty()));
        let first = columns.next();
        self.separator == b'\t'
            && !self.is_wide
            && !rows().any(|row| row.has_quotes)
            && columns.any(|column| Some(column) != first)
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
                // A data frame is saved with no heading above its row names.
                let is_data_frame = says_sequence && row.cell(0).is_empty();
                (row.filled_cells() > 1 || is_data_frame) && (is_unmistakable || is_likely)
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

    /// The first row with the most header cells that the user named, if any row has one.
    fn row_with(&self, Columns(columns): &Columns) -> Option<usize> {
        let named: Vec<_> = columns
            .iter()
            .filter(|column| column.parse::<usize>().is_err())
            .collect();
        let found = |row: &Row| {
            named
                .iter()
                .filter_map(|name| column_called(row, name))
                .count()
        };
        let most = self.rows.iter().map(found).max().filter(|&most| most > 0)?;
        self.rows.iter().position(|row| found(row) == most)
    }
}
