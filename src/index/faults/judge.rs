//! Says whether what is on a disk is acceptable.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::platter::{Image, Platter, read_image};
use super::rig::Rig;
use super::scenarios::{INDEX, append, build};
use crate::error::{Error, Result};
use crate::index::Index;

/// The verified records, as `name=symbols`, or `None` if there is no index. Damage is an error.
pub fn content(root: &Path) -> Result<Option<String>> {
    let index = match Index::open(root.join(INDEX)) {
        Err(Error::NotAnIndex { path, .. }) if path.ends_with(INDEX) => return Ok(None),
        Err(Error::Io { .. }) if !root.join(INDEX).exists() => return Ok(None),
        opened => opened?,
    };
    index.verify()?;
    let mut records = Vec::new();
    for record in index.records() {
        records.push([record.name(), b"=", &index.extract(record.name(), ..)?].concat());
    }
    let text = String::from_utf8(records.join(&b' ')).unwrap();
    assert_eq!(index.count("A")?, text.matches(['A', 'T']).count() as u64);
    Ok(Some(text))
}

fn next_record(records: Option<&str>) -> String {
    format!("n{}=A", records.map_or(0, str::len))
}

/// What the next writer makes of `records`.
pub fn with_next(records: Option<&str>) -> String {
    let all = format!("{} {}", records.unwrap_or(""), next_record(records));
    all.trim_start().into()
}

/// Adds one record: with an append, or where there is no index with a build, without `--force`.
pub fn write_next(rig: &Rig) -> Result<()> {
    let records = content(&rig.root())?;
    let next = next_record(records.as_deref());
    match records {
        Some(_) => append(rig, &next),
        None => build(rig, INDEX, &next),
    }
}

/// The files of the index, and of its staging directory, that it has no use for.
pub fn leftovers(root: &Path) -> Vec<PathBuf> {
    let index = Index::open(root.join(INDEX)).ok();
    let manifest = index.as_ref().map(|index| &index.snapshot.manifest);
    let mut needed = vec!["", "LOCK"];
    if let Some(manifest) = manifest {
        needed.push("MANIFEST");
        needed.extend(
            manifest
                .files()
                .chain(manifest.retired.iter().map(|r| &r.file[..])),
        );
    }
    let is_needed = |path: &PathBuf| {
        needed
            .iter()
            .any(|name| *path == Path::new(INDEX).join(name))
    };
    let paths = read_image(root).into_keys();
    (paths.filter(|path| path.to_string_lossy().contains(INDEX) && !is_needed(path))).collect()
}

/// Checks that the index is one of `allowed`, and that the next writer carries on and tidies up.
pub fn recover(rig: &Rig, allowed: &[Option<&str>]) -> Result<(), String> {
    let root = rig.root();
    let found = content(&root).map_err(|error| error.to_string())?;
    if !allowed.contains(&found.as_deref()) {
        return Err(format!("found {found:?} instead of one of {allowed:?}"));
    }
    write_next(rig).map_err(|error| format!("the next writer failed: {error}"))?;
    assert_eq!(content(&root).unwrap(), Some(with_next(found.as_deref())));
    match leftovers(&root) {
        left if left.is_empty() => Ok(()),
        left => Err(format!("the next writer left {left:?}")),
    }
}

/// Cuts the power, and remembers the states that it has tried.
#[derive(Default)]
pub struct PowerCuts(HashSet<(Image, String)>);

impl PowerCuts {
    pub fn states(&self) -> usize {
        self.0.len()
    }

    pub fn cut(&mut self, platter: &Platter, allowed: &[Option<&str>]) -> Result<(), String> {
        for mut image in platter.crash_images() {
            image.retain(|path, _| path.to_string_lossy().contains(INDEX));
            if self.0.insert((image.clone(), format!("{allowed:?}"))) {
                recover(&Rig::with(&image), allowed)?;
            }
        }
        Ok(())
    }

    /// Cuts it before each call that `rig` has recorded, and then after the last, when only the
    /// first of `allowed` will do.
    pub fn cut_throughout(&mut self, rig: &Rig, allowed: &[Option<&str>]) -> Result<(), String> {
        let state = rig.state();
        (self.cut(&state.platter, &allowed[..1])).map_err(|what| format!("at the end: {what}"))?;
        state.calls.iter().rev().try_for_each(|call| {
            let place = |what| format!("before {} {:?}: {what}", call.name, call.path);
            self.cut(&call.platter, allowed).map_err(place)
        })
    }
}
