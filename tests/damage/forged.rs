//! Index files that are wrong under right checksums.

use std::fs;

use suftray::{Alphabet, Builder, Error, FORMAT_VERSION, Index, Result, Writer};

use crate::common::samples::{ALPHABETS, Sample, read_everything};
use crate::common::seal;
use crate::{Subject, blamed};

fn deep(index: &Index) -> Result<()> {
    index.verifier().deep(true).threads(1).run()
}

#[test]
fn a_deep_check_places_a_wrong_value_in_any_derived_section() {
    for subject in Sample::all().iter().map(Subject::new) {
        let text_end = subject.section("text").end;
        for (name, span) in &subject.sections {
            if span.start < text_end || span.is_empty() || name == "checksums" {
                continue;
            }
            for offset in [span.start, span.start.midpoint(span.end), span.end - 1] {
                let index = subject.forge_byte(offset, 1).unwrap();
                index.verify().unwrap();
                assert_eq!(blamed(deep(&index)).1, format!("section {name}"));
            }
        }
    }
}

#[test]
fn a_deep_check_catches_any_two_neighbouring_suffixes_swapped() {
    let subject = Subject::new(&Sample::new(Alphabet::Dna));
    let suffixes = subject.section("suffix_array");
    for offset in (suffixes.start..suffixes.end - 4).step_by(4) {
        let mut content = subject.original.clone();
        content[offset..offset + 8].rotate_left(4);
        let index = subject.forge(content).unwrap();
        assert_eq!(blamed(deep(&index)).1, "section suffix_array");
    }
}

#[test]
fn a_deep_check_catches_a_text_that_is_not_the_one_indexed() {
    for subject in ALPHABETS.map(|alphabet| Subject::new(&Sample::new(alphabet))) {
        let index = subject.forge_byte(subject.section("text").start, 0x20);
        assert_eq!(blamed(deep(&index.unwrap())).0, subject.tray);
    }
}

#[test]
fn no_forged_header_table_or_source_section_crashes_a_query_or_a_deep_check() {
    for alphabet in [Alphabet::Dna, Alphabet::Protein, Alphabet::U32] {
        let subject = Subject::new(&Sample::new(alphabet));
        let is_unpadded = |offset: &usize| {
            *offset < seal::table(&subject.original).end
                || (subject.sections.iter())
                    .any(|(name, span)| span.contains(offset) && name != "renaming")
        };
        for offset in (0..subject.section("text").start).filter(is_unpadded) {
            if let Ok(index) = subject.forge_byte(offset, 1 << (offset % 7)) {
                read_everything(&index, &subject.patterns);
                let checked = deep(&index);
                let is_fair = matches!(checked, Ok(()) | Err(Error::Damaged { .. }));
                assert!(is_fair, "{alphabet}, {offset}: {checked:?}");
            }
        }
    }
}

#[test]
fn an_unknown_optional_section_is_skipped_but_still_checked() {
    let subject = Subject::new(&Sample::new(Alphabet::Dna));
    let answers = |index: &Index| index.locate_many(&subject.patterns).unwrap();
    let expected = answers(&Index::open(&subject.tray).unwrap());
    let mut later = seal::with_section(&subject.original, 999, false, b"from the future");
    let index = subject.forge(later.clone()).unwrap();
    assert_eq!(answers(&index), expected);
    deep(&index).unwrap();

    let copy = subject.directory.path().join("copy");
    Builder::new(&copy).compact_from(&subject.tray).unwrap();
    assert_eq!(answers(&Index::open(copy).unwrap()), expected);

    drop(index);
    *later.last_mut().unwrap() ^= 1;
    fs::write(&subject.tray, later).unwrap();
    let checked = Index::open(&subject.tray).unwrap().verify();
    assert_eq!(blamed(checked).1, "section unknown_999");
}

#[test]
fn an_unknown_required_section_is_refused() {
    let subject = Subject::new(&Sample::new(Alphabet::Dna));
    let opened = subject.forge(seal::with_section(&subject.original, 999, true, b"needed"));
    assert!(matches!(opened, Err(Error::NewerFormat { found, .. }) if found.contains("999")));
}

#[test]
fn a_writer_whose_counters_are_spent_leaves_an_index_that_opens() {
    for (counter, last) in [
        ("next_file", (1u64 << 52) - 1),
        ("generation", (1 << 53) - 1),
    ] {
        let subject = Subject::new(&Sample::new(Alphabet::Dna));
        let path = subject.index().join("MANIFEST");
        let mut body = seal::manifest_body(&fs::read(&path).unwrap());
        body[counter] = last.into();
        fs::write(
            path,
            seal::manifest(FORMAT_VERSION, body.to_string().as_bytes()),
        )
        .unwrap();
        let mut writer = Writer::open(subject.index()).unwrap();
        let removed = ["t0", "t2"].map(|name| writer.remove([name]));
        assert!(removed[1].is_err());
        Index::open(subject.index()).expect(counter);
    }
}
