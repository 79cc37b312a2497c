//! How a driver is asked: a line of tab-separated words in, a line of three numbers out.
//!
//! A driver stays alive between requests, so that its repeats can alternate with another's.

use std::io::{self, BufRead};
use std::time::Instant;

use crate::{Result, mix};

#[derive(Default)]
pub struct Answer {
    pub seconds: f64,
    /// The number of hits, or whatever else the request counts.
    pub total: u64,
    /// A sum of hashes, so the order of the hits does not matter.
    pub digest: u64,
}

impl Answer {
    #[inline]
    pub fn add_count(&mut self, pattern: usize, count: u64) {
        self.add(count, pattern, count);
    }

    #[inline]
    pub fn add_hit(&mut self, pattern: usize, record: u64, start: u64) {
        self.add(1, pattern, record << 40 | start);
    }

    pub fn add_counts(mut self, counts: &[u64]) -> Self {
        for (pattern, &count) in counts.iter().enumerate() {
            self.add_count(pattern, count);
        }
        self
    }

    #[inline]
    fn add(&mut self, weight: u64, pattern: usize, value: u64) {
        self.total += weight;
        self.digest = self.digest.wrapping_add(mix(mix(pattern as u64) ^ value));
    }
}

/// The answer that `work` fills in, with the time it took, and what it returned.
pub fn timed<T>(work: impl FnOnce(&mut Answer) -> Result<T>) -> Result<(Answer, T)> {
    let mut answer = Answer::default();
    let start = Instant::now();
    let value = work(&mut answer)?;
    answer.seconds = start.elapsed().as_secs_f64();
    Ok((answer, value))
}

/// Says `ready`, then answers requests until standard input ends.
pub fn serve(mut answer: impl FnMut(&[&str]) -> Result<Answer>) -> Result<()> {
    println!("ready");
    for line in io::stdin().lock().lines() {
        let answer = answer(&line?.split('\t').collect::<Vec<_>>())?;
        println!("{} {} {}", answer.seconds, answer.total, answer.digest);
    }
    Ok(())
}

/// A file of equally long patterns with nothing between them, so they may hold any byte.
pub struct Patterns {
    bytes: Vec<u8>,
    bytes_each: usize,
}

impl Patterns {
    pub fn read(path: &str, bytes_each: &str) -> Result<Self> {
        Ok(Self {
            bytes: std::fs::read(path)?,
            bytes_each: bytes_each.parse()?,
        })
    }

    pub fn slices(&self) -> Vec<&[u8]> {
        self.bytes.chunks_exact(self.bytes_each).collect()
    }
}
