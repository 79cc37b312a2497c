//! Damage is reported or harmless, and never gains a fresh checksum.

use std::fs;
use std::os::unix::fs::FileExt;

use serde_json::Value;
use suftray::{Error, Index, Writer};

use crate::history::{Site, bases, content, inputs, listing};

/// Changes the manifest, and gives it a valid checksum.
pub fn edit_manifest(site: &Site, edit: impl FnOnce(&mut Value)) {
    let path = site.index.join("MANIFEST");
    let text = fs::read_to_string(&path).unwrap();
    let mut manifest = serde_json::from_str(text.split_once('\n').unwrap().1).unwrap();
    edit(&mut manifest);
    let crc = crc32fast::hash(format!("suftray manifest 1 {manifest}\n").as_bytes());
    fs::write(path, format!("suftray manifest 1 {crc:08x}\n{manifest}\n")).unwrap();
}

/// Every kind of frame and of manifest entry.
fn eventful() -> Site {
    let site = Site::with("a=ACGT b=GGA");
    site.append("c=TT d=CA");
    site.writer().extend("d", "GG").unwrap();
    site.writer().remove(["a", "c"]).unwrap();
    site
}

#[track_caller]
fn assert_refused(opened: Result<impl Sized, Error>, file: &str) {
    let Err(Error::Damaged { path, .. } | Error::NewerFormat { path, .. }) = opened else {
        panic!("damage to {file} was not reported as such");
    };
    assert!(path.ends_with(file), "{path:?}");
}

#[test]
fn every_changed_byte_and_every_truncation_of_the_log_and_the_manifest_is_reported() {
    let site = eventful();
    let files = site.files();
    for name in ["000002.log", "MANIFEST"] {
        let path = site.index.join(name);
        let (intact, file) = (
            fs::read(&path).unwrap(),
            fs::File::options().write(true).open(&path).unwrap(),
        );
        for (offset, &byte) in (0..).zip(&intact) {
            for other in (0..=255).filter(|&other| other != byte) {
                file.write_all_at(&[other], offset).unwrap();
                assert_refused(Index::open(&site.index), name);
            }
            assert_refused(Writer::open(&site.index), name);
            file.write_all_at(&[byte], offset).unwrap();
        }
        for length in (0..intact.len() as u64).rev() {
            file.set_len(length).unwrap();
            assert_refused(Index::open(&site.index), name);
            assert_refused(Writer::open(&site.index), name);
        }
        file.write_all_at(&intact, 0).unwrap();
        println!("{name}: {} bytes", intact.len());
    }
    assert_eq!((site.files(), &site.content()[..]), (files, "b=GGA d=CAGG"));
}

#[test]
fn a_log_that_is_zeroed_missing_or_another_indexs_is_reported() {
    let (site, twin) = (eventful(), eventful());
    let (path, twins) = (site.index.join("000002.log"), twin.index.join("000002.log"));
    let twins = fs::read(twins).unwrap();
    for bytes in [vec![0; twins.len()], twins] {
        fs::write(&path, bytes).unwrap();
        assert_refused(Index::open(&site.index), "000002.log");
    }
    fs::remove_file(path).unwrap();
    assert_refused(Index::open(&site.index), "000002.log");
}

#[test]
fn frames_past_the_committed_length_are_ignored_and_then_overwritten() {
    let site = eventful();
    let manifest = fs::read(site.index.join("MANIFEST")).unwrap();
    site.append("uncommitted=ACGT");
    fs::write(site.index.join("MANIFEST"), manifest).unwrap();
    assert_eq!(site.content(), "b=GGA d=CAGG");
    let length = || fs::metadata(site.index.join("000002.log")).unwrap().len();
    let before = length();
    site.append("e=A");
    assert_eq!(site.content(), "b=GGA d=CAGG e=A");
    assert!(length() < before);
}

#[test]
fn a_refresh_that_meets_damage_keeps_the_old_answers() {
    let site = eventful();
    let mut index = site.open();
    site.append("e=A");
    let log = fs::read(site.index.join("000002.log")).unwrap();
    fs::write(site.index.join("000002.log"), &log[..log.len() - 1]).unwrap();
    assert_refused(index.refresh(), "000002.log");
    assert_eq!(
        (&content(&index)[..], index.count("CAGG").unwrap()),
        ("b=GGA d=CAGG", 1)
    );
}

