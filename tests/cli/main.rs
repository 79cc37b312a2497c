//! The commands, as scripts rely on them.
#![cfg(feature = "cli")]

mod alphabets;
mod build;
#[path = "../common/mod.rs"]
mod common;
mod conventions;
mod extract;
mod info;
mod memory;
mod search;

/// Two records, in which `AGC` lies on both strands and `GAATTC` is a palindrome.
const GENOME: &str = ">z first\nagctggagctacc\n>b\nTTGAATTCAANNGCT\n";
