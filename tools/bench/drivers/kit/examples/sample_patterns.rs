//! Draws patterns uniformly from a text, repeats included, to standard output.

use std::io::{self, BufWriter, Write};

use bench_common::{Random, Record, Result, Text, with_arguments};

const USAGE: &str = "usage: sample_patterns ALPHABET TEXT LENGTH NUMBER \
    present|random|reads|near-misses flat|fasta|origins";
/// A text that fails this often in a row has next to no place for a pattern.
const ATTEMPTS: usize = 100_000;

/// A place where `length` symbols lie in one record and all can match.
fn place<'a>(text: &'a Text, length: usize, random: &mut Random) -> Result<(&'a Record, usize)> {
    for _ in 0..ATTEMPTS {
        let start = random.below(text.bytes.len() / text.symbol_bytes) * text.symbol_bytes;
        let end = start + length * text.symbol_bytes;
        let records = &text.records;
        let record = &records[records.partition_point(|record| record.span.start <= start) - 1];
        let holds = |unknown| text.bytes[start..end].contains(&unknown);
        if end <= record.span.end && !text.unknown.is_some_and(holds) {
            return Ok((record, start));
        }
    }
    Err(format!("the text has no room for patterns of {length} symbols").into())
}

fn main() -> Result<()> {
    with_arguments(|arguments| {
        let &[alphabet, path, length, number, kind, form] = arguments else {
            return Err(USAGE.into());
        };
        let text = Text::read(alphabet, path)?;
        let length: usize = length.parse()?;
        let mut random = Random(length as u64);
        let mut out = BufWriter::new(io::stdout().lock());
        for serial in 0..number.parse::<u64>()? {
            let (record, start) = place(&text, length, &mut random)?;
            let mut pattern = text.bytes[start..][..length * text.symbol_bytes].to_vec();
            match kind {
                "present" => {}
                "random" => pattern.fill_with(|| random.pick(b"ACGT")),
                "reads" => random.substitute(&mut pattern, 100),
                "near-misses" => random.substitute(&mut pattern[length - 1..], 1),
                _ => return Err(USAGE.into()),
            }
            match form {
                "flat" => {}
                "fasta" => writeln!(out, ">{serial}")?,
                "origins" => writeln!(out, ">{}:{}", record.name, start - record.span.start)?,
                _ => return Err(USAGE.into()),
            }
            out.write_all(&pattern)?;
            if form != "flat" {
                out.write_all(b"\n")?;
            }
        }
        Ok(out.flush()?)
    })
}
