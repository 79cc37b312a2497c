//! Times suftray through its public API, on one thread: `suftray-driver [INDEX]`.

mod floor;

use std::hint::black_box;
use std::ops::ControlFlow;

use bench_common::{Answer, Patterns, Result, serve, timed, with_arguments};
use suftray::internal::{Found, SequenceFile};
use suftray::{Index, Strands};

fn search(index: &Index, verb: &str, patterns: &[&[u8]]) -> Result<Answer> {
    // The libraries that it is compared with know nothing of strands.
    let strands = match verb {
        "count-both-strands" => Strands::Both,
        _ => Strands::Forward,
    };
    let mut search = index.search().strands(strands);
    if verb == "locate" {
        let (answer, ()) = timed(|answer| {
            Ok(search.locate_each(patterns, |pattern, hit| {
                answer.add_hit(pattern, hit.record, hit.start);
                ControlFlow::Continue(())
            })?)
        })?;
        return Ok(answer);
    }
    let (answer, counts) = timed(|_| Ok(search.count_many(patterns)?))?;
    let mut answer = answer.add_counts(&counts);
    match verb {
        "count" | "count-both-strands" => {}
        "steps" => {
            answer.total = 0;
            for pattern in patterns {
                answer.total = answer.total.max(search.steps(pattern)?.total());
            }
        }
        _ => return Err(format!("unknown request {verb}").into()),
    }
    Ok(answer)
}

fn read_fasta(path: &str) -> Result<Answer> {
    let (answer, ()) = timed(|answer| {
        let mut reader = SequenceFile::new().open(path)?;
        let (mut records, mut bases) = (0, 0);
        reader.read_all(|found| {
            match black_box(found) {
                Found::Symbols(symbols) => bases += symbols.len() as u64,
                Found::Record { .. } => {
                    if records > 0 {
                        answer.add_count(records - 1, std::mem::take(&mut bases));
                    }
                    records += 1;
                }
            }
            Ok(())
        })?;
        answer.add_count(records - 1, bases);
        Ok(())
    })?;
    Ok(answer)
}

fn main() -> Result<()> {
    with_arguments(|arguments| {
        let index = arguments.first().map(Index::open).transpose()?;
        let mut floor = None;
        serve(|request| match (request, &index) {
            (["read", path], _) => read_fasta(path),
            (["floor", reads], Some(index)) => match &floor {
                Some(floor) => floor,
                None => floor.insert(floor::Floor::map(index)?),
            }
            .time(reads.parse()?),
            ([verb, path, bytes_each], Some(index)) => {
                search(index, verb, &Patterns::read(path, bytes_each)?.slices())
            }
            _ => Err(format!("unknown request {request:?}").into()),
        })
    })
}
