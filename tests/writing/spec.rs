//! The worked examples in `format_spec/` are what is read and written.

use std::fs;

use serde_json::Value;

use crate::damage::edit_manifest;
use crate::history::Site;

/// The text of the first code block that is marked `language`.
fn block<'a>(page: &'a str, language: &str) -> &'a str {
    let after = page.split_once(&format!("```{language}\n")).unwrap().1;
    after.split_once("```").unwrap().0
}

fn example_manifest() -> &'static str {
    block(include_str!("../../format_spec/manifest.md"), "manifest")
}

/// Each line is an offset, bytes, and after `#` a remark.
fn example_log() -> Vec<u8> {
    let mut log = Vec::new();
    for line in block(include_str!("../../format_spec/log.md"), "hex").lines() {
        let mut words = line.split('#').next().unwrap().split_whitespace();
        assert_eq!(words.next().unwrap().parse(), Ok(log.len()));
        log.extend(words.map(|byte| u8::from_str_radix(byte, 16).unwrap()));
    }
    log
}

/// The example's commands.
fn example() -> Site {
    let site = Site::new();
    site.run(
        "build -o x.idx - --log-limit 1000 --threshold 128",
        ">chr1\nACGTACGT\n>chr2\nGGGTTT\n",
        0,
    );
    site.run("append x.idx -", ">p1 a plasmid\nGATT\n", 0);
    site.run("append x.idx --extend p1", "aca\n", 0);
    site.run("remove x.idx chr1", "", 0);
    site
}

#[test]
fn the_example_log_is_what_is_written_but_for_its_identity_and_checksums() {
    let mut written = fs::read(example().index.join("000002.log")).unwrap();
    let example = example_log();
    for random in [0..4, 21..33, 54..58, 67..71] {
        written[random.clone()].copy_from_slice(&example[random]);
    }
    assert_eq!(written, example);
}

#[test]
fn the_example_manifest_has_the_written_fields_and_opens_with_the_example_log() {
    let (site, text) = (example(), example_manifest());
    let example: Value = serde_json::from_str(text.split_once('\n').unwrap().1).unwrap();
    let mut written = Value::Null;
    edit_manifest(&site, |manifest| written = manifest.clone());
    let tray_crcs = [
        "/trays/0/tray/header_crc",
        "/trays/0/removed/tray/header_crc",
    ];
    let copy = |from: &Value, to: &mut Value, place: &str| {
        *to.pointer_mut(place).unwrap() = from.pointer(place).unwrap().clone();
    };
    let mut expected = example.clone();
    tray_crcs
        .iter()
        .for_each(|place| copy(&written, &mut expected, place));
    copy(&example, &mut written, "/log/committed/crc");
    assert_eq!(written, expected);

    let (line, body) = text.split_once('\n').unwrap();
    let crc = crc32fast::hash(format!("suftray manifest 1 {body}").as_bytes());
    assert_eq!(line, format!("suftray manifest 1 {crc:08x}"));
    edit_manifest(&site, |manifest| *manifest = expected);
    fs::write(site.index.join("000002.log"), example_log()).unwrap();
    assert_eq!(site.content(), "chr2=GGGTTT p1=GATTaca");
}
