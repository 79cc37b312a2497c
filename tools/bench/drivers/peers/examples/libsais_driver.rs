//! Times libsais (`sort`), and a plain binary search over its suffix array (`count`, `steps`).

use std::cmp::Ordering;

use bench_common::{Answer, Patterns, Result, Text, serve, timed, with_arguments};
use libsais::{SuffixArrayConstruction, ThreadCount};

trait Symbol: Ord + Copy {
    fn decode(bytes: Vec<u8>) -> Vec<Self>;

    /// Makes the suffix array and the LCP array, and returns the former.
    fn sort(text: &mut [Self], threads: ThreadCount) -> Result<Vec<i32>>;
}

/// libsais starts differently for bytes and for integers, under bounds that cannot be named here.
macro_rules! suffix_array_and_lcp {
    ($construction:expr, $threads:expr) => {{
        let sorted = $construction
            .in_owned_buffer32()
            .multi_threaded($threads)
            .run()?;
        let permuted = sorted.plcp_construction().multi_threaded($threads).run()?;
        let complete = permuted.lcp_construction().multi_threaded($threads).run()?;
        Ok(complete.into_parts().0)
    }};
}

impl Symbol for u8 {
    fn decode(bytes: Vec<u8>) -> Vec<Self> {
        bytes
    }

    fn sort(text: &mut [Self], threads: ThreadCount) -> Result<Vec<i32>> {
        suffix_array_and_lcp!(SuffixArrayConstruction::for_text(&*text), threads)
    }
}

impl Symbol for i32 {
    fn decode(bytes: Vec<u8>) -> Vec<Self> {
        let tokens = bytes.as_chunks().0.iter();
        tokens.map(|&token| Self::from_le_bytes(token)).collect()
    }

    fn sort(text: &mut [Self], threads: ThreadCount) -> Result<Vec<i32>> {
        suffix_array_and_lcp!(SuffixArrayConstruction::for_text_mut(text), threads)
    }
}

struct SuffixArray<S> {
    text: Vec<S>,
    suffixes: Vec<i32>,
}

impl<S: Symbol> SuffixArray<S> {
    /// Bisects to one match, and from there to each end of the pattern's range. `compare` gets a
    /// suffix, cut to the pattern's length.
    ///
    /// The descent is written with branches, as the standard library's is not: on a large array
    /// the processor's guesses start the next cache miss early.
    fn count(&self, pattern: &[S], mut compare: impl FnMut(&[S], &[S]) -> Ordering) -> u64 {
        let mut order = |start: i32| {
            let suffix = &self.text[start as usize..];
            compare(&suffix[..suffix.len().min(pattern.len())], pattern)
        };
        let mut range = &self.suffixes[..];
        while !range.is_empty() {
            let middle = range.len() / 2;
            let (before, after) = (&range[..middle], &range[middle + 1..]);
            match order(range[middle]) {
                Ordering::Less => range = after,
                Ordering::Greater => range = before,
                Ordering::Equal => {
                    let first = before.partition_point(|&start| order(start).is_lt());
                    let more = after.partition_point(|&start| order(start).is_eq());
                    return (middle - first + 1 + more) as u64;
                }
            }
        }
        0
    }

    /// Probes and symbol comparisons, which is what suftray counts too.
    fn steps(&self, pattern: &[S]) -> u64 {
        let mut steps = 0;
        self.count(pattern, |suffix, pattern| {
            let common = suffix.iter().zip(pattern).take_while(|(a, b)| a == b);
            steps += 1 + pattern.len().min(common.count() + 1) as u64;
            suffix.cmp(pattern)
        });
        steps
    }

    fn answer(&mut self, request: &[&str]) -> Result<Answer> {
        match *request {
            ["sort", threads] => {
                let threads = ThreadCount::fixed(threads.parse()?);
                self.suffixes = Vec::new();
                let (answer, suffixes) = timed(|_| S::sort(&mut self.text, threads))?;
                self.suffixes = suffixes;
                Ok(answer)
            }
            // Gives the memory back while suftray has its turn.
            ["forget"] => {
                self.suffixes = Vec::new();
                Ok(Answer::default())
            }
            [verb @ ("count" | "steps"), path, bytes_each] => {
                let symbols = S::decode(Patterns::read(path, bytes_each)?.slices().concat());
                let patterns = symbols.chunks(bytes_each.parse::<usize>()? / size_of::<S>());
                let counts = (patterns.clone()).map(|pattern| self.count(pattern, <[S]>::cmp));
                let (answer, counts) = timed(|_| Ok(counts.collect::<Vec<_>>()))?;
                let mut answer = answer.add_counts(&counts);
                if verb == "steps" {
                    let steps = patterns.map(|pattern| self.steps(pattern));
                    answer.total = steps.max().unwrap_or(0);
                }
                Ok(answer)
            }
            _ => Err(format!("unknown request {request:?}").into()),
        }
    }
}

fn serve_text<S: Symbol>(text: Text) -> Result<()> {
    let mut array = SuffixArray {
        text: S::decode(text.bytes),
        suffixes: Vec::new(),
    };
    serve(|request| array.answer(request))
}

fn main() -> Result<()> {
    with_arguments(|arguments| match arguments {
        ["u32", path] => serve_text::<i32>(Text::read("u32", path)?),
        [alphabet, path] => serve_text::<u8>(Text::read(alphabet, path)?),
        _ => Err("usage: libsais_driver ALPHABET TEXT".into()),
    })
}
