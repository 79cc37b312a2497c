//! `build`, and its options.

use std::fs;
use std::io::Write;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Stdio;

use crate::GENOME;
use crate::common::samples::ALPHABETS;
use crate::common::sandbox::{Sandbox, table};

#[test]
fn the_summary_says_which_alphabet_was_chosen() {
    for (fasta, summary) in [
        (GENOME, "dna, 2 records, 28 symbols"),
        (">p\nMKLVE\n", "protein, 1 record, 5 symbols"),
    ] {
        let ran = Sandbox::new().pipe(fasta, "build -o i -");
        assert!(ran.stderr.contains(summary), "{}", ran.stderr);
        assert_eq!(ran.ok(), "");
    }
}

#[test]
fn with_an_alphabet_and_no_input_the_index_is_empty_and_usable() {
    for alphabet in ALPHABETS {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("build -o i --alphabet {alphabet}"));
        let info = sandbox.info("i");
        assert!(info["alphabet"] == alphabet.name() && info["records"] == 0);
        let pattern = if alphabet.symbol_bytes() > 1 {
            "7"
        } else {
            "A"
        };
        let count = sandbox.ok(&format!("count i {pattern}"));
        assert_eq!(count, format!("{pattern}\t0\n"));
        for line in [
            &format!("locate i {pattern}"),
            "extract i",
            "verify i --deep",
            "warm i",
        ] {
            assert_eq!(sandbox.ok(line), "");
        }
    }
}

#[test]
fn an_index_is_replaced_only_with_force_and_only_by_a_whole_one() {
    let sandbox = Sandbox::indexing(GENOME);
    sandbox.write("new", ">n\nCCCC\n").write("bad", ">m\nAC1\n");
    sandbox.refuses("build -o i new", &["--force"]);
    sandbox.refuses("build -o i --force new bad", &["bad"]);
    let old = sandbox.trays("i");
    sandbox.ok("build -o i/ --force new");
    assert_eq!(sandbox.ok("extract i"), ">n\nCCCC\n");
    assert!(!sandbox.path(&old[0]).exists(), "its name is never reused");
}

#[test]
fn force_never_replaces_what_is_no_index() {
    let sandbox = Sandbox::indexing(GENOME);
    fs::create_dir(sandbox.path("thesis")).unwrap();
    sandbox.write("thesis/MANIFEST", "chapters");
    for path in ["in", "thesis", ".", &sandbox.trays("i")[0]] {
        let build = format!("build --force -o {path} in");
        sandbox.refuses(&build, &[path, "never replaced"]);
    }
}

#[test]
fn a_record_that_no_tray_file_can_hold_is_refused() {
    let sandbox = Sandbox::indexing(GENOME);
    let words = ["in: line 3", "'b'", "--max-tray-symbols"];
    sandbox.refuses("build -o j --max-tray-symbols 14 in", &words);
    sandbox.ok("build -o j --max-tray-symbols 15 in");
    assert_eq!(sandbox.trays("j").len(), 2);
    sandbox.ok("build -o k --max-tray-symbols 28 in");
    assert_eq!(sandbox.trays("k").len(), 1);
}

#[test]
fn settings_are_kept_in_the_index() {
    let sandbox = Sandbox::indexing(format!(">a\n{}\n", "ACGGTCA".repeat(200)));
    assert!(sandbox.info("i")["trays"][0]["root_depth"].as_u64() > Some(2));
    sandbox.ok("build -o j in --log-limit 2K --threshold 3 --root-depth 2 --retain 12h");
    let info = sandbox.info("j");
    assert_eq!(info["log"]["limit"], 2048);
    assert_eq!(info["trays"][0]["threshold"], 4, "τ is at least |Σ|");
    assert_eq!(info["trays"][0]["root_depth"], 2);
}

#[test]
fn shards_are_runs_of_whole_records_with_about_equally_many_symbols() {
    let sandbox = Sandbox::indexing(">a\nAAAAAAAA\n>b\nCCCC\n>c\nGG\n>d\nTT\n");
    let shard = |shard: &str| {
        sandbox.ok(&format!("build --force -o s --shard {shard} in"));
        sandbox.ok("info s --records")
    };
    assert_eq!(shard("1/2"), table(&["a 8"]));
    assert_eq!(shard("2/2"), table(&["b 4", "c 2", "d 2"]));
    let all: String = (1..=6).map(|part| shard(&format!("{part}/6"))).collect();
    assert_eq!(all, sandbox.ok("info i --records"));
}

#[test]
#[allow(unsafe_code)]
fn an_interrupted_build_leaves_nothing_behind() {
    let sandbox = Sandbox::indexing(GENOME);
    let before = sandbox.contents();
    for (target, signal) in [("new", libc::SIGINT), ("i --force", libc::SIGTERM)] {
        let mut command = sandbox.command(&format!("build --max-tray-symbols 200K - -o {target}"));
        // A background job inherits an ignored SIGINT.
        // SAFETY: the closure makes one async-signal-safe call.
        unsafe {
            command.pre_exec(move || {
                libc::signal(signal, libc::SIG_DFL);
                Ok(())
            })
        };
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        // The pipe holds little, so writing goes at the pace of the build.
        let has_new_tray = |path: &std::path::PathBuf| {
            !before.contains_key(path) && path.extension().is_some_and(|end| end == "tray")
        };
        for record in (0..).take_while(|_| !sandbox.contents().keys().any(has_new_tray)) {
            writeln!(input, ">r{record}\n{}", "N".repeat(200_000)).unwrap();
        }
        // SAFETY: the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(child.id() as libc::pid_t, signal) };
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(sandbox.contents() == before);
    }
}

#[test]
fn a_file_with_the_name_of_the_unfinished_directory_is_left_alone() {
    let sandbox = Sandbox::indexing(GENOME);
    sandbox
        .write(".i.building", "notes")
        .write(".new.building", "notes");
    sandbox.refuses("build -o new in", &[".new.building", "move this away"]);
    sandbox.ok("build -o i in --force");
    assert_eq!(sandbox.read(".i.building"), b"notes");
}
