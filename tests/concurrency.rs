//! Readers beside a writer, and writers beside each other, as separate processes.

#![cfg(feature = "cli")]

mod history;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::Child;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::thread;

use history::{Site, bases, inputs, listing};

#[test]
fn readers_never_fail_or_see_half_a_transaction() {
    const APPENDS: u64 = 200;
    let site = Site::with("a=C");
    let (acknowledged, reads) = (AtomicU64::new(0), AtomicU64::new(0));
    // Each append adds one record with AAA and another with ACA.
    let in_a_process = || {
        let output = site.command("count x.idx AAA ACA -t 1").output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let text = String::from_utf8(output.stdout).unwrap();
        text.lines()
            .map(|line| line[4..].parse().unwrap())
            .collect()
    };
    let by_opening = || site.open().count_many(&["AAA", "ACA"]).unwrap();
    let mut index = site.open();
    let by_refreshing = || {
        index.refresh().unwrap();
        index.count_many(&["AAA", "ACA"]).unwrap()
    };
    type Read<'a> = Box<dyn FnMut() -> Vec<u64> + Send + 'a>;
    let readers: [Read; 4] = [
        Box::new(in_a_process),
        Box::new(in_a_process),
        Box::new(by_opening),
        Box::new(by_refreshing),
    ];
    thread::scope(|scope| {
        let writer = scope.spawn(|| {
            for number in 1..=APPENDS {
                site.append(&format!("x{number}=AAA y{number}=ACA"));
                acknowledged.store(number, SeqCst);
                site.writer().compact().unwrap();
            }
        });
        thread::scope(|scope| {
            for mut read in readers {
                let (writer, acknowledged, reads) = (&writer, &acknowledged, &reads);
                scope.spawn(move || {
                    while !writer.is_finished() {
                        let (least, counts) = (acknowledged.load(SeqCst), read());
                        assert!(counts[0] == counts[1] && counts[0] >= least, "{counts:?}");
                        reads.fetch_add(1, SeqCst);
                    }
                    assert_eq!(read(), [APPENDS; 2]);
                });
            }
        });
    });
    println!("{reads:?} reads");
}

#[test]
fn two_writers_lose_nothing() {
    let site = Site::with("a=C");
    let record =
        |writer: u64, number: u64| (format!("w{writer}.{number}"), bases(2 * number + writer, 7));
    thread::scope(|scope| {
        for writer in 0..2 {
            let site = &site;
            scope.spawn(move || {
                for number in 0..40 {
                    let (name, symbols) = record(writer, number);
                    site.run("append x.idx -", format!(">{name}\n{symbols}\n"), 0);
                    if number % 10 == 5 {
                        site.run("compact x.idx", "", 0);
                    }
                }
            });
        }
    });
    let index = site.open();
    assert_eq!(index.record_count(), 81);
    for (name, symbols) in (0..80).map(|both| record(both % 2, both / 2)) {
        assert_eq!(index.extract(name, ..).unwrap(), symbols.as_bytes());
    }
}

/// Starts a command with one record as its input, and returns once it says that it is waiting.
fn start_waiting(site: &Site, arguments: &str) -> Child {
    let mut child = site.command(arguments).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b">w\nTT\n").unwrap();
    await_the_notice(&mut child);
    child
}

fn await_the_notice(child: &mut Child) {
    let mut said = String::new();
    BufReader::new(child.stderr.as_mut().unwrap())
        .read_line(&mut said)
        .unwrap();
    assert!(said.contains("waiting for another writer"), "{said}");
}

#[test]
fn a_second_writer_waits_and_says_so_or_with_no_wait_fails() {
    let site = Site::with("a=C");
    let mut first = site.writer();
    for command in [
        "append x.idx -",
        "remove x.idx a",
        "compact x.idx",
        "build -o x.idx --force -",
    ] {
        assert!(
            site.run(&format!("{command} --no-wait"), "", 1)
                .contains("another writer")
        );
    }
    let mut second = start_waiting(&site, "append x.idx - --quiet");
    first.append(inputs("b=GG")).unwrap();
    drop(first);
    assert!(second.wait().unwrap().success());
    assert_eq!(site.content(), "a=C b=GG w=TT");
}

#[test]
fn a_writer_that_waited_on_a_deleted_index_takes_the_lock_of_its_successor() {
    let (site, successor) = (Site::with("a=C"), Site::with("b=G"));
    let (first, second) = (site.writer(), successor.writer());
    let mut third = start_waiting(&site, "append x.idx -");
    fs::remove_dir_all(&site.index).unwrap();
    fs::rename(&successor.index, &site.index).unwrap();
    drop(first);
    await_the_notice(&mut third);
    drop(second);
    assert!(third.wait().unwrap().success());
    assert_eq!(site.content(), "b=G w=TT");
}

#[test]
fn of_two_builds_of_one_path_the_second_wins_only_if_the_first_fails() {
    for (input, winner) in [(">a\nAC\n", "a=AC"), (">a\nA!\n", "w=TT")] {
        let site = Site::new();
        let mut first = site
            .command("build -o x.idx - --alphabet dna")
            .spawn()
            .unwrap();
        // More than a pipe holds: once it is written, the build is reading and so has the lock.
        let mut pipe = first.stdin.take().unwrap();
        pipe.write_all(&[b'\n'; 2 << 20]).unwrap();
        let mut second = start_waiting(&site, "build -o x.idx -");
        pipe.write_all(input.as_bytes()).unwrap();
        drop(pipe);
        assert_ne!(
            first.wait().unwrap().success(),
            second.wait().unwrap().success()
        );
        assert_eq!(
            (&site.content()[..], &listing(&site.path(""))[..]),
            (winner, "x.idx")
        );
    }
}
