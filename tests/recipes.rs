//! Runs the commands of `docs/recipes.md`, and compares their output with the page's.
#![cfg(feature = "cli")]

use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

/// Each command of the console blocks, with the output that is shown for it.
fn commands(page: &str) -> Vec<(String, String)> {
    let mut commands: Vec<(String, String)> = Vec::new();
    let blocks = page.split("```console\n").skip(1);
    for line in blocks.flat_map(|block| block.lines().take_while(|line| *line != "```")) {
        if let Some(command) = line.strip_prefix("$ ") {
            commands.push((command.into(), String::new()));
            continue;
        }
        let (command, output) = commands.last_mut().unwrap();
        match line.strip_prefix("> ") {
            Some(more) => *command += &format!("\n{more}"),
            None => *output += &format!("{line}\n"),
        }
    }
    commands
}

#[test]
fn every_recipe_prints_what_the_page_shows() {
    let page = include_str!("../docs/recipes.md");
    let commands = commands(page);
    assert_eq!(commands.len(), page.matches("\n$ ").count());

    let directory = tempfile::tempdir().unwrap();
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    symlink(tests, directory.path().join("tests")).unwrap();
    let binaries = Path::new(env!("CARGO_BIN_EXE_suftray")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    for (command, shown) in commands {
        let mut shell = Command::new("bash");
        shell
            .args(["-o", "pipefail", "-c", &command])
            .env("PATH", &path)
            .env("LC_ALL", "C");
        let ran = assert_cmd::Command::from_std(shell)
            .current_dir(&directory)
            .assert();
        ran.success().stderr("").stdout(shown);
    }
}
