//! Runs the binary in a directory of its own.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the index `i`, built without a warning from `content` in the file `in`.
    #[track_caller]
    pub fn indexing(content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write("in", content).ok("build -o i in");
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(mode)).unwrap();
    }

    /// Everything in the sandbox, with the content of each file.
    pub fn contents(&self) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
        let mut contents = BTreeMap::new();
        let mut directories = vec![self.path("")];
        while let Some(directory) = directories.pop() {
            for entry in fs::read_dir(directory).unwrap() {
                let path = entry.unwrap().path();
                directories.extend(path.is_dir().then(|| path.clone()));
                contents.insert(path.clone(), fs::read(path).ok());
            }
        }
        contents
    }

    /// The arguments are the words of `line`, where double quotes keep spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_suftray"));
        for (number, part) in line.split('"').enumerate() {
            match number % 2 {
                0 => command.args(part.split_whitespace()),
                _ => command.arg(part),
            };
        }
        command.current_dir(self.path(""));
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        Ran::of(&mut self.command(line))
    }

    pub fn pipe(&self, input: impl Into<Vec<u8>>, line: &str) -> Ran {
        let mut command = assert_cmd::Command::from_std(self.command(line));
        Ran::new(line.into(), command.write_stdin(input).output().unwrap())
    }

    /// Runs `line` so that file modes bind it, even if the tests run as root.
    #[allow(unsafe_code)]
    pub fn run_unprivileged(&self, line: &str) -> Ran {
        let mut command = self.command(line);
        // SAFETY: the closure makes one system call. It fails for users who have nothing to drop.
        unsafe {
            command.pre_exec(|| {
                #[cfg(target_os = "linux")]
                {
                    const CAP_DAC_OVERRIDE: libc::c_ulong = 1;
                    libc::prctl(libc::PR_CAPBSET_DROP, CAP_DAC_OVERRIDE);
                }
                Ok(())
            })
        };
        Ran::of(&mut command)
    }

    /// The output of a command that must succeed without a warning.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        self.run(line).ok()
    }

    /// Checks that `line` fails with these words, and changes no file.
    #[track_caller]
    pub fn refuses(&self, line: &str, words: &[&str]) {
        let before = self.contents();
        self.run(line).fails(words);
        assert!(self.contents() == before, "`{line}` left a trace");
    }

    pub fn info(&self, index: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("info {index} --json"))).unwrap()
    }

    /// The paths of an index's tray files.
    pub fn trays(&self, index: &str) -> Vec<String> {
        let info = self.info(index);
        let path = |tray: &serde_json::Value| Path::new(index).join(tray["file"].as_str().unwrap());
        let trays = info["trays"].as_array().unwrap().iter();
        trays.map(|tray| path(tray).display().to_string()).collect()
    }

    /// Where `pattern` starts on the forward strand of the index `i`.
    #[track_caller]
    pub fn starts(&self, pattern: &str) -> Vec<u64> {
        let hits = self.ok(&format!("locate i --strand forward {pattern}"));
        let start = |hit: &str| hit.split('\t').nth(1).unwrap().parse().unwrap();
        hits.lines().map(start).collect()
    }
}

/// A command that has ended.
pub struct Ran {
    command: String,
    pub status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        Self::new(format!("{command:?}"), command.output().unwrap())
    }

    pub fn new(command: String, output: Output) -> Self {
        Self {
            command,
            status: output.status.code(),
            stdout: output.stdout,
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    /// Checks the status, and that exactly one line of this `kind` holds all the `words`, if any.
    #[track_caller]
    fn expect(self, status: i32, kind: &str, words: &[&str]) -> Self {
        let lines: Vec<&str> = (self.stderr.lines())
            .filter(|line| line.contains(kind))
            .collect();
        let is_said = match lines[..] {
            [] => words.is_empty(),
            [line] => !words.is_empty() && words.iter().all(|word| line.contains(word)),
            _ => false,
        };
        assert!(
            self.status == Some(status) && is_said,
            "{}\nexpected status {status} and {kind} {words:?}\nfound {:?} and: {}",
            self.command,
            self.status,
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn bytes(self) -> Vec<u8> {
        self.expect(0, "warning:", &[]).stdout
    }

    #[track_caller]
    pub fn ok(self) -> String {
        self.warns(&[])
    }

    /// The output of a success with one warning.
    #[track_caller]
    pub fn warns(self, words: &[&str]) -> String {
        String::from_utf8(self.expect(0, "warning:", words).stdout).unwrap()
    }

    #[track_caller]
    pub fn fails(self, words: &[&str]) -> Self {
        self.expect(1, "error:", words)
    }
}

/// Tab-separated lines, from rows whose columns are separated by spaces.
pub fn table(rows: &[&str]) -> String {
    (rows.iter().map(|row| row.replace(' ', "\t") + "\n")).collect()
}
