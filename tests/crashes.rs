//! Real processes, really killed. The library's own tests cut the power at every call.

#![cfg(feature = "cli")]

mod history;

use std::fs;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitStatus};
use std::time::{Duration, Instant};

use suftray::Index;

use history::{Site, bases, content, inputs, listing, wait_until};

/// Each is run on what [`prepare`] makes. The first two make `x.idx`, and the others change it.
const COMMANDS: [&str; 9] = [
    "build -o x.idx large.fa",
    "merge -o x.idx part",
    "build -o x.idx large.fa --force --max-tray-symbols 3000",
    "append x.idx small.fa",
    "append x.idx large.fa",
    "append x.idx --extend c bare.txt",
    "remove x.idx a c",
    "compact x.idx",
    "merge -o x.idx --force x.idx part",
];
const MOMENTS: u32 = 16;

fn prepare(command: &str) -> Site {
    let site = Site::with(&format!("a={} b={}", bases(1, 2000), bases(2, 2000)));
    site.append("c=GATT");
    if COMMANDS[..2].contains(&command) {
        fs::rename(&site.index, site.path("part")).unwrap();
    } else {
        fs::rename(&Site::with("p=CCCA").index, site.path("part")).unwrap();
    }
    let large = format!(">d\n{}\n>e\n{}\n", bases(3, 3000), bases(4, 3000));
    for (name, text) in [
        ("large.fa", &large[..]),
        ("small.fa", ">d\nAC\n>e\nG\n"),
        ("bare.txt", "ACA\n"),
    ] {
        fs::write(site.path(name), text).unwrap();
    }
    site
}

fn state(site: &Site) -> Option<String> {
    site.index.exists().then(|| {
        let index = site.open();
        index.verify().unwrap();
        content(&index)
    })
}

/// The files that the manifest does not name, and any staging directory.
fn leftovers(site: &Site) -> Vec<String> {
    let named =
        fs::read_to_string(site.index.join("MANIFEST")).unwrap_or_default() + "LOCK MANIFEST";
    let (inside, beside) = (site.files(), listing(&site.path("")));
    let unnamed = inside.split(' ').filter(|name| !named.contains(name));
    let hidden = beside.split(' ').filter(|name| name.starts_with('.'));
    unnamed.chain(hidden).map(String::from).collect()
}

#[allow(unsafe_code)]
fn end(mut child: Child, signal: i32) -> ExitStatus {
    // Waiting would close it, and the end of the input would race with the signal.
    let _input = child.stdin.take();
    // SAFETY: the call takes no pointers, and the id is still our child's, as nobody has waited.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
    child.wait().unwrap()
}

/// Signals each command at moments spread over its run, and checks that it is all or nothing.
/// Where the signal lands is up to the scheduler; what must hold does not depend on it.
fn signal_throughout(signal: i32, check: impl Fn(&Site)) {
    let (mut ended, mut littered) = (0, 0);
    for command in COMMANDS {
        let site = prepare(command);
        let (before, start) = (state(&site), Instant::now());
        site.run(command, "", 0);
        let (took, after) = (start.elapsed(), state(&site));
        for moment in 0..MOMENTS {
            let site = prepare(command);
            let child = site.command(command).spawn().unwrap();
            std::thread::sleep(took.min(Duration::from_millis(200)) * moment / MOMENTS);
            let (status, found) = (end(child, signal), state(&site));
            assert!(
                found == after || (found == before && !status.success()),
                "{command}"
            );
            ended += u32::from(!status.success());
            littered += u32::from(!leftovers(&site).is_empty());
            check(&site);
        }
    }
    println!("signal {signal} ended {ended} runs, and {littered} left files");
}

fn check_the_next_writer_tidies_up(site: &Site) {
    match site.index.exists() {
        true => site.append("next=A"),
        false => drop(site.builder().build(inputs("next=A")).unwrap()),
    }
    assert!(site.content().ends_with("next=A"));
    assert_eq!(leftovers(site), [""; 0]);
}

#[test]
fn a_command_that_is_killed_at_any_moment_is_all_or_nothing() {
    signal_throughout(libc::SIGKILL, check_the_next_writer_tidies_up);
}

#[test]
fn an_interrupt_at_any_moment_leaves_no_temporary_files() {
    signal_throughout(libc::SIGTERM, |site| assert_eq!(leftovers(site), [""; 0]));
}

/// Starts a command that writes a tray file and then waits for more input.
fn stall(site: &Site, command: &str, file: &str) -> Child {
    let mut command = site.command(&format!(
        "{command} - --alphabet dna --max-tray-symbols 200K"
    ));
    let mut child = heed_interrupts(&mut command).spawn().unwrap();
    for number in 0.. {
        let record = format!(">r{number}\n{}\n", bases(number, 150_000));
        child
            .stdin
            .as_ref()
            .unwrap()
            .write_all(record.as_bytes())
            .unwrap();
        if site.path(file).exists() {
            break;
        }
    }
    assert!(child.try_wait().unwrap().is_none());
    child
}

/// A shell starts background jobs with Ctrl-C ignored, and children inherit that.
#[allow(unsafe_code)]
fn heed_interrupts(command: &mut std::process::Command) -> &mut std::process::Command {
    // SAFETY: `signal` may be called between fork and exec.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            Ok(())
        })
    }
}

/// Writes that have made a tray file and not committed it.
fn halfway() -> impl Iterator<Item = (Site, Child)> {
    let empty = Site::new();
    fs::create_dir(&empty.index).unwrap();
    let cases = [
        (Site::new(), "build -o x.idx", ".x.idx.building/000001.tray"),
        (empty, "build -o x.idx", "x.idx/000001.tray"),
        (
            Site::with("a=AC"),
            "build -o x.idx --force",
            "x.idx/000002.tray",
        ),
        (Site::with("a=AC"), "append x.idx", "x.idx/000002.tray"),
    ];
    cases.into_iter().map(|(site, command, file)| {
        let child = stall(&site, command, file);
        (site, child)
    })
}

#[test]
fn ctrl_c_halfway_removes_the_files_made_so_far() {
    for (site, child) in halfway() {
        assert!(!end(child, libc::SIGINT).success());
        assert_eq!(leftovers(&site), [""; 0]);
    }
}

#[test]
fn after_a_kill_halfway_the_next_writer_needs_no_force_and_clears_the_leftovers() {
    for (site, child) in halfway() {
        assert_eq!(end(child, libc::SIGKILL).signal(), Some(libc::SIGKILL));
        assert!(!leftovers(&site).is_empty());
        if Index::open(&site.index).is_err() {
            site.builder().build(inputs("a=AC")).unwrap();
        }
        check_the_next_writer_tidies_up(&site);
        assert_eq!(site.content(), "a=AC next=A");
    }
}

#[test]
fn lines_that_a_killed_extension_has_committed_stay() {
    let site = Site::with("a=AC");
    let child = site.command("append x.idx --extend r").spawn().unwrap();
    child
        .stdin
        .as_ref()
        .unwrap()
        .write_all(b"GATT\nAC")
        .unwrap();
    wait_until(|| site.open().record_count() == 2);
    end(child, libc::SIGKILL);
    site.run("append x.idx --extend r --no-wait", "ACA\n", 0);
    assert_eq!(site.content(), "a=AC r=GATTACA");
}
