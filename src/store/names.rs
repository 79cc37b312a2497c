//! The names in an index directory, and which of the files there are suftray's own.

use std::fs;
use std::io::Read;
use std::path::Path;

use super::fs::open_regular;
use crate::error::{Error, Result};
use crate::format::TRAY_MAGIC;

pub(super) const MANIFEST: &str = "MANIFEST";
pub(super) const NEW_MANIFEST: &str = "MANIFEST.new";
pub(super) const LOCK: &str = "LOCK";
/// Tells the files of a first build that never finished from an index that has lost its manifest.
pub(super) const UNFINISHED: &str = "suftray.unfinished";

/// Counters stay below this, so that no sum of them overflows and any JSON reader holds them.
pub(super) const MOST_COUNT: u64 = 1 << 53;
/// The length of a log's first payload, which the file's second four bytes hold.
pub(super) const LOG_START_BYTES: u32 = 20;
/// How far beyond the next number an unwritten file may lie. A date as a name lies farther.
const MOST_AHEAD: u64 = 100_000;

pub(super) fn file_name(number: u64, extension: &str) -> String {
    format!("{number:06}.{extension}")
}

/// The number of a tray or log file. No other name in a manifest is ever opened or deleted.
pub(super) fn file_number(name: &str) -> Option<u64> {
    let (digits, extension) = name.split_once('.')?;
    let number = digits
        .parse()
        .ok()
        .filter(|&number| number < MOST_COUNT / 2)?;
    (matches!(extension, "tray" | "log") && name == file_name(number, extension)).then_some(number)
}

pub(super) fn names_in(directory: &Path) -> Result<Vec<String>> {
    let entries = fs::read_dir(directory).map_err(Error::io("list", directory))?;
    let names = entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
    let mut names: Vec<_> =
        (names.collect::<Result<_, _>>()).map_err(Error::io("list", directory))?;
    names.sort_unstable();
    Ok(names)
}

/// Whether this is a tray or log file, whole or begun. The name alone does not tell: a user's
/// `20240131.log` has the same form.
pub(super) fn is_own_file(directory: &Path, name: &str, next_file: u64) -> bool {
    let Some(number) = file_number(name) else {
        return false;
    };
    let mut start = Vec::new();
    let opened = open_regular(&directory.join(name));
    if !opened.is_ok_and(|(file, _)| file.take(8).read_to_end(&mut start).is_ok()) {
        return false;
    }
    match start.iter().all(|&byte| byte == 0) {
        true => number < next_file + MOST_AHEAD,
        false if name.ends_with("tray") => TRAY_MAGIC.starts_with(&start),
        false => start.get(4..) == Some(&LOG_START_BYTES.to_le_bytes()),
    }
}

/// Whether `directory` is empty but for what a first build makes before its commit.
pub(super) fn is_vacant(directory: &Path) -> Result<bool> {
    let names = names_in(directory)?;
    let has = |wanted: &str| names.iter().any(|name| name == wanted);
    Ok(names.iter().all(|name| name == LOCK) || (has(UNFINISHED) && !has(MANIFEST)))
}
