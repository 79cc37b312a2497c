//! Any history of changes gives the answers of a scan, and of a fresh build of the same records.

mod history;
#[path = "history/plain.rs"]
mod plain;

use std::collections::BTreeMap;
use std::fs;

use fastrand::Rng;
use suftray::{Alphabet, Builder, Index, Writer};

use history::Site;
use plain::Plain;

const SEEDS: u64 = 6;
const STEPS: usize = 50;

struct History {
    site: Site,
    rng: Rng,
    plain: Plain,
    writer: Option<Writer>,
    log_limit: usize,
    /// The most symbols in a tray, the threshold and the root depth.
    shape: (u64, u32, u32),
}

impl History {
    fn builder(&self, name: &str) -> Builder {
        let (symbols, threshold, depth) = self.shape;
        let builder = Builder::new(self.site.path(name)).alphabet(self.plain.alphabet);
        let builder = builder
            .max_tray_symbols(symbols)
            .threshold(threshold)
            .root_depth(depth);
        builder
            .log_limit(self.log_limit as u64)
            .force(true)
            .threads(1)
    }

    /// It has no settings, so they must come from the index. The alphabet is declared because a
    /// peptide such as `AA` looks like dna.
    fn writer(&mut self) -> &mut Writer {
        let builder = self.site.builder().alphabet(self.plain.alphabet);
        self.writer
            .get_or_insert_with(|| builder.open_writer().unwrap())
    }

    /// Removed names are soon taken again.
    fn free_name(&self) -> String {
        let is_free = |name: &String| self.plain.records.iter().all(|(taken, _)| taken != name);
        (0..)
            .map(|number| format!("r{number}"))
            .find(is_free)
            .unwrap()
    }

    /// Adds records to the plain model, and gives them.
    fn invent(&mut self) -> Plain {
        let first = self.plain.records.len();
        for _ in 0..self.rng.usize(1..4) {
            let longest = [0, 6, 6, 15, 60][self.rng.usize(..5)];
            let length = self.rng.usize(..=longest);
            let record = (self.free_name(), self.plain.symbols(&mut self.rng, length));
            self.plain.records.push(record);
        }
        let records = self.plain.records[first..].to_vec();
        Plain {
            records,
            ..self.plain
        }
    }

    fn append(&mut self) -> &'static str {
        let inputs = self.invent().inputs();
        self.writer().append(inputs).unwrap();
        match self.site.open().info().log.records {
            0 => "append to a tray",
            _ => "append to the log",
        }
    }

    fn extend(&mut self) -> &'static str {
        let (length, count) = (self.rng.usize(..7), self.plain.records.len());
        let symbols = self.plain.symbols(&mut self.rng, length);
        let place = count.saturating_sub([0, 1, 1, 1, 1, 2][self.rng.usize(..6)]);
        let new = (self.free_name(), Vec::new());
        let (name, old) = self.plain.records.get(place).unwrap_or(&new).clone();
        let is_newest_in_log = place + 1 == count && self.site.open().info().log.records > 0;
        let length = length + old.len() / self.plain.alphabet.symbol_bytes();
        let is_allowed = (place == count || is_newest_in_log) && length <= self.log_limit;
        assert_eq!(self.writer().extend(&name, &symbols).is_ok(), is_allowed);
        if !is_allowed {
            return "refused extension";
        }
        self.plain.records.truncate(place);
        self.plain.records.push((name, [old, symbols].concat()));
        ["extension", "new record by extension"][usize::from(place == count)]
    }

    fn remove(&mut self) -> &'static str {
        let mut names = Vec::new();
        for _ in 0..self.rng.usize(1..4).min(self.plain.records.len()) {
            let last = self.plain.records.len() - 1;
            let place = [last, self.rng.usize(..=last)][self.rng.usize(..2)];
            names.push(self.plain.records.remove(place).0);
        }
        self.writer().remove(names).unwrap();
        "remove"
    }

    fn compact(&mut self) -> &'static str {
        self.writer().compact().unwrap();
        self.builder("fresh").build(self.plain.inputs()).unwrap();
        let tray_bytes = |name: &str| -> Vec<_> {
            let index = Index::open(self.site.path(name)).unwrap();
            let read = |file| fs::read(index.path().join(file)).unwrap();
            index
                .info()
                .trays
                .into_iter()
                .map(|tray| read(tray.file))
                .collect()
        };
        let compacted = tray_bytes("x.idx");
        assert!(compacted == tray_bytes("fresh"));
        assert_eq!(self.site.files().split(' ').count(), compacted.len() + 2);
        let fresh = Index::open(self.site.path("fresh")).unwrap();
        self.plain.check(&fresh, &mut self.rng);
        "compact"
    }

    /// The other part has a log and a removal too.
    fn merge(&mut self) -> &'static str {
        let (built, appended) = (self.invent().inputs(), self.invent().inputs());
        let victim = self.plain.records.len() - self.rng.usize(1..=built.len() + appended.len());
        self.builder("part").build(built).unwrap();
        let mut writer = Writer::open(self.site.path("part")).unwrap();
        writer.append(appended).unwrap();
        writer
            .remove([self.plain.records.remove(victim).0])
            .unwrap();
        self.writer = None;
        let parts = [self.site.path("x.idx"), self.site.path("part")];
        self.site.builder().force(true).merge(parts).unwrap();
        "merge"
    }

    fn step(&mut self) -> &'static str {
        if self.rng.u8(..4) == 0 {
            self.writer = None;
        }
        match self.rng.u8(..20) {
            0..7 => self.append(),
            7..14 => self.extend(),
            14..18 => self.remove(),
            18 => self.compact(),
            _ => self.merge(),
        }
    }
}

