//! Writes a text of a given shape to standard output: those that trouble suffix sorters, and
//! random ones to compare them with. All are FASTA, except `random-bytes`.

use std::io::{self, BufWriter, Write};

use bench_common::{Random, Result, with_arguments};

const LINE: usize = 60;
const COPIES: usize = 50;
const SATELLITE_MONOMER: usize = 171;
/// A text is split into tray files only between records.
const CHROMOSOMES: usize = 18;

fn draw(random: &mut Random, letters: &[u8], length: usize) -> Vec<u8> {
    (0..length).map(|_| random.pick(letters)).collect()
}

fn periodic(unit: &[u8], length: usize) -> Vec<u8> {
    unit.iter().copied().cycle().take(length).collect()
}

fn fibonacci(length: usize) -> Vec<u8> {
    let (mut word, mut previous_length) = (b"AC".to_vec(), 1);
    while word.len() < length {
        let current_length = word.len();
        word.extend_from_within(..previous_length);
        previous_length = current_length;
    }
    word.truncate(length);
    word
}

fn write_fasta(records: impl IntoIterator<Item = Vec<u8>>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 20, io::stdout().lock());
    for (number, record) in records.into_iter().enumerate() {
        writeln!(out, ">r{number}")?;
        for line in record.chunks(LINE) {
            out.write_all(line)?;
            out.write_all(b"\n")?;
        }
    }
    Ok(out.flush()?)
}

fn generate(shape: &str, length: usize) -> Result<()> {
    let random = &mut Random(1);
    let mut random_records = |letters: &[u8], each: usize| {
        let starts = (0..length).step_by(each);
        write_fasta(starts.map(|start| draw(random, letters, each.min(length - start))))
    };
    match shape {
        "random" => random_records(b"ACGT", length),
        "random-at" => random_records(b"AT", length.div_ceil(CHROMOSOMES)),
        "records-of-20" => random_records(b"ACGT", 20),
        "records-of-100" => random_records(b"ACGT", 100),
        "one-letter" => write_fasta([periodic(b"A", length)]),
        "all-n" => write_fasta([periodic(b"N", length)]),
        "period-2" => write_fasta([periodic(b"AC", length)]),
        "tandem" => write_fasta([periodic(&draw(random, b"ACGT", SATELLITE_MONOMER), length)]),
        "fibonacci" => write_fasta([fibonacci(length)]),
        "copies" => write_fasta(vec![draw(random, b"ACGT", length / COPIES); COPIES]),
        "diverged-copies" => {
            let mut copies = vec![draw(random, b"ACGT", length / COPIES); COPIES];
            for copy in &mut copies {
                random.substitute(copy, 1000);
            }
            write_fasta(copies)
        }
        "random-bytes" => {
            let values: Vec<u8> = (0..=u8::MAX).collect();
            let mut out = io::stdout().lock();
            out.write_all(&draw(random, &values, length))?;
            Ok(out.flush()?)
        }
        _ => Err(format!("unknown shape {shape}").into()),
    }
}

fn main() -> Result<()> {
    with_arguments(|arguments| match arguments {
        [shape, length] => generate(shape, length.parse()?),
        _ => Err("usage: generate_text SHAPE SYMBOLS".into()),
    })
}
