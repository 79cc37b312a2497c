//! Which windows of a pattern to look up, and with how many errors each.
//!
//! If disjoint windows allow e₁, e₂, … errors, and (e₁ + 1) + (e₂ + 1) + … exceeds the mismatches,
//! every hit is within the allowance of at least one of them. Few long windows mean many variants
//! to look up, and many short ones mean many candidates to compare. The plan is the cheapest mix.

use std::ops::Range;

use super::MOST_MISMATCHES;
use super::choice::Choice;
use crate::search::part::Part;

/// In units of one position of a scan.
const LOOKUP_COST: f64 = 50.0;
pub(super) const CANDIDATE_COST: u32 = 5;
/// Real text repeats itself, so a symbol tells only this share of what a random one would.
const INFORMATION: f64 = 0.88;
/// These bound the memory and the planning of one window.
const MOST_VARIANTS: f64 = 32_768.0;
const LONGEST_WINDOW: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Window {
    pub span: Range<usize>,
    pub errors: u8,
}

/// Plans for one part.
#[derive(Debug, Default)]
pub(super) struct Planner {
    windows: Vec<Window>,
    /// The length and the mismatches that `windows` serve, if the pattern had no ambiguity.
    planned_for: Option<(usize, u8)>,
}

impl Planner {
    /// No windows mean that the text is best scanned.
    pub fn plan(&mut self, part: &Part<'_>, choices: &[Choice], mismatches: u8) -> &[Window] {
        let is_plain = choices.iter().all(|choice| choice.is_plain());
        let shape = is_plain.then_some((choices.len(), mismatches));
        if shape.is_none() || shape != self.planned_for {
            let model = Model {
                choices,
                radix: part.radix,
                symbols: part.symbols.into(),
                selectivity: (part.radix as f64).powf(-INFORMATION),
            };
            let plans = (1..=mismatches + 1).filter_map(|count| model.split(count, mismatches));
            let cheapest = plans
                .filter(|(cost, _)| *cost < model.symbols)
                .min_by(|a, b| a.0.total_cmp(&b.0));
            self.windows = cheapest.unwrap_or_default().1;
            self.planned_for = shape;
        }
        &self.windows
    }
}

struct Model<'a> {
    choices: &'a [Choice],
    radix: u64,
    symbols: f64,
    /// The share of a string's occurrences that go on with one given symbol.
    selectivity: f64,
}

impl Model<'_> {
    /// A plan of `count` windows, with its cost. Each gets a region of the pattern that tells
    /// about as much as the others for each error that it must allow.
    fn split(&self, count: u8, mismatches: u8) -> Option<(f64, Vec<Window>)> {
        let weight = |choice: &Choice| match choice.size(self.radix) {
            1 => 4,
            size if size == self.radix => 0,
            size => 4 - size,
        };
        let total: u64 = self.choices.iter().map(weight).sum();
        let (mut cost, mut windows) = (0.0, Vec::new());
        let (mut end, mut weighed) = (0, 0);
        for number in 0..count {
            let errors = (mismatches + 1 + number) / count - 1;
            let start = end;
            while weighed < total * u64::from(number + 1) / u64::from(count) {
                (weighed, end) = (weighed + weight(&self.choices[end]), end + 1);
            }
            let (window_cost, span) = self.best_window(start..end, errors)?;
            cost += window_cost;
            windows.push(Window { span, errors });
        }
        Some((cost, windows))
    }

    fn best_window(&self, region: Range<usize>, errors: u8) -> Option<(f64, Range<usize>)> {
        let mut best: Option<(f64, Range<usize>)> = None;
        // Within a run of plain symbols, no start is better than the first.
        let is_start = |&at: &usize| {
            self.choices[at] != Choice::Any
                && (at == region.start || !self.choices[at - 1].is_plain())
        };
        for start in region.clone().filter(is_start) {
            // How many strings differ from the window in exactly 0, 1, 2 and 3 places.
            let mut strings = [0.0; MOST_MISMATCHES as usize + 1];
            strings[0] = 1.0;
            let mut occurrences = self.symbols;
            for last in start..region.end.min(start + LONGEST_WINDOW) {
                let taken = self.choices[last].size(self.radix) as f64;
                for wrong in (1..=errors.into()).rev() {
                    let refused = self.radix as f64 - taken;
                    strings[wrong] = strings[wrong] * taken + strings[wrong - 1] * refused;
                }
                strings[0] *= taken;
                let variants: f64 = strings.iter().sum();
                if variants > MOST_VARIANTS {
                    break;
                }
                occurrences *= self.selectivity;
                let cost = variants * (LOOKUP_COST + occurrences * f64::from(CANDIDATE_COST));
                if best.as_ref().is_none_or(|best| cost <= best.0) {
                    best = Some((cost, start..last + 1));
                }
            }
        }
        best
    }
}
