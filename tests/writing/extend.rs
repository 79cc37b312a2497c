//! `append --extend`.

use std::io::Write;

use crate::history::{Site, content, wait_until};

#[test]
fn each_line_of_a_live_pipe_is_committed_before_the_next_is_sent() {
    let site = Site::with("a=CC");
    let mut child = site.command("append x.idx --extend live").spawn().unwrap();
    let (mut pipe, mut index) = (child.stdin.take().unwrap(), site.open());
    for (sent, committed) in [("G\n", "G"), ("AT\r", "GAT"), ("\nTA\r\nC", "GATTA")] {
        pipe.write_all(sent.as_bytes()).unwrap();
        wait_until(|| index.refresh().unwrap());
        assert_eq!(content(&index), format!("a=CC live={committed}"));
    }
    pipe.write_all(b"A").unwrap();
    drop(pipe);
    assert!(child.wait().unwrap().success());
    assert_eq!(site.open().count("GATTACA").unwrap(), 1);
}

#[test]
fn a_token_that_is_split_between_two_reads_is_committed_whole() {
    let site = Site::new();
    site.run("build -o x.idx --alphabet u16", "", 0);
    let mut child = site.command("append x.idx --extend t").spawn().unwrap();
    let (mut pipe, mut index) = (child.stdin.take().unwrap(), site.open());
    for (sent, committed) in [(&[1, 0, 2][..], &[1, 0][..]), (&[0, 3], &[1, 0, 2, 0])] {
        pipe.write_all(sent).unwrap();
        wait_until(|| index.refresh().unwrap());
        assert_eq!(index.extract("t", ..).unwrap(), committed);
    }
    drop(pipe);
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_line_that_would_outgrow_the_log_is_refused_and_earlier_lines_stay() {
    let site = Site::with("a=CC");
    let said = site.run("append x.idx --extend r", "AAAAAAAA\nCCCCCCC\nGG\nT\n", 1);
    assert!(
        said.contains("--log-limit") && said.contains("line 3"),
        "{said}"
    );
    site.run("append x.idx --extend r", "T\n", 0);
    site.run("append x.idx --extend r --log-limit 18", "GG\n", 0);
    assert_eq!(site.content(), "a=CC r=AAAAAAAACCCCCCCTGG");
}

#[test]
fn a_foreign_character_ends_the_extension_at_its_line() {
    let site = Site::with("a=CC");
    assert!(
        site.run("append x.idx --extend r", "AC\nG?T\n", 1)
            .contains("line 2")
    );
    assert!(
        site.run("append x.idx --extend r", ">r\nGT\n", 1)
            .contains("no header")
    );
    assert_eq!(site.content(), "a=CC r=AC");
}

#[test]
fn only_the_newest_record_can_be_extended_and_only_in_the_log() {
    let site = Site::with("a=CC");
    site.append("b=AA c=GG");
    site.run("append x.idx --extend a", "T\n", 1);
    site.run("append x.idx --extend b", "T\n", 1);
    site.run("append x.idx --extend c", "T\n", 0);
    site.run("remove x.idx c", "", 0);
    site.run("append x.idx --extend b", "T\n", 0);
    site.run("append x.idx --extend empty", "", 0);
    site.run("compact x.idx", "", 0);
    site.run("append x.idx --extend empty", "T\n", 1);
    assert_eq!(site.content(), "a=CC b=AAT empty=");
}

#[test]
fn other_records_leave_the_log_to_make_room_for_the_one_being_extended() {
    let site = Site::with("a=CC");
    site.append("b=AAAAAAAAAA c=GGGG");
    site.run("append x.idx --extend c", "TTTTTTTTTTTT\n", 0);
    assert_eq!(site.content(), "a=CC b=AAAAAAAAAA c=GGGGTTTTTTTTTTTT");
    assert_eq!(site.open().info().log.records, 1);
}

#[test]
fn compressed_and_marked_text_is_read_as_its_letters() {
    let site = Site::with("a=CC");
    let zstd = zstd::encode_all(&b"GA\n"[..], 1).unwrap();
    let pzstd = [&b"P*M\x18\0\0\0\0"[..], &zstd].concat();
    for input in [
        &zstd[..],
        &pzstd,
        b"\xef\xbb\xbfGA\r\n",
        b"\xff\xfeG\0A\0\n\0",
    ] {
        site.run("append x.idx --extend r", input, 0);
    }
    assert_eq!(site.content(), "a=CC r=GAGAGAGA");
}
