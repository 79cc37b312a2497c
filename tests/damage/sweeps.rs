//! Damage as disks and copies cause it, at every byte of every kind of file.

use std::fs;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;

use suftray::{Alphabet, Index};

use crate::common::samples::{Sample, read_everything};
use crate::common::seal;
use crate::{Subject, blamed, writable};

/// Calls `check` while each byte at `offsets` is changed, in one bit or in all.
fn with_each_change(path: &Path, offsets: Range<usize>, mut check: impl FnMut(usize)) {
    let (original, file) = (fs::read(path).unwrap(), writable(path));
    for offset in offsets {
        let put = |mask: u8| file.write_all_at(&[original[offset] ^ mask], offset as u64);
        // Eleven is prime to every element's size, so each field meets each mask somewhere.
        put(1u8.checked_shl(offset as u32 % 11).unwrap_or(0xff)).unwrap();
        check(offset);
        put(0).unwrap();
    }
}

/// Cuts a file shorter and shorter, which `open` must notice each time, and then restores it.
fn check_truncations(index: &Path, path: &Path) {
    let (original, file) = (fs::read(path).unwrap(), writable(path));
    for length in (0..original.len()).rev() {
        file.set_len(length as u64).unwrap();
        assert_eq!(blamed(Index::open(index)).0, path, "at {length} bytes");
    }
    file.write_all_at(&original, 0).unwrap();
}

impl Subject {
    /// Padding counts as part of the section after it.
    fn part_at(&self, offset: usize) -> String {
        let section = self.sections.iter().find(|(_, span)| offset < span.end);
        match offset {
            ..seal::HEADER_BYTES => "the header".into(),
            _ if seal::table(&self.original).contains(&offset) => "the section table".into(),
            _ => format!("section {}", section.unwrap().0),
        }
    }

    fn check_changes(&self, offsets: Range<usize>) {
        with_each_change(&self.tray, offsets, |offset| {
            let opened = Index::open(self.index());
            let opened = opened.inspect(|index| read_everything(index, &self.patterns));
            let found = blamed(opened.and_then(|index| index.verify()));
            assert_eq!(found, (self.tray.clone(), self.part_at(offset)), "{offset}");
        });
        Index::open(self.index()).unwrap().verify().unwrap();
    }
}

#[test]
fn the_samples_use_every_section_but_the_wide_root() {
    let subjects: Vec<Subject> = Sample::all().iter().map(Subject::new).collect();
    for (name, _) in &subjects[0].sections {
        let is_used = (subjects.iter()).any(|subject| !subject.section(name).is_empty());
        assert_eq!(is_used, name != "wide_root", "{name}");
    }
}

#[test]
fn a_changed_byte_anywhere_in_a_tray_file_is_placed_and_crashes_no_query() {
    for subject in Sample::all().iter().map(Subject::new) {
        subject.check_changes(0..subject.original.len());
    }
}

#[test]
fn a_changed_byte_in_a_wide_root_is_placed_and_crashes_no_query() {
    let subject = Subject::new(&Sample::flat(Alphabet::Dna).lengthen(66_000));
    assert!(!subject.section("wide_root").is_empty());
    subject.check_changes(subject.section("root"));
    subject.check_changes(subject.section("wide_root"));
}

#[test]
fn damage_in_a_long_section_is_placed_within_a_mebibyte() {
    let subject = Subject::new(&Sample::new(Alphabet::Dna).lengthen(600_000));
    let block = subject.section("suffix_array").start + (1 << 20);
    with_each_change(&subject.tray, block + 5..block + 6, |_| {
        let error = Index::open(&subject.tray).unwrap().verify().unwrap_err();
        let bytes = format!("bytes {block}..{}", block + (1 << 20));
        assert!(error.to_string().contains(&bytes), "{error}");
    });
}

#[test]
fn every_truncation_of_a_tray_file_is_caught_on_opening() {
    for subject in Sample::all().iter().map(Subject::new) {
        check_truncations(subject.index(), &subject.tray);
    }
}

#[test]
fn every_change_and_truncation_of_an_index_with_a_history_names_its_file() {
    let directory = tempfile::tempdir().unwrap();
    let index = directory.path();
    Sample::new(Alphabet::Dna).build_with_history(index);
    let files = fs::read_dir(index)
        .unwrap()
        .map(|file| file.unwrap().path());
    let files: Vec<_> = files.filter(|path| !path.ends_with("LOCK")).collect();
    assert_eq!(files.len(), 5, "a manifest, a log and three tray files");
    for path in files {
        let length = fs::metadata(&path).unwrap().len() as usize;
        with_each_change(&path, 0..length, |offset| {
            let checked = Index::open(index).and_then(|index| index.verify());
            assert_eq!(blamed(checked).0, path, "{offset}");
        });
        check_truncations(index, &path);
    }
}
