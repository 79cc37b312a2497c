//! Every reading command on every alphabet, against a naive scan.

use fastrand::Rng;
use suftray::{Alphabet, Strand, Strands};

use crate::common::model::Model;
use crate::common::samples::ALPHABETS;
use crate::common::sandbox::{Ran, Sandbox, table};

/// An index `i` of several tray files, and a file of patterns.
struct Case {
    sandbox: Sandbox,
    model: Model,
    patterns: Vec<Vec<u32>>,
    inputs: String,
}

const SETTINGS: &str = "--max-tray-symbols 400 --threshold 0";

fn cases() -> impl Iterator<Item = Case> {
    ALPHABETS.into_iter().map(|alphabet| {
        let (sandbox, mut rng) = (Sandbox::new(), Rng::with_seed(5));
        let model = Model::random(alphabet, 14, 300, &mut rng);
        let patterns = model.patterns(60, &mut rng);
        let lines = patterns.iter().map(|pattern| model.typed(pattern) + "\n");
        let inputs = model.write(sandbox.write("patterns", lines.collect::<String>()));
        sandbox.ok(&format!("build -o i {SETTINGS} {inputs}"));
        Case {
            sandbox,
            model,
            patterns,
            inputs,
        }
    })
}

impl Case {
    fn line(&self, words: &str) -> String {
        let is_hex = self.model.alphabet == Alphabet::Bytes;
        format!("{words}{}", if is_hex { " --hex" } else { "" })
    }

    /// Some patterns hold letters that match nothing, so there may be a warning.
    fn search(&self, words: &str) -> String {
        output(self.sandbox.run(&self.line(words)))
    }

    /// The outputs of `count` and `locate`.
    fn expected(&self, strands: Strands) -> (String, String) {
        let (mut counts, mut bed) = (String::new(), String::new());
        for pattern in &self.patterns {
            let (name, hits) = (self.model.typed(pattern), self.model.hits(pattern, strands));
            counts += &format!("{name}\t{}\n", hits.len());
            for (record, start, strand) in hits {
                let end = start + pattern.len() as u64;
                let strand = if strand == Strand::Forward { '+' } else { '-' };
                bed += &format!("r{record}\t{start}\t{end}\t{name}\t0\t{strand}\n");
            }
        }
        (counts, bed)
    }
}

#[track_caller]
fn output(ran: Ran) -> String {
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    String::from_utf8(ran.stdout).unwrap()
}

#[test]
fn count_and_locate_give_what_a_scan_gives_from_a_file_or_from_arguments() {
    for case in cases() {
        let quote = |pattern: &Vec<u32>| format!("\"{}\"", case.model.typed(pattern));
        let arguments: String = case.patterns.iter().map(quote).collect();
        let mut choices = vec![("", Strands::Both), ("--strand forward", Strands::Forward)];
        if case.model.alphabet == Alphabet::Dna {
            choices.push(("--strand reverse", Strands::Reverse));
        }
        for (option, strands) in choices {
            let (counts, bed) = case.expected(strands);
            for (command, expected) in [("count", counts), ("locate", bed)] {
                let from_file = case.search(&format!("{command} i {option} -f patterns"));
                assert_eq!(from_file, expected, "{}", case.model.alphabet);
                let line = case.line(&format!("{command} i {option}")) + " -- " + &arguments;
                assert_eq!(output(case.sandbox.run(&line)), expected);
            }
        }
    }
}

#[test]
fn threads_never_change_the_output_of_many_batches() {
    for case in cases() {
        let sandbox = &case.sandbox;
        sandbox.write("many", sandbox.read("patterns").repeat(120));
        let counts = case.expected(Strands::Both).0.repeat(120);
        let capped = case.search("locate i --max-hits 3 -f patterns").repeat(120);
        for threads in [1, 5] {
            let options = format!("-f many -t {threads}");
            assert!(case.search(&format!("count i {options}")) == counts);
            assert!(case.search(&format!("locate i --max-hits 3 {options}")) == capped);
        }
    }
}

