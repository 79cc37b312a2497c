//! What the commands say of an index that they cannot use: the file, the cause and the remedy.

use std::fs;

use suftray::FORMAT_VERSION;

use crate::common::sandbox::Sandbox;
use crate::common::seal;

const TRAY: &str = "i/000001.tray";
const MANIFEST: &str = "i/MANIFEST";
const REBUILD: &str = "build it again";

fn altered(file: &str, alter: impl FnOnce(&mut Vec<u8>)) -> Sandbox {
    let sandbox = Sandbox::indexing(">a\nACGTTGCATTGACC\n");
    let mut content = sandbox.read(file);
    alter(&mut content);
    sandbox.write(file, content);
    sandbox
}

#[track_caller]
fn every_reader_refuses(sandbox: &Sandbox, index: &str, words: &[&str]) {
    for command in [
        "count @ A",
        "locate @ A",
        "extract @",
        "info @",
        "verify @",
        "warm @",
    ] {
        let ran = sandbox.run(&command.replace('@', index)).fails(words);
        assert!(ran.stdout.is_empty());
    }
}

#[test]
fn a_file_that_is_cut_short() {
    let sandbox = altered(TRAY, |tray| tray.truncate(tray.len() - 1));
    every_reader_refuses(&sandbox, "i", &[TRAY, "cut short", REBUILD]);
    every_reader_refuses(&sandbox, TRAY, &[TRAY, "cut short", REBUILD]);
    let sandbox = altered(MANIFEST, |manifest| manifest.truncate(60));
    every_reader_refuses(&sandbox, "i", &[MANIFEST, "damaged", REBUILD]);
}

#[test]
fn a_tray_file_with_bytes_after_its_end() {
    let sandbox = altered(TRAY, |tray| tray.push(0));
    every_reader_refuses(&sandbox, "i", &[TRAY, "too long", REBUILD]);
}

#[test]
fn a_missing_file() {
    for file in [TRAY, MANIFEST] {
        let sandbox = altered(file, |_| {});
        fs::remove_file(sandbox.path(file)).unwrap();
        every_reader_refuses(&sandbox, "i", &[file, "missing", REBUILD]);
    }
}

#[test]
fn a_tray_file_from_another_index() {
    let other = Sandbox::indexing(">a\nACGTTGCATTGACG\n").read(TRAY);
    let sandbox = altered(TRAY, |tray| *tray = other);
    every_reader_refuses(&sandbox, "i", &[TRAY, "not the file", REBUILD]);
}

#[test]
fn a_newer_version() {
    let newer = FORMAT_VERSION + 1;
    let version = format!("format version {newer}, which");
    let sandbox = altered(TRAY, |tray| {
        seal::set(tray, seal::VERSION, newer as usize);
        seal::tray(tray);
    });
    every_reader_refuses(&sandbox, "i", &[TRAY, &version, "upgrade"]);
    let sandbox = altered(MANIFEST, |manifest| *manifest = seal::manifest(newer, b"?"));
    every_reader_refuses(&sandbox, "i", &[MANIFEST, &version, "upgrade"]);
}

#[test]
fn something_that_is_no_index() {
    let sandbox = altered(TRAY, |_| {});
    fs::create_dir(sandbox.path("folder")).unwrap();
    sandbox.write("empty", "");
    for path in ["in", "folder", "empty", "/dev/null"] {
        let words = [path, "not a suftray index", "suftray build"];
        every_reader_refuses(&sandbox, path, &words);
    }
    every_reader_refuses(&sandbox, "typo", &["typo", "No such file"]);
}

#[test]
fn a_manifest_that_names_a_file_outside_the_index() {
    let sandbox = altered(TRAY, |_| {});
    sandbox.write("000001.tray", sandbox.read(TRAY));
    let mut body = seal::manifest_body(&sandbox.read(MANIFEST));
    let absolute = sandbox.path("000001.tray").display().to_string();
    for name in ["../000001.tray", &absolute] {
        body["trays"][0]["tray"]["file"] = name.into();
        let manifest = seal::manifest(FORMAT_VERSION, body.to_string().as_bytes());
        sandbox.write(MANIFEST, manifest);
        every_reader_refuses(&sandbox, "i", &[MANIFEST, "not one of the index's own"]);
    }
}

/// With one byte of a section changed.
fn damaged_in(section: &str, after: impl FnOnce(&mut [u8])) -> Sandbox {
    let info = altered(TRAY, |_| {}).info("i");
    let mut sections = info["trays"][0]["sections"].as_array().unwrap().iter();
    let offset = &sections.find(|known| known["name"] == section).unwrap()["offset"];
    altered(TRAY, |tray| {
        tray[offset.as_u64().unwrap() as usize] ^= 1;
        after(tray);
    })
}

#[test]
fn verify_names_the_section_and_the_remedy_that_suits_it() {
    damaged_in("text", |_| {}).refuses("verify i", &[TRAY, "section text", REBUILD]);
    damaged_in("lcp", |_| {}).refuses("verify i", &[TRAY, "section lcp", "suftray compact"]);
}

#[test]
fn only_a_deep_check_sees_through_repaired_checksums() {
    let sandbox = damaged_in("lcp", seal::tray);
    sandbox.ok(&format!("verify {TRAY}"));
    sandbox.refuses(&format!("verify --deep {TRAY}"), &[TRAY, "section lcp"]);
}
