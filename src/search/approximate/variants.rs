//! Every string that a window of a pattern stands for.

use super::choice::Choice;
use crate::search::packed::Packed;
use crate::search::part::Part;
use crate::tray::Queries;

/// Adds a query for each string with at most `errors` mismatches against `window`, once each.
pub(super) fn push_variants(
    part: &Part<'_>,
    (window, errors): (&[Choice], u8),
    scratch: &mut Packed,
    queries: &mut Queries,
) {
    scratch.fill(part.width, window.iter().map(|choice| choice.first()));
    let last_ambiguous = window.iter().rposition(|choice| !choice.is_plain());
    let mut variants = Variants {
        part,
        window,
        plain_from: last_ambiguous.map_or(0, |last| last + 1),
        current: scratch,
        queries,
    };
    variants.push_from(0, errors);
}

struct Variants<'a> {
    part: &'a Part<'a>,
    window: &'a [Choice],
    plain_from: usize,
    current: &'a mut Packed,
    queries: &'a mut Queries,
}

impl Variants<'_> {
    /// Adds the current string, and those that differ from it only at `from` or later.
    fn push_from(&mut self, from: usize, errors: u8) {
        let (width, length) = (self.part.width, self.window.len());
        (self.queries).push_packed(self.current.bits(), width, 0..length);
        for position in from..if errors > 0 { length } else { self.plain_from } {
            let choice = self.window[position];
            if errors == 0 && choice.is_plain() {
                continue;
            }
            let first = choice.first();
            let ranks = (0..self.part.radix).map(|rank| rank as u32);
            for rank in ranks.filter(|&rank| rank != first) {
                if let Some(errors) = errors.checked_sub((!choice.takes(rank)).into()) {
                    self.current.flip(width, position, rank ^ first);
                    self.push_from(position + 1, errors);
                    self.current.flip(width, position, rank ^ first);
                }
            }
        }
    }
}
