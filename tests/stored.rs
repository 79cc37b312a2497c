//! Indexes that were stored in format 1 open, whole, and give the answers kept beside them,
//! also after they have been written to.

use std::path::Path;

use serde_json::{Value, json};
use suftray::{Builder, Index, Input, Strands};

/// Letters as they stand, or numbers as little-endian symbols of `width` bytes.
fn symbols(value: &Value, width: usize) -> Vec<u8> {
    if let Some(letters) = value.as_str() {
        return letters.as_bytes().to_vec();
    }
    let mut bytes = Vec::new();
    for number in value.as_array().unwrap() {
        bytes.extend_from_slice(&number.as_u64().unwrap().to_le_bytes()[..width]);
    }
    bytes
}

fn check(name: &str, width: usize) {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/format-1");
    let answers = std::fs::read(directory.join(format!("{name}.json"))).unwrap();
    let answers: Value = serde_json::from_slice(&answers).unwrap();
    let stored = directory.join(format!("{name}.idx"));
    compare(&stored, &answers, width);

    let scratch = tempfile::tempdir().unwrap();
    let (copy, merged) = (scratch.path().join("copy"), scratch.path().join("merged"));
    std::fs::create_dir(&copy).unwrap();
    for file in std::fs::read_dir(&stored).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), copy.join(file.file_name())).unwrap();
    }
    Builder::new(&merged).merge([&copy]).unwrap();
    compare(&merged, &answers, width);

    let alphabet = Index::open(&copy).unwrap().alphabet();
    let mut writer = Builder::new(&copy)
        .alphabet(alphabet)
        .open_writer()
        .unwrap();
    writer.append([Input::record("added", "ACGTACGT")]).unwrap();
    writer.remove(["added"]).unwrap();
    compare(&copy, &answers, width);
    writer.compact().unwrap();
    compare(&copy, &answers, width);
}

fn compare(path: &Path, answers: &Value, width: usize) {
    let index = Index::open(path).unwrap();
    // A deep check builds again, so this fails if the builder's bytes for format 1 ever change.
    index.verifier().deep(true).run().unwrap();

    let records = answers["records"].as_array().unwrap();
    assert_eq!(index.records().count(), records.len());
    for (record, expected) in index.records().zip(records) {
        assert_eq!(record.name(), symbols(&expected["name"], 1));
        assert_eq!(record.description(), symbols(&expected["description"], 1));
        let content = index.extract(record.name(), ..).unwrap();
        assert_eq!(content, symbols(&expected["content"], width));
    }

    let mut search = index.search().strands(Strands::Forward);
    for expected in answers["patterns"].as_array().unwrap() {
        let pattern = symbols(&expected["pattern"], width);
        let count = search.count(&pattern).unwrap();
        assert_eq!(Some(count), expected["count"].as_u64(), "{expected}");
        let hits = search.locate(&pattern).unwrap();
        let places: Vec<[u64; 2]> = hits.iter().map(|hit| [hit.record, hit.start]).collect();
        assert_eq!(json!(places), expected["hits"], "{expected}");
    }
}

#[test]
fn dna() {
    check("dna", 1);
}

#[test]
fn protein() {
    check("protein", 1);
}

#[test]
fn bytes() {
    check("bytes", 1);
}

#[test]
fn u16_tokens() {
    check("u16", 2);
}

#[test]
fn u32_tokens() {
    check("u32", 4);
}

#[test]
fn two_tray_files_a_log_and_removed_records() {
    check("changed", 1);
}
