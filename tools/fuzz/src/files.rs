//! The files of an index, with their checksums repaired.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use serde_json::{Value, json};
use suftray::{Alphabet, Builder, FORMAT_VERSION, Index, Input};

use crate::Target;
use crate::common::samples::{ALPHABETS, Sample, read_everything};
use crate::common::seal;

/// Reads an index in every way. If it can be compacted, the result must be sound, and must give
/// the same hits unless a deep check finds fault with the original.
fn examine(path: &Path, directory: &Path) {
    let Ok(index) = Index::open(path) else { return };
    let patterns = Sample::new(index.alphabet()).patterns();
    read_everything(&index, &patterns);
    let is_sound = |index: &Index| index.verifier().deep(true).threads(1).run().is_ok();
    let was_sound = is_sound(&index);
    let path = directory.join("compacted");
    if Builder::new(&path)
        .threads(1)
        .compact_from(index.path())
        .is_err()
    {
        return;
    }
    let compacted = Index::open(path).unwrap();
    assert!(is_sound(&compacted));
    if was_sound {
        let answers = |index: &Index| {
            (
                index.count_many(&patterns).ok(),
                index.locate_many(&patterns).ok(),
            )
        };
        assert_eq!(answers(&index), answers(&compacted));
    }
}

/// An input is a tray file.
pub const TRAY: Target = Target {
    seeds: || {
        let tray = |sample: &Sample| fs::read(sample.build(tempfile::tempdir().unwrap().path()));
        Sample::all().iter().flat_map(tray).collect()
    },
    run: |input, directory| {
        let (path, mut tray) = (directory.join("input.tray"), input.to_vec());
        seal::tray(&mut tray);
        fs::write(&path, tray).unwrap();
        examine(&path, directory);
    },
};

/// An index with a history, held in memory. It is the same on every run, so inputs can be replayed.
#[derive(Clone)]
struct Files {
    manifest: Value,
    others: BTreeMap<String, Vec<u8>>,
}

static HISTORIES: LazyLock<[Files; 5]> = LazyLock::new(|| ALPHABETS.map(Files::new));

impl Files {
    fn new(alphabet: Alphabet) -> Self {
        let directory = tempfile::tempdir().unwrap();
        Sample::new(alphabet).build_with_history(directory.path());
        let entries = fs::read_dir(&directory).unwrap().map(Result::unwrap);
        let read = entries.map(|file| (file.file_name(), fs::read(file.path()).unwrap()));
        let mut others =
            BTreeMap::from_iter(read.map(|(name, bytes)| (name.display().to_string(), bytes)));
        let manifest = seal::manifest_body(&others.remove("MANIFEST").unwrap());
        let mut files = Self { manifest, others };
        let mut log = files.log().clone();
        log[seal::LOG_IDENTITY].fill(0);
        files.set_log(log);
        files
    }

    fn log(&mut self) -> &mut Vec<u8> {
        let name = self.manifest["log"]["file"].as_str().unwrap();
        self.others.get_mut(name).unwrap()
    }

    fn set_log(&mut self, mut log: Vec<u8>) {
        let crc = seal::log(&mut log);
        self.manifest["log"]["committed"] = json!({"bytes": log.len(), "crc": crc});
        *self.log() = log;
    }

    /// Writes the index with this JSON in its manifest, examines it, and then changes it.
    fn examine(&self, body: &[u8], directory: &Path) {
        let index = directory.join("index");
        fs::create_dir(&index).unwrap();
        fs::write(index.join("MANIFEST"), seal::manifest(FORMAT_VERSION, body)).unwrap();
        for (name, content) in &self.others {
            fs::write(index.join(name), content).unwrap();
        }
        examine(&index, directory);
        let Ok(mut writer) = Builder::new(&index).threads(1).open_writer() else {
            return;
        };
        let _ = writer.extend("l2", "ACGT");
        let _ = writer.append([Input::record("new", "ACGT")]);
        let _ = writer.remove(["t2", "l0"]);
        Index::open(&index).expect("a writer must leave an index that opens");
    }
}

/// An input is a byte that picks the alphabet and whether a record is removed, and then a log.
pub const LOG: Target = Target {
    seeds: || {
        let seed = |option: u8| [&[option], &history(option).log()[..]].concat();
        (0..10).map(seed).collect()
    },
    run: |input, directory| {
        if let Some((&option, log)) = input.split_first() {
            let mut files = history(option);
            files.set_log(log.to_vec());
            files.examine(files.manifest.to_string().as_bytes(), directory);
        }
    },
};

fn history(option: u8) -> Files {
    let mut files = HISTORIES[usize::from(option / 2) % ALPHABETS.len()].clone();
    if option.is_multiple_of(2) {
        files.manifest["log"]["removed"] = Value::Null;
    }
    files
}

/// An input is the JSON of a dna index's manifest.
pub const MANIFEST: Target = Target {
    seeds: || {
        let sound = &HISTORIES[0].manifest;
        let mut seeds = vec![sound.clone()];
        vary(sound, sound, "", &mut seeds);
        seeds.push(sound.clone());
        seeds.last_mut().unwrap()["retired"] = json!([{"file": "000000.tray", "since": 1}]);
        seeds.iter().map(|seed| seed.to_string().into()).collect()
    },
    run: |input, directory| HISTORIES[0].examine(input, directory),
};

/// Adds a copy of `whole` for each extreme of each value within `part`, which is at `pointer`.
/// Changing bytes at random would seldom spell them.
fn vary(whole: &Value, part: &Value, pointer: &str, seeds: &mut Vec<Value>) {
    let (children, extremes): (Vec<(String, &Value)>, _) = match part {
        Value::Object(fields) => {
            let fields = fields.iter().map(|(key, value)| (key.clone(), value));
            (fields.collect(), json!([null]))
        }
        Value::Array(items) => {
            let places = (0..).map(|place: u32| place.to_string());
            (places.zip(items).collect(), json!([[]]))
        }
        Value::Number(_) => (
            vec![],
            json!([0, 1, u32::MAX, (1u64 << 52) - 1, (1u64 << 53) - 1, u64::MAX]),
        ),
        _ => (vec![], json!(["../000001.tray", "000001.log", "u32"])),
    };
    for extreme in extremes.as_array().unwrap() {
        let mut seed = whole.clone();
        *seed.pointer_mut(pointer).unwrap() = extreme.clone();
        seeds.push(seed);
    }
    for (key, child) in children {
        vary(whole, child, &format!("{pointer}/{key}"), seeds);
    }
}
