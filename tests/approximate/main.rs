//! Mismatches, ambiguity codes, SMEMs and mappability.

#[cfg(feature = "cli")]
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod extremes;
mod naive;
mod properties;
