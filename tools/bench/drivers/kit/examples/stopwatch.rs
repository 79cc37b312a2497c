//! Runs a command, and adds what it used as the last line of standard error:
//! seconds, peak resident bytes, peak private bytes, and bytes read from disk.
//!
//! A child's `ru_maxrss` starts at its parent's, so the parent has to be as small as this one.

use std::process::{self, Command};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use bench_common::{Result, with_arguments};

const SAMPLE_INTERVAL: Duration = Duration::from_millis(10);
const BLOCK_BYTES: i64 = 512;

static PEAK_PRIVATE_BYTES: AtomicU64 = AtomicU64::new(0);

/// Anonymous memory and page tables: what a process cannot share. The kernel keeps no peak of them.
fn private_bytes(process: u32) -> u64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    status
        .lines()
        .filter(|line| line.starts_with("RssAnon:") || line.starts_with("VmPTE:"))
        .filter_map(|line| line.split_whitespace().nth(1)?.parse::<u64>().ok())
        .map(|kibibytes| kibibytes << 10)
        .sum()
}

fn usage_of_children() -> io::Result<libc::rusage> {
    // SAFETY: `rusage` is plain integers, and `getrusage` only fills it in.
    unsafe {
        let mut usage = std::mem::zeroed();
        match libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage) {
            0 => Ok(usage),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

fn main() -> Result<()> {
    with_arguments(|arguments| {
        let [program, arguments @ ..] = arguments else {
            return Err("usage: stopwatch PROGRAM [ARGUMENT...]".into());
        };
        let start = Instant::now();
        let mut child = Command::new(program).args(arguments).spawn()?;
        let id = child.id();
        thread::spawn(move || {
            loop {
                thread::sleep(SAMPLE_INTERVAL);
                PEAK_PRIVATE_BYTES.fetch_max(private_bytes(id), Relaxed);
            }
        });
        let status = child.wait()?;
        let seconds = start.elapsed().as_secs_f64();
        if !status.success() {
            eprintln!("{status}");
            process::exit(1);
        }
        let usage = usage_of_children()?;
        eprintln!(
            "\n{seconds} {} {} {}",
            usage.ru_maxrss << 10,
            PEAK_PRIVATE_BYTES.load(Relaxed),
            usage.ru_inblock * BLOCK_BYTES
        );
        Ok(())
    })
}
