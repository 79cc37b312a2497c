//! What holds for every command: statuses, streams and common options.

use crate::GENOME;
use crate::common::sandbox::{Ran, Sandbox};

/// Commands that print results.
const PRINTING: [&str; 10] = [
    "count i AGC",
    "locate i AGC",
    "locate i -f in",
    "extract i",
    "info i",
    "info i --json",
    "info i --records",
    "completions bash",
    "--help",
    "--version",
];

/// Commands that print only a summary.
const SUMMARISING: [&str; 4] = [
    "build --force -o j in",
    "verify i",
    "verify i --deep",
    "warm i",
];

fn indexed() -> Sandbox {
    Sandbox::indexing(GENOME.replace('N', "A"))
}

#[test]
fn results_go_to_standard_output_and_summaries_to_standard_error() {
    let sandbox = indexed();
    for line in PRINTING {
        let ran = sandbox.run(line);
        assert_eq!(ran.stderr, "", "{line}");
        assert!(ran.ok().ends_with('\n'), "{line}");
    }
    for line in SUMMARISING {
        let ran = sandbox.run(line);
        assert_eq!(ran.stderr.lines().count(), 1, "no progress off a terminal");
        assert_eq!(ran.ok(), "", "{line}");
    }
}

#[test]
fn every_command_takes_threads_and_quiet_before_or_after_its_name() {
    let sandbox = indexed();
    for line in PRINTING.into_iter().chain(SUMMARISING) {
        for varied in [
            format!("-t 1 -q {line}"),
            format!("{line} --threads 7 --quiet"),
        ] {
            let ran = sandbox.run(&varied);
            assert_eq!(ran.stderr, "", "{varied}");
            assert_eq!(ran.ok(), sandbox.ok(line), "{varied}");
        }
    }
}

#[test]
fn quiet_keeps_warnings_and_errors() {
    let sandbox = indexed();
    sandbox.run("-q count i ANC").warns(&["--iupac"]);
    sandbox
        .pipe(">\nAC\n", "-q build -o j -")
        .warns(&["record_1"]);
    sandbox.run("-q extract i nobody").fails(&["nobody"]);
}

#[test]
fn wrong_usage_has_status_2_and_does_nothing() {
    let sandbox = indexed();
    let before = sandbox.contents();
    for line in [
        "",
        "frobnicate",
        "count i",
        "count i A --strand sideways",
        "count i A -t many",
        "locate i A --max-hits -1",
        "info i --json --records",
        "completions cmd",
        "build in",
        "build -o j",
        "build -o j --alphabet auto",
        "build -o j in --alphabet morse",
        "build -o j in --memory 4X",
        "build -o j in --shard 0/2",
        "build -o j in --shard 3/2",
        "build -o j in --root-depth 0",
        "build -o j in --max-tray-symbols 4G",
        "build -o j in --log-limit 300M",
        "build -o j in --retain soon",
    ] {
        let ran = sandbox.run(line);
        assert_eq!(ran.status, Some(2), "{line}");
        assert!(ran.stdout.is_empty() && !ran.stderr.is_empty(), "{line}");
    }
    assert!(sandbox.contents() == before);
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let sandbox = indexed();
    sandbox.write("many", "A\n".repeat(20_000));
    for line in PRINTING.into_iter().chain(["locate i -f many -t 4"]) {
        let (_, writer) = std::io::pipe().unwrap();
        let ran = Ran::of(sandbox.command(line).stdout(writer));
        assert_eq!((ran.status, &ran.stderr[..]), (Some(0), ""), "{line}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_standard_output_is_a_failure_and_a_full_standard_error_is_none() {
    let sandbox = indexed();
    let full = || std::fs::File::create("/dev/full").unwrap();
    for line in PRINTING {
        Ran::of(sandbox.command(line).stdout(full())).fails(&["standard output", "No space"]);
    }
    let count = Ran::of(sandbox.command("count i ANC").stderr(full())).ok();
    assert_eq!(count, "ANC\t0\n");
}

#[test]
fn readers_need_no_write_access_and_write_nothing() {
    let sandbox = indexed();
    let before = sandbox.contents();
    let answers = PRINTING.map(|line| sandbox.ok(line));
    for file in ["i/LOCK", "i/MANIFEST", &sandbox.trays("i")[0]] {
        sandbox.set_mode(file, 0o444);
    }
    sandbox.set_mode("i", 0o555);
    let read_only = PRINTING.map(|line| sandbox.run_unprivileged(line).ok());
    assert_eq!(read_only, answers);
    for line in &SUMMARISING[1..] {
        sandbox.run_unprivileged(line).ok();
    }
    let rebuilt = sandbox.run_unprivileged("build --force -o i in");
    sandbox.set_mode("i", 0o755);
    rebuilt.fails(&["i/LOCK", "Permission denied"]);
    assert!(sandbox.contents() == before);
}

#[test]
fn completions_know_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().ok(&format!("completions {shell}"));
        assert!(script.contains("locate") && script.contains("max-hits"));
    }
}
