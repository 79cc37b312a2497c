//! What the tests of changing an index share.

#![allow(dead_code)] // Each test program uses a part.

use std::fs;
use std::path::{Path, PathBuf};
#[cfg(feature = "cli")]
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use suftray::{Builder, Index, Input, Writer};
use tempfile::TempDir;

/// A directory to work in, and the path of an index there.
pub struct Site {
    directory: TempDir,
    pub index: PathBuf,
}

impl Site {
    pub fn new() -> Self {
        let directory = tempfile::tempdir().unwrap();
        let index = directory.path().join("x.idx");
        Self { directory, index }
    }

    /// With an index of these records, and a log of 16 symbols.
    pub fn with(records: &str) -> Self {
        let site = Self::new();
        site.builder().log_limit(16).build(inputs(records)).unwrap();
        site
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub fn builder(&self) -> Builder {
        Builder::new(&self.index).threads(1)
    }

    pub fn writer(&self) -> Writer {
        self.builder().open_writer().unwrap()
    }

    pub fn append(&self, records: &str) {
        self.writer().append(inputs(records)).unwrap();
    }

    pub fn open(&self) -> Index {
        Index::open(&self.index).unwrap()
    }

    pub fn content(&self) -> String {
        content(&self.open())
    }

    pub fn files(&self) -> String {
        listing(&self.index)
    }

    /// The program, with arguments that are separated by blanks, and all three streams piped.
    #[cfg(feature = "cli")]
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_suftray"));
        command
            .args(arguments.split(' '))
            .current_dir(self.path(""));
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Runs the program, checks its exit status, and gives standard error.
    #[cfg(feature = "cli")]
    #[track_caller]
    pub fn run(&self, arguments: &str, input: impl AsRef<[u8]>, status: i32) -> String {
        let mut command = assert_cmd::Command::from_std(self.command(arguments));
        let output = command.write_stdin(input.as_ref()).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {said}");
        said
    }
}

/// Records that are written as `a=ACGT b=GG`.
pub fn inputs(records: &str) -> Vec<Input> {
    let split = |record| str::split_once(record, '=').unwrap();
    (records.split_whitespace().map(split))
        .map(|(name, text)| Input::record(name, text))
        .collect()
}

/// An index's records, in the same form.
pub fn content(index: &Index) -> String {
    let spell = |name: &[u8]| [name, &index.extract(name, ..).unwrap()].join(&b'=');
    let records: Vec<_> = index.records().map(|record| spell(record.name())).collect();
    String::from_utf8(records.join(&b' ')).unwrap()
}

/// The names in a directory, in order and separated by blanks.
pub fn listing(directory: &Path) -> String {
    let entries = fs::read_dir(directory).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries
        .map(|e| e.file_name().into_string().unwrap())
        .collect();
    names.sort();
    names.join(" ")
}

pub fn bases(seed: u64, length: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length)
        .map(|_| ['A', 'C', 'G', 'T'][rng.usize(..4)])
        .collect()
}

/// The deadline only turns a hang into a failure.
#[track_caller]
pub fn wait_until(mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed().as_secs() < 300, "it never happened");
        std::thread::sleep(Duration::from_micros(200));
    }
}