#[test]
fn the_portable_path_gives_the_same_files_and_answers() {
    for case in cases() {
        let sandbox = &case.sandbox;
        let portable =
            |line: &str| output(Ran::of(sandbox.command(line).env("SUFTRAY_PORTABLE", "1")));
        let answers = ["count", "locate"].map(|verb| case.line(&format!("{verb} i -f patterns")));
        let answers = answers.map(|line| portable(&line));
        assert_eq!(answers, <[String; 2]>::from(case.expected(Strands::Both)));
        portable(&format!("build -o p {SETTINGS} {}", case.inputs));
        let files = |index| Vec::from_iter(sandbox.trays(index).iter().map(|t| sandbox.read(t)));
        assert!(files("p") == files("i"));
    }
}

#[test]
fn extract_and_info_give_back_the_records() {
    for Case { sandbox, model, .. } in cases() {
        let files: Vec<u8> = model.files().flat_map(|(_, content)| content).collect();
        assert_eq!(sandbox.run("extract i").bytes(), files);
        let lengths = model.records.iter().map(Vec::len);
        let rows = (lengths.clone().enumerate()).map(|(n, length)| format!("r{n}\t{length}\n"));
        assert_eq!(sandbox.ok("info i --records"), rows.collect::<String>());
        let info = sandbox.info("i");
        assert_eq!(info["alphabet"], model.alphabet.name());
        assert_eq!(info["symbols"], lengths.sum::<usize>());
        assert_eq!(sandbox.ok("verify i --deep") + &sandbox.ok("warm i"), "");
    }
}

#[test]
fn each_tray_file_is_an_index_of_its_own_within_the_symbol_limit() {
    for case in cases() {
        let (sandbox, trays) = (&case.sandbox, case.sandbox.trays("i"));
        assert!(trays.len() > 2);
        let (mut hits, mut records) = (String::new(), Vec::new());
        for tray in trays {
            assert!(sandbox.info(&tray)["symbols"].as_u64().unwrap() <= 400);
            sandbox.write("alone.tray", sandbox.read(&tray));
            hits += &case.search("locate alone.tray -f patterns");
            records.extend(sandbox.run("extract alone.tray").bytes());
        }
        let sorted = |text: &str| {
            let mut lines: Vec<String> = text.lines().map(Into::into).collect();
            lines.sort();
            lines
        };
        assert_eq!(sorted(&hits), sorted(&case.expected(Strands::Both).1));
        assert_eq!(records, sandbox.run("extract i").bytes());
    }
}

#[test]
fn a_file_of_bytes_is_one_record_under_its_file_name_and_is_never_unpacked() {
    let (sandbox, packed) = (Sandbox::new(), crate::common::packing::gzip(b">a\nACGT\n"));
    std::fs::create_dir(sandbox.path("deep")).unwrap();
    sandbox.write("deep/a.gz", &packed).write("none", "");
    let build = "build -o i --alphabet bytes deep/a.gz none -";
    sandbox.pipe(">b\r\n", build).ok();
    let first = format!("a.gz {}", packed.len());
    let records = table(&[&first, "none 0", "stdin 4"]);
    assert_eq!(sandbox.ok("info i --records"), records);
    let raw = sandbox.run("extract i a.gz stdin:2-4").bytes();
    assert_eq!(raw, [&packed[..], b"b\r\n"].concat());
}

#[test]
fn tokens_are_little_endian_and_positions_count_tokens() {
    let sandbox = Sandbox::new();
    sandbox.write("t", [1, 2, 0, 0, 255, 255, 255, 255]);
    sandbox.ok("build -o short --alphabet u16 t");
    let hits = sandbox.ok(r#"locate short "513 0 65535""#);
    assert_eq!(hits, "t\t0\t3\t513 0 65535\t0\t+\n");
    assert_eq!(sandbox.run("extract short t:2-3").bytes(), [0, 0, 255, 255]);
    sandbox.ok("build -o long --alphabet u32 t");
    let hits = sandbox.ok("locate long 4294967295 0");
    assert_eq!(hits, table(&["t 1 2 4294967295 0 +"]));
    for (index, pattern) in [("short", "65536"), ("long", "4294967296"), ("long", "1x")] {
        sandbox.refuses(&format!("count {index} {pattern}"), &[pattern]);
    }
}

#[test]
fn a_file_that_ends_within_a_token_is_refused() {
    for (alphabet, bytes) in [("u16", 7), ("u32", 6)] {
        let build = format!("build -o i --alphabet {alphabet} ragged");
        (Sandbox::new().write("ragged", vec![1; bytes])).refuses(&build, &["ragged", "token"]);
    }
}
