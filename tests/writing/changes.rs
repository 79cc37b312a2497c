//! Appending, removing and compacting.

use std::fs;

use suftray::Index;

use crate::history::{Site, content, listing};

#[test]
fn an_append_goes_to_the_log_until_it_would_pass_the_limit() {
    let site = Site::with(&format!("a={}", "C".repeat(40)));
    site.run(
        "append x.idx -",
        ">b the first\nACGTACGT\n>c\nACGTACGT\n",
        0,
    );
    assert_eq!(site.files(), "000001.tray 000002.log LOCK MANIFEST");
    site.run("append x.idx -", ">d\nA\n", 0);
    assert_eq!(site.files(), "000001.tray 000003.tray LOCK MANIFEST");
    assert_eq!(
        site.open().record_named("b").unwrap().description(),
        b" the first"
    );
}

#[test]
fn an_append_with_a_fault_in_its_last_record_adds_nothing() {
    let site = Site::with("a=ACGT");
    let long = format!(">b\n{0}\n>c\n{0}\n>d\n{0}\n>e\nAC!T\n", "ACGT".repeat(9));
    for faulty in [">b\nAC\n>a\nGG\n", ">b\nAC\n>b\nGG\n", &long] {
        site.run("append x.idx - --max-tray-symbols 40", faulty, 1);
        assert_eq!(site.content(), "a=ACGT");
        assert_eq!(site.files(), "000001.tray LOCK MANIFEST");
    }
}

#[test]
fn duplicates_are_renamed_past_the_names_in_trays_and_in_the_log() {
    let site = Site::with("d=AC");
    site.run("append x.idx - --duplicates rename", ">d\nGG\n", 0);
    site.run("append x.idx - --duplicates rename", ">d\nTT\n", 0);
    assert_eq!(site.content(), "d=AC d.2=GG d.3=TT");
}

#[test]
fn input_that_looks_like_another_alphabet_needs_the_indexs_own_confirmed() {
    let (site, genome) = (
        Site::with("p=MELVILLE"),
        format!(">g\n{}\n", "GATTACA".repeat(99)),
    );
    let said = site.run("append x.idx -", &genome, 1);
    assert!(said.contains("dna") && said.contains("protein"), "{said}");
    site.run("append x.idx - --alphabet dna", &genome, 1);
    site.run("append x.idx - --alphabet protein", &genome, 0);
}

#[test]
fn settings_stay_in_the_index_until_a_later_change_replaces_them() {
    let site = Site::new();
    let options = "--log-limit 1K --max-tray-symbols 6 --threshold 9 --root-depth 2 --retain 12h";
    site.run(&format!("build -o x.idx - {options}"), ">a\nACGT\n", 0);
    site.run("append x.idx - --log-limit 2K", ">b\nACGT\n", 0);
    site.run("append x.idx - --log-limit 3K", ">b\nACGT\n", 1);
    for command in [
        "compact x.idx",
        "compact x.idx -o y.idx",
        "merge -o z.idx y.idx",
    ] {
        site.run(command, "", 0);
    }
    let manifest = fs::read_to_string(site.path("z.idx/MANIFEST")).unwrap();
    let settings = r#""log_limit":2048,"max_tray_symbols":6,"threshold":9,"root_depth":2,"retain_seconds":43200"#;
    assert!(manifest.contains(settings), "{manifest}");
}

#[test]
fn a_refresh_follows_a_change_of_threshold() {
    let site = Site::with("a=ACGT");
    site.append("b=AAAACAAAGCCCACCG");
    let mut index = site.open();
    site.run("remove x.idx a --threshold 0", "", 0);
    index.refresh().unwrap();
    let branching_nodes = site.open().info().log.branching_nodes;
    assert!(branching_nodes > 0);
    assert_eq!(index.info().log.branching_nodes, branching_nodes);
}

#[test]
fn a_refresh_follows_an_index_that_was_deleted_and_made_anew_under_the_same_names() {
    let (site, other) = (Site::with("a=ACGT"), Site::with("c=GGGG"));
    site.append("b=AAA");
    other.append("d=CCCCC");
    let mut index = site.open();
    fs::remove_dir_all(&site.index).unwrap();
    assert!(index.refresh().is_err());
    assert_eq!(index.count("AA").unwrap(), 2);
    fs::rename(&other.index, &site.index).unwrap();
    assert!(index.refresh().unwrap());
    assert_eq!(index.count_many(&["AA", "CC"]).unwrap(), [0, 7]);
}

#[test]
fn a_remove_with_an_unknown_name_drops_nothing() {
    let site = Site::with("a=AC b=GT");
    assert!(site.run("remove x.idx a nope", "", 1).contains("'nope'"));
    assert!(site.run("remove x.idx a a", "", 0).contains("1 record "));
    site.run("remove x.idx a", "", 1);
    site.append("a=TT");
    assert_eq!(site.content(), "b=GT a=TT");
}

#[test]
fn compact_with_an_output_only_reads_its_index() {
    let site = Site::with("a=AC b=GT");
    site.append("c=TT");
    site.writer().remove(["a"]).unwrap();
    let _busy = site.writer();
    let state = || (site.files(), fs::read(site.index.join("MANIFEST")).unwrap());
    let before = state();
    site.run("compact x.idx -o y.idx --no-wait", "", 0);
    assert!(
        site.run("compact x.idx -o y.idx", "", 1)
            .contains("--force")
    );
    assert_eq!(state(), before);
    assert_eq!(listing(&site.path("y.idx")), "000001.tray LOCK MANIFEST");
    assert_eq!(
        content(&Index::open(site.path("y.idx")).unwrap()),
        "b=GT c=TT"
    );
}

#[test]
fn a_lone_tray_file_cannot_be_changed_but_can_become_an_index() {
    let site = Site::with("a=AC");
    let said = site.run("append x.idx/000001.tray -", ">b\nGG\n", 1);
    assert!(said.contains("suftray merge"), "{said}");
    site.run("merge -o y.idx x.idx/000001.tray", "", 0);
    site.run("append y.idx -", ">b\nGG\n", 0);
    assert_eq!(
        content(&Index::open(site.path("y.idx")).unwrap()),
        "a=AC b=GG"
    );
}