fn check_histories(alphabet: Alphabet) {
    let (mut steps, mut hits) = (BTreeMap::<_, u32>::new(), 0);
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed * 5 + alphabet as u64);
        let mut history = History {
            site: Site::new(),
            log_limit: [0, 12, 30, 30, 60, 60][seed as usize % 6],
            shape: ([60, 150, 9999][rng.usize(..3)], rng.u32(..9), rng.u32(1..4)),
            rng: rng.fork(),
            plain: Plain {
                alphabet,
                records: Vec::new(),
            },
            writer: None,
        };
        history
            .builder("x.idx")
            .build(history.plain.inputs())
            .unwrap();
        let (mut reader, mut seen) = (history.site.open(), history.plain.clone());
        for number in 0..STEPS {
            println!("seed {seed}, step {number}");
            *steps.entry(history.step()).or_default() += 1;
            let reopened = history.site.open();
            let info = reopened.info();
            assert!(info.log.symbols <= history.log_limit as u64);
            assert!(
                info.trays
                    .iter()
                    .all(|tray| tray.symbols <= history.shape.0)
            );
            hits += history.plain.check(&reopened, &mut rng);
            if rng.bool() {
                let is_behind = reader.info().generation < info.generation;
                assert_eq!(reader.refresh().unwrap(), is_behind);
                assert_eq!(format!("{:?}", reader.info()), format!("{info:?}"));
                seen = history.plain.clone();
            }
            // Until it is refreshed, a reader answers as it did, even from deleted files.
            hits += seen.check(&reader, &mut rng);
        }
        history
            .site
            .open()
            .verifier()
            .threads(1)
            .deep(true)
            .run()
            .unwrap();
        history.compact();
    }
    println!("{alphabet}: {hits} hits, {steps:?}");
    assert_eq!(steps.len(), 8, "a kind of step never came up");
}

#[test]
fn any_history_of_dna_answers_as_a_scan_does() {
    check_histories(Alphabet::Dna);
}

#[test]
fn any_history_of_protein_answers_as_a_scan_does() {
    check_histories(Alphabet::Protein);
}

#[test]
fn any_history_of_bytes_answers_as_a_scan_does() {
    check_histories(Alphabet::Bytes);
}

#[test]
fn any_history_of_u16_tokens_answers_as_a_scan_does() {
    check_histories(Alphabet::U16);
}

#[test]
fn any_history_of_u32_tokens_answers_as_a_scan_does() {
    check_histories(Alphabet::U32);
}
