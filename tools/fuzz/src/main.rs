//! Every fuzz target, in one binary. `FUZZ_TARGET` picks one.
#![no_main]

mod files;
mod readers;

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../../tests/common"]
mod common {
    pub mod packing;
    pub mod samples;
    pub mod seal;
}

use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs};

struct Target {
    seeds: fn() -> Vec<Vec<u8>>,
    /// Panics on a finding. It is given an empty directory to work in.
    run: fn(&[u8], &Path),
}

static TARGET: LazyLock<Target> =
    LazyLock::new(
        || match env::var("FUZZ_TARGET").unwrap_or_default().as_str() {
            "sequences" => readers::SEQUENCES,
            "patterns" => readers::PATTERNS,
            "tray" => files::TRAY,
            "log" => files::LOG,
            "manifest" => files::MANIFEST,
            other => {
                eprintln!("FUZZ_TARGET names no target: '{other}'");
                std::process::exit(2)
            }
        },
    );

fn write_seeds() {
    let Some(corpus) = env::var_os("FUZZ_SEEDS") else {
        return;
    };
    for (number, seed) in (TARGET.seeds)().iter().enumerate() {
        fs::write(Path::new(&corpus).join(format!("seed-{number}")), seed).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |input: &[u8]| {
    (TARGET.run)(input, tempfile::tempdir().unwrap().path());
});
