//! What the test binaries share. The fuzzer includes `packing`, `samples` and `seal` too.
#![allow(dead_code, reason = "no test binary uses all of it")]

pub mod model;
pub mod packing;
pub mod samples;
pub mod sandbox;
pub mod seal;
