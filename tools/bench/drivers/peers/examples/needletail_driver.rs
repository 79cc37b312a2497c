//! Times needletail on a FASTA file: `read` gets the bases, and `skim` only counts them.

use std::hint::black_box;

use bench_common::{Result, serve, timed};

fn main() -> Result<()> {
    serve(|request| {
        let &[verb @ ("read" | "skim"), path] = request else {
            return Err(format!("unknown request {request:?}").into());
        };
        let wants_bases = verb == "read";
        let (answer, ()) = timed(|answer| {
            let mut reader = needletail::parse_fastx_file(path)?;
            let mut number = 0;
            while let Some(record) = reader.next() {
                let record = record?;
                black_box(record.id());
                let bases = if wants_bases {
                    black_box(record.seq()).len()
                } else {
                    record.num_bases()
                };
                answer.add_count(number, bases as u64);
                number += 1;
            }
            Ok(())
        })?;
        Ok(answer)
    })
}