#[test]
fn names_in_a_manifest_never_lead_outside_the_directory() {
    let places = [
        "/trays/0/tray",
        "/trays/0/removed/tray",
        "/log",
        "/log/removed/tray",
        "/retired/0",
    ];
    for place in places {
        let site = eventful();
        let outside = site.path("000001.tray");
        fs::copy(site.index.join("000001.tray"), &outside).unwrap();
        let absolute = outside.to_str().unwrap();
        for name in [
            "../000001.tray",
            absolute,
            "./000001.tray",
            "000001.tray/..",
            "+00001.tray",
            "LOCK",
            "",
        ] {
            edit_manifest(&site, |manifest| {
                if place == "/retired/0" {
                    manifest["retired"] = serde_json::json!([{"since": 0}]);
                }
                manifest.pointer_mut(place).unwrap()["file"] = name.into();
            });
            assert_refused(Index::open(&site.index), "MANIFEST");
            assert_refused(Writer::open(&site.index), "MANIFEST");
        }
        site.builder().force(true).build(inputs("z=AC")).unwrap();
        assert!(outside.exists());
    }
}

#[test]
fn impossible_numbers_under_a_valid_checksum_are_reported() {
    let cases = [
        ("/generation", u64::MAX, "MANIFEST"),
        ("/next_file", 1, "MANIFEST"),
        ("/settings/log_limit", u64::MAX, "MANIFEST"),
        ("/settings/max_tray_symbols", 0, "MANIFEST"),
        ("/settings/root_depth", 0, "MANIFEST"),
        ("/trays/0/removed/records/0", 2, "MANIFEST"),
        ("/log/removed/records/0", 2, "MANIFEST"),
        ("/trays/0/tray/header_crc", 0, "000001.tray"),
        ("/log/committed/bytes", u64::MAX, "000002.log"),
        ("/log/committed/bytes", 30, "000002.log"),
        ("/log/committed/bytes", 29, "000002.log"),
    ];
    for (place, number, blamed) in cases {
        let site = eventful();
        edit_manifest(&site, |manifest| {
            *manifest.pointer_mut(place).unwrap() = number.into()
        });
        assert_refused(Index::open(&site.index), blamed);
    }
}

#[test]
fn compact_mends_each_derived_section_and_nothing_copies_a_damaged_source_section() {
    let records = format!("a={}NNacgt{} b=GGA", bases(1, 300), "AC".repeat(300));
    let intact = Site::with(&records);
    let tray = fs::read(intact.index.join("000001.tray")).unwrap();
    let (mut mended, mut refused) = (0, 0);
    for section in intact.open().info().trays[0]
        .sections
        .iter()
        .filter(|s| s.bytes > 0)
    {
        let site = Site::with(&records);
        let mut damaged = tray.clone();
        damaged[section.offset as usize] ^= 0x40;
        fs::write(site.index.join("000001.tray"), damaged).unwrap();
        let names_it = |said: String| {
            assert!(
                said.contains(&format!("section {} ", section.name)),
                "{said}"
            )
        };
        names_it(site.run("merge -o y.idx x.idx", "", 1));
        let source = [
            "alphabet",
            "renaming",
            "records",
            "names",
            "ambiguous_runs",
            "soft_masked_runs",
            "text",
        ];
        if source.contains(&&section.name[..]) {
            names_it(site.run("compact x.idx", "", 1));
            names_it(site.run("compact x.idx -o y.idx", "", 1));
            names_it(site.run("append x.idx -", format!(">c\n{}\n", bases(2, 999)), 1));
            site.run("remove x.idx b", "", 1);
            assert_eq!(site.files(), "000001.tray LOCK MANIFEST");
            assert_eq!(listing(&site.path("")), "x.idx");
            refused += 1;
        } else {
            let said = site.run("compact x.idx --quiet", "", 0);
            assert!(said.contains("mended"), "{said}");
            names_it(said);
            assert!(fs::read(site.index.join("000002.tray")).unwrap() == tray);
            mended += 1;
        }
    }
    println!("{mended} sections mended, {refused} refused");
    assert!(mended >= 8 && refused == 7);
    assert_eq!(intact.run("compact x.idx --quiet", "", 0), "");
}

#[test]
fn compact_mends_any_section_of_a_tray_of_removed_records() {
    let site = eventful();
    let path = site.index.join("000004.tray");
    let sections = &Index::open(&path).unwrap().info().trays[0].sections;
    let text = sections.iter().find(|s| s.name == "text").unwrap();
    let file = fs::File::options().write(true).open(path).unwrap();
    file.write_all_at(&[0xFF], text.offset).unwrap();
    assert!(site.run("compact x.idx", "", 0).contains("mended"));
    assert_eq!(site.content(), "b=GGA d=CAGG");
}
