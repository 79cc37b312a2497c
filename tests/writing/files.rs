//! Which files a writer makes, keeps and deletes.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;
use std::time::Duration;

use suftray::{Error, Index};

use crate::damage::edit_manifest;
use crate::history::{Site, content, inputs, listing};

#[test]
fn files_that_suftray_did_not_make_are_never_deleted() {
    let site = Site::with("a=ACGT");
    let foreign = [
        ("000002.log", "the job has started\n"),
        ("000003.tray", "notes"),
        ("20240131.log", ""),
        ("9007199254740991.log", "x"),
        ("README", ""),
    ];
    for (name, text) in foreign {
        fs::write(site.index.join(name), text).unwrap();
    }
    site.append("b=GG");
    site.writer().compact().unwrap();
    site.builder().force(true).build(inputs("c=TT")).unwrap();
    assert_eq!(site.open().info().trays[0].file, "000005.tray");
    for (name, text) in foreign {
        assert_eq!(fs::read_to_string(site.index.join(name)).unwrap(), text);
    }
}

#[test]
fn force_replaces_nothing_but_an_index() {
    for names in [
        "notes",
        "LOCK MANIFEST",
        "000003.log LOCK",
        "000003.log CURRENT LOCK",
    ] {
        let site = Site::new();
        fs::create_dir(&site.index).unwrap();
        for name in names.split(' ') {
            fs::write(site.index.join(name), "another program's").unwrap();
        }
        let built = site.builder().force(true).build(inputs("a=AC"));
        assert!(matches!(built, Err(Error::Exists { .. })), "{names}");
        assert!(site.builder().open_writer().is_err());
        assert_eq!(site.files(), names);
    }
}

#[test]
fn force_reuses_no_name_or_generation_even_if_the_manifest_is_lost() {
    let site = Site::with("a=ACGT");
    site.append("b=GG");
    site.builder().force(true).build(inputs("c=TT")).unwrap();
    assert_eq!(site.open().info().generation, 3);
    fs::remove_file(site.index.join("MANIFEST")).unwrap();
    assert!(site.builder().build(inputs("d=CC")).is_err());
    site.builder().force(true).build(inputs("d=CC")).unwrap();
    assert!(site.open().info().generation > 3);
    assert_eq!(site.files(), "000004.tray LOCK MANIFEST");
}

#[test]
fn replaced_files_are_retained_for_the_chosen_time_by_every_command() {
    let site = Site::new();
    site.run("build -o x.idx - --retain 12h", ">a\nAC\n", 0);
    site.append("b=GG");
    site.run("compact x.idx", "", 0);
    site.run("build -o x.idx --force -", ">c\nAC\n", 0);
    let trays = "000001.tray 000002.log 000003.tray 000004.tray LOCK MANIFEST";
    assert_eq!(site.files(), trays);
    // The first is from long ago.
    edit_manifest(&site, |manifest| manifest["retired"][0]["since"] = 1.into());
    site.append("d=GG");
    let later = "000002.log 000003.tray 000004.tray 000005.log LOCK MANIFEST";
    assert_eq!(site.files(), later);
    site.builder()
        .retain(Duration::ZERO)
        .open_writer()
        .unwrap()
        .compact()
        .unwrap();
    assert_eq!(site.files(), "000006.tray LOCK MANIFEST");
}

#[test]
fn files_follow_the_umask() {
    for umask in [0o002, 0o077] {
        let site = Site::new();
        let script = format!(
            r#"umask {umask:o}; printf '>a\nAC\n' | "$0" build -qo x.idx - && echo G | "$0" append -q x.idx --extend b"#
        );
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_suftray")]);
        assert!(shell.current_dir(site.path("")).status().unwrap().success());
        let mode = |name| {
            fs::metadata(site.index.join(name))
                .unwrap()
                .permissions()
                .mode()
                & 0o777
        };
        assert_eq!(mode(""), 0o777 & !umask);
        for name in ["000001.tray", "000002.log", "LOCK", "MANIFEST"] {
            assert_eq!(mode(name), 0o666 & !umask, "{name}");
        }
    }
}

#[test]
fn a_copy_made_of_links_and_its_original_do_not_spoil_each_others_log() {
    for is_hard in [true, false] {
        let (site, copy) = (Site::with("a=ACGT"), Site::new());
        site.append("b=GG");
        fs::create_dir(&copy.index).unwrap();
        for name in ["000001.tray", "000002.log", "MANIFEST"] {
            let link = if is_hard { fs::hard_link } else { symlink };
            link(site.index.join(name), copy.index.join(name)).unwrap();
        }
        drop(copy.open());
        if is_hard {
            site.append("c=TT");
        }
        copy.append("d=CCC");
        if !is_hard {
            site.append("c=TT");
        }
        assert_eq!(site.content(), "a=ACGT b=GG c=TT");
        assert_eq!(copy.content(), "a=ACGT b=GG d=CCC");
    }
}

#[test]
fn a_writer_stops_when_its_index_is_swapped_for_another() {
    let (site, other) = (Site::with("a=ACGT"), Site::with("b=GG"));
    other.append("c=TT");
    let mut writer = site.writer();
    fs::rename(&site.index, site.path("old")).unwrap();
    fs::rename(&other.index, &site.index).unwrap();
    assert!(
        writer
            .compact()
            .unwrap_err()
            .to_string()
            .contains("replaced")
    );
    assert_eq!(site.content(), "b=GG c=TT");
    assert_eq!(content(&Index::open(site.path("old")).unwrap()), "a=ACGT");
}

#[test]
fn a_build_clears_the_staging_directory_of_a_killed_one_even_if_it_builds_in_place() {
    let site = Site::new();
    fs::rename(&Site::with("a=AC").index, site.path(".x.idx.building")).unwrap();
    fs::create_dir(&site.index).unwrap();
    site.builder().build(inputs("b=GG")).unwrap();
    assert_eq!(listing(&site.path("")), "x.idx");
}
