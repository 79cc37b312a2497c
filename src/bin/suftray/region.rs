//! Regions as samtools and BED files write them.

use std::ops::Range;

use suftray::internal::TextLines;
use suftray::{Alphabet, Index, Record};

use crate::failure::{Failure, Outcome};

pub struct Region<'a> {
    pub title: Vec<u8>,
    pub record: Record<'a>,
    /// From 0. It may pass the record's end.
    pub range: Range<u64>,
    pub is_reverse: bool,
}

impl<'a> Region<'a> {
    /// A record under its original header.
    pub fn whole(record: Record<'a>) -> Self {
        Self {
            title: [record.name(), record.description()].concat(),
            record,
            range: 0..record.len(),
            is_reverse: false,
        }
    }

    /// `NAME`, `NAME:FROM-TO`, `NAME:FROM` or `NAME:-TO`. A whole name wins over the split.
    pub fn parse(index: &'a Index, text: &[u8]) -> Outcome<Self> {
        let whole = index.record_named(text);
        let colon = text.iter().rposition(|&byte| byte == b':');
        let (record, range) = match (whole, colon) {
            (Ok(record), _) => (record, 0..record.len()),
            (Err(unknown), None) => return Err(unknown.into()),
            (Err(unknown), Some(colon)) => {
                // Either reading may be the one that was meant.
                let name = &text[..colon];
                let record = index.record_named(name).map_err(|_| {
                    Failure::Other(format!("{unknown} or '{}'", String::from_utf8_lossy(name)))
                })?;
                let range = parse_range(&String::from_utf8_lossy(&text[colon + 1..]), record.len());
                let text = String::from_utf8_lossy(text);
                let cause = "expected NAME:FROM-TO, with 1 <= FROM <= TO";
                (
                    record,
                    range.ok_or_else(|| Failure::Other(format!("region '{text}': {cause}")))?,
                )
            }
        };
        Ok(Self {
            title: text.to_vec(),
            record,
            range,
            is_reverse: false,
        })
    }

    fn from_bed(index: &'a Index, row: &[u8]) -> Result<Self, String> {
        // Spaces separate only where there are no tabs, since a name column may hold them.
        let separator = if row.contains(&b'\t') { b'\t' } else { b' ' };
        let cells = row.split(|&byte| byte == separator).map(<[u8]>::trim_ascii);
        let cells: Vec<&[u8]> = cells
            .filter(|cell| separator == b'\t' || !cell.is_empty())
            .collect();
        let number = |column: usize| str::from_utf8(cells.get(column)?).ok()?.parse::<u64>().ok();
        let range = number(1).zip(number(2)).filter(|(start, end)| start <= end);
        let (start, end) =
            range.ok_or("expected a name, a start and an end that is not before it")?;
        let record = index
            .record_named(cells[0])
            .map_err(|unknown| unknown.to_string())?;
        let is_reverse = match cells.get(5).copied().unwrap_or_default() {
            b"" | b"." | b"+" => false,
            b"-" if index.alphabet() == Alphabet::Dna => true,
            b"-" => {
                return Err(format!(
                    "a {} index has no reverse strand",
                    index.alphabet()
                ));
            }
            _ => return Err("the sixth column must be +, - or .".into()),
        };
        let place = format!(
            ":{}-{end}{}",
            u128::from(start) + 1,
            if is_reverse { "/rc" } else { "" }
        );
        Ok(Self {
            title: [record.name(), place.as_bytes()].concat(),
            record,
            range: start..end,
            is_reverse,
        })
    }
}

fn parse_range(text: &str, length: u64) -> Option<Range<u64>> {
    let (from, to) = text.split_once('-').unwrap_or((text, ""));
    let number = |text: &str, default: u64| match text {
        "" => Some(default),
        _ => text.replace(',', "").parse().ok(),
    };
    let from = number(from, 1).filter(|&from| from >= 1)?;
    let to = number(to, length.max(from)).filter(|&to| to >= from)?;
    Some(from - 1..to)
}

/// Calls `visit` with each row of a BED file.
pub fn read_bed<'a>(
    index: &'a Index,
    mut lines: TextLines,
    mut visit: impl FnMut(Region<'a>) -> Outcome,
) -> Outcome {
    while let Some(row) = lines.next_line()? {
        let is_comment = [&b"#"[..], b"track ", b"browser "]
            .iter()
            .any(|start| row.starts_with(start));
        if !is_comment && !row.trim_ascii().is_empty() {
            let region = Region::from_bed(index, row);
            visit(region.map_err(|cause| lines.error(cause))?)?;
        }
    }
    Ok(())
}
