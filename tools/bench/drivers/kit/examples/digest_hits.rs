//! Reduces a tool's hits, on standard input, to their number and a digest that ignores their order.
//!
//! Two tools get the same digest if they agree on every hit's pattern, record, start, strand and
//! number of mismatches. Patterns must be named by their numbers, since vmatch prints no names.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufRead, BufReader};

use bench_common::{Result, with_arguments};

#[derive(Hash)]
struct Hit<'a> {
    pattern: &'a str,
    record: &'a str,
    start: &'a str,
    is_forward: bool,
    mismatches: usize,
}

fn fields<'a, const N: usize>(mut words: impl Iterator<Item = &'a str>) -> [&'a str; N] {
    std::array::from_fn(|_| words.next().unwrap_or(""))
}

fn parse<'a>(format: &str, line: &'a str, record_names: &[&'a str]) -> Option<Hit<'a>> {
    let (pattern, record, start, is_forward, mismatches) = match format {
        "bed" => {
            let [record, start, _, pattern, mismatches, strand] = fields(line.split('\t'));
            let mismatches = mismatches.parse().ok()?;
            (pattern, record, start, strand == "+", mismatches)
        }
        // With `--suppress 5,6,7`. The last column has an `offset:base>base` for each mismatch.
        "bowtie" => {
            let [pattern, strand, record, start, changes] = fields(line.split('\t'));
            let mismatches = changes.matches(':').count();
            (pattern, record, start, strand == "+", mismatches)
        }
        "vmatch" => {
            let [_, record, start, kind, _, pattern] = fields(line.split_ascii_whitespace());
            let record = *record_names.get(record.parse::<usize>().ok()?)?;
            (pattern, record, start, kind == "D", 0)
        }
        _ => return None,
    };
    Some(Hit {
        pattern,
        record,
        start,
        is_forward,
        mismatches,
    })
}

fn main() -> Result<()> {
    with_arguments(|arguments| {
        let [format, record_names @ ..] = arguments else {
            return Err("usage: digest_hits bed|bowtie|vmatch [RECORD_NAME...]".into());
        };
        let mut input = BufReader::with_capacity(1 << 20, io::stdin().lock());
        let (mut hits, mut digest, mut line) = (0u64, 0u64, String::new());
        while input.read_line(&mut line)? > 0 {
            if !line.starts_with('#') {
                let mut hasher = DefaultHasher::new();
                parse(format, line.trim_end(), record_names)
                    .ok_or_else(|| format!("not a line of {format}: {line}"))?
                    .hash(&mut hasher);
                hits += 1;
                digest = digest.wrapping_add(hasher.finish());
            }
            line.clear();
        }
        println!("{hits} {digest}");
        Ok(())
    })
}
