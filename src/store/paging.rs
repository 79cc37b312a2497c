//! Maps files, and tells the kernel how they will be read and written.
//!
//! A file is mapped with huge pages, which halves the time of a search, only if it entered the page
//! cache in them. A cold fault then reads 2 MiB or more, which is wrong for a few patterns. So a
//! map starts out reading single pages, and changes over once enough reads are expected.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use memmap2::{Advice, Mmap, UncheckedAdvice};

use super::machine::available_memory;

const HUGE_PAGE: usize = 2 << 20;
/// One page read on its own takes about as long as this many bytes read in bulk, and a job that
/// has come so far usually goes on, so the change is made early.
const BYTES_PER_READ: u64 = 2 << 20;
/// Fewer reads than this never justify reading a whole file.
const FEW_READS: u64 = 256;
const PAGE: usize = 4096;

#[derive(Debug)]
pub(super) struct Map {
    map: Mmap,
    expected_reads: AtomicU64,
}

impl Map {
    pub fn new(file: &File) -> io::Result<Self> {
        // SAFETY: tray files are never changed or truncated once they are named, only deleted,
        // which a map survives. Against another program that does so there is no defence.
        let map = unsafe { Mmap::map(file) }?;
        // Advice only tunes, so a kernel that refuses it is no reason to fail.
        let _ = map.advise(Advice::Random);
        Ok(Self {
            map,
            expected_reads: AtomicU64::new(0),
        })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Announces reads of scattered pages, in an index of `index_bytes`.
    #[inline]
    pub fn expect_reads(&self, reads: u64, index_bytes: u64) {
        let enough = FEW_READS.max(self.map.len() as u64 / BYTES_PER_READ);
        if self.expected_reads.load(Relaxed) >= enough {
            return;
        }
        let before = self.expected_reads.fetch_add(reads, Relaxed);
        let has_room = || available_memory().is_none_or(|room| index_bytes <= room);
        if before < enough && before + reads >= enough && has_room() {
            self.read_in_bulk();
        }
    }

    /// Announces that `span` will be read from end to end.
    pub fn expect_run(&self, span: Range<usize>) {
        /// The kernel may cut a longer request short.
        const REQUEST: usize = 128 << 10;
        for start in span
            .clone()
            .step_by(REQUEST)
            .filter(|_| span.len() > 4 * PAGE)
        {
            let _ = self
                .map
                .advise_range(Advice::WillNeed, start, REQUEST.min(span.end - start));
        }
    }

    pub fn read_in_bulk(&self) {
        let _ = self.map.advise(Advice::Normal);
        #[cfg(target_os = "linux")]
        let _ = self.map.advise(Advice::HugePage);
    }

    /// Takes `span` out of this process's resident memory. It stays in the page cache.
    pub fn release(&self, span: Range<usize>) {
        // SAFETY: the map is a read-only view of a file, so the same bytes come back on next use.
        let _ = unsafe {
            self.map
                .unchecked_advise_range(UncheckedAdvice::DontNeed, span.start, span.len())
        };
    }

    /// Reads the whole file into the page cache, and reports each stretch that is done.
    ///
    /// A stretch that is cached in small pages is dropped and read again, for as long as that is
    /// seen to help: the kernel may lack huge pages for files, or another process may hold them.
    pub fn warm(&self, file: &File, mut advance: impl FnMut(u64)) -> io::Result<()> {
        // A page past the end of a file that has shrunk would be a signal, not an error.
        if file.metadata()?.len() < self.map.len() as u64 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        const MOST_FAILURES: usize = 8;
        self.read_in_bulk();
        let mut failures = 0;
        for start in (0..self.map.len()).step_by(HUGE_PAGE) {
            let span = start..self.map.len().min(start + HUGE_PAGE);
            if !self.touch(span.clone()) && span.len() == HUGE_PAGE && failures < MOST_FAILURES {
                self.release(span.clone());
                evict(file, span.clone());
                failures = if self.touch(span.clone()) {
                    0
                } else {
                    failures + 1
                };
            }
            self.release(span.clone());
            advance(span.len() as u64);
        }
        Ok(())
    }

    /// Reads every page of `span`, and says whether the first brought in all the others.
    fn touch(&self, span: Range<usize>) -> bool {
        let mut pages = self.map[span]
            .iter()
            .step_by(PAGE)
            .map(|byte| std::hint::black_box(*byte));
        pages.next();
        let before = page_faults();
        pages.for_each(drop);
        page_faults() == before
    }
}

#[cfg(target_os = "linux")]
fn page_faults() -> libc::c_long {
    // SAFETY: `rusage` is plain integers, and `getrusage` only fills it in.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_THREAD, &mut usage);
        usage
    };
    usage.ru_minflt + usage.ru_majflt
}

#[cfg(target_os = "linux")]
fn evict(file: &File, span: Range<usize>) {
    let length = std::num::NonZero::new(span.len() as u64);
    let _ = rustix::fs::fadvise(
        file,
        span.start as u64,
        length,
        rustix::fs::Advice::DontNeed,
    );
}

/// Sends written bytes on their way to the disk, so that the final sync has little left to do.
#[cfg(target_os = "linux")]
pub(super) fn start_writeback(file: &File, offset: u64, length: usize) {
    use std::os::fd::AsRawFd;
    // SAFETY: the call takes an open descriptor and numbers. It does not wait, so any write error
    // is left for the sync to report.
    unsafe {
        libc::sync_file_range(
            file.as_raw_fd(),
            offset as _,
            length as _,
            libc::SYNC_FILE_RANGE_WRITE,
        )
    };
}

#[cfg(not(target_os = "linux"))]
fn page_faults() -> libc::c_long {
    0
}

#[cfg(not(target_os = "linux"))]
fn evict(_: &File, _: Range<usize>) {}

#[cfg(not(target_os = "linux"))]
pub(super) fn start_writeback(_: &File, _: u64, _: usize) {}
