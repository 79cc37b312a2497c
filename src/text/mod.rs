//! A tray's text: symbols packed by rank, cut into records and segments.
//!
//! The views here are the same whether their bytes are mapped from a file or held by a builder.

mod bits;
mod builder;
mod guide;
mod owned;
mod records;
mod renaming;
mod suffixes;

pub(crate) use bits::{Bits, Key, Width};
pub(crate) use builder::{Census, TextBuilder};
pub(crate) use guide::{Guided, guide};
pub(crate) use owned::OwnedText;
pub(crate) use records::Records;
pub(crate) use renaming::Renaming;
pub(crate) use suffixes::{Suffix, Text};
