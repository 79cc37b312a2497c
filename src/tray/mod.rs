//! The suffix tray: σ-nodes over a suffix array, built from sorted suffixes and searched in bytes.
//!
//! A search is a short series of stages, each of which waits for about one cache line:
//! the [`root`] array, σ-[`nodes`], the [`bisect`]ion of a large suffix interval, the blind
//! [`scan`] of a small one, and one comparison with the text. [`search`] runs them for one pattern,
//! [`lanes`] for a thousand at once, and [`batch`] for any number.

mod batch;
mod bisect;
pub(crate) mod build;
mod geometry;
mod lanes;
mod nodes;
mod packed;
mod queries;
mod root;
mod scan;
mod search;
#[cfg(test)]
mod tests;
mod view;

pub(crate) use batch::Batch;
pub(crate) use geometry::{Geometry, TraySettings};
pub(crate) use queries::{ByteRanks, Queries};
pub(crate) use view::Tray;
