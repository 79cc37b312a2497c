//! Files as people bring them, through the binary. `docs/inputs.md` has the rules.
#![cfg(feature = "cli")]

mod answers;
#[path = "../common/mod.rs"]
mod common;
mod containers;
mod fasta;
mod fastq;
mod limits;
mod patterns;

use common::sandbox::Sandbox;

/// Checks that `content` gives the records of `clean`, in a build from a file and in an append
/// from a pipe, with a warning of these words or else with none.
#[track_caller]
fn reads_as(content: impl AsRef<[u8]>, clean: &str, warning: &[&str]) {
    let sandbox = Sandbox::new();
    sandbox
        .write("in", &content)
        .run("build -o i in")
        .warns(warning);
    assert_eq!(sandbox.ok("extract i"), clean);
    sandbox.ok("build -o j --alphabet dna");
    sandbox.pipe(content.as_ref(), "append j -").warns(warning);
    assert_eq!(sandbox.ok("extract j"), clean);
}

/// Checks that no command takes `content`: each names the file, and leaves all as it was.
#[track_caller]
fn is_refused(content: impl AsRef<[u8]>, words: &[&str]) {
    let sandbox = Sandbox::indexing(">old\nACGT\n");
    sandbox.write("bad.txt", content);
    for command in ["build -o new", "build --force -o i", "append i"] {
        let words = [&["bad.txt: "], words].concat();
        sandbox.refuses(&format!("{command} bad.txt"), &words);
    }
}
