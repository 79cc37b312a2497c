//! The suffix array and its LCP values, in order, within a memory budget.
//!
//! Suffixes are partitioned by their first bits ([`partition`]), gathered in as many passes over
//! the text as the budget needs ([`passes`]), and each piece is sorted on its own ([`piece`]).
//! No two suffixes are ever compared beyond one period of a difference cover ([`cover`]): deeper
//! ties are broken by the ranks of the cover's sample ([`sample`]), which is sorted first by the
//! same code. So the cost does not depend on how long the repeats are.
//!
//! A text that is mostly repeats, and small beside the budget, takes a short cut ([`induced`]).

mod cover;
mod induced;
mod merge;
mod order;
mod partition;
mod passes;
mod piece;
mod plan;
mod sample;
#[cfg(test)]
mod tests;
mod ties;

pub(crate) use piece::Sorted;
pub(crate) use plan::Plan;

use crate::error::{Error, Result};
use crate::text::Text;
use cover::Cover;
use order::Order;
use partition::Selection;
use sample::Sample;

/// Hands every suffix of `text` to `consume`, in order, a run at a time.
pub(crate) fn sort(
    text: Text<'_>,
    plan: &Plan,
    consume: impl FnMut(&Sorted) -> Result<()> + Send,
) -> Result<()> {
    match induced::suits(&text, plan) {
        true => induced::sort(text, plan, consume),
        false => sort_in_pieces(text, plan, consume),
    }
}

fn sort_in_pieces(
    text: Text<'_>,
    plan: &Plan,
    consume: impl FnMut(&Sorted) -> Result<()> + Send,
) -> Result<()> {
    let cover = Cover::new(plan.period);
    let sample = Sample::sort(text, &cover, plan)?;
    let order = Order::new(text, &cover, Some(&sample));
    passes::sort(&order, Selection::All, plan, consume)
}

fn sorting_error(cause: libsais::LibsaisError) -> Error {
    Error::invalid(format!("cannot sort the suffixes: {cause:?}"))
}
