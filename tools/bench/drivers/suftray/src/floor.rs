//! The memory floor: random reads in the index's own file, with nothing computed between them.

use std::fs::File;
use std::hint::black_box;

use bench_common::{Answer, Random, Result, timed};
use memmap2::{Advice, Mmap};
use suftray::Index;

const PAGE: usize = 4096;
/// How many reads ahead to prefetch. The best differs by processor, and the floor is the best.
const DISTANCES: [usize; 4] = [16, 32, 64, 128];

pub struct Floor {
    map: Mmap,
}

impl Floor {
    pub fn map(index: &Index) -> Result<Self> {
        let info = index.info();
        let tray = info.trays.first().ok_or("the index has no tray file")?;
        let file = File::open(index.path().join(&tray.file))?;
        // SAFETY: tray files never change, and the benchmark owns this one.
        let map = unsafe { Mmap::map(&file) }?;
        // Without huge pages the floor is that of small ones, as the search's would be.
        let _ = map.advise(Advice::HugePage);
        // Page faults are no part of the floor.
        black_box(map.iter().step_by(PAGE).max());
        Ok(Self { map })
    }

    pub fn time(&self, reads: usize) -> Result<Answer> {
        let bytes = &self.map[..];
        let mut random = Random(1);
        let mut seconds = f64::INFINITY;
        for distance in DISTANCES {
            let offsets: Vec<usize> = (0..reads + distance)
                .map(|_| random.below(bytes.len()))
                .collect();
            let (answer, _) = timed(|_| {
                let mut sum = 0u8;
                for (&now, &later) in offsets.iter().zip(&offsets[distance..]) {
                    prefetch(&bytes[later]);
                    sum = sum.wrapping_add(bytes[now]);
                }
                Ok(black_box(sum))
            })?;
            seconds = seconds.min(answer.seconds);
        }
        Ok(Answer {
            seconds,
            ..Answer::default()
        })
    }
}

#[cfg(target_arch = "x86_64")]
fn prefetch(byte: &u8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(byte).cast()) }
}

/// The reads are independent, so the processor still overlaps them.
#[cfg(not(target_arch = "x86_64"))]
fn prefetch(_: &u8) {}
