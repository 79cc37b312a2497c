use std::ops::ControlFlow;

use clap::Args;
use suftray::internal::PatternBatch;
use suftray::{Index, Search, Smem};

use super::Context;
use crate::failure::Outcome;
use crate::output::Lines;
use crate::query::{Query, Tolerance};
use crate::units::parse_size;

/// List each read's super-maximal exact matches: name, start, end, count
#[derive(Args)]
#[command(after_help = "Example:\n  suftray smem hg38.idx -f reads.fq.gz -l 25 --positions 5")]
pub struct Smems {
    #[command(flatten)]
    query: Query,
    /// Leave out shorter matches
    #[arg(short = 'l', long, value_name = "N", default_value_t = 19)]
    min_length: usize,
    /// Add a column of up to N places, as record:strand:start
    #[arg(long, value_name = "N", value_parser = parse_size)]
    positions: Option<u64>,
}

impl Smems {
    pub fn run(&self, context: &Context) -> Outcome {
        let index = Index::open(&self.query.index)?;
        let options = (Tolerance::default(), self.positions);
        self.query
            .run(&index, context, options, |search, batch, lines| {
                let reads: Vec<&[u8]> = batch.patterns().collect();
                let mut smems = Vec::new();
                for (read, own) in search
                    .smems_many(&reads, self.min_length)?
                    .into_iter()
                    .enumerate()
                {
                    smems.extend(own.into_iter().map(|smem| (read, smem)));
                }
                if self.positions.is_some() {
                    return write_with_positions(&index, search, batch, &smems, lines);
                }
                for smem in smems {
                    begin_line(batch, smem, lines).end();
                }
                Ok(())
            })
    }
}

fn begin_line<'l, 'a>(
    batch: &PatternBatch,
    (read, smem): (usize, Smem),
    lines: &'l mut Lines<'a>,
) -> &'l mut Lines<'a> {
    lines
        .text(batch.name(read))
        .number(smem.start)
        .number(smem.end)
        .number(smem.count)
}

fn write_with_positions(
    index: &Index,
    search: &mut Search<'_>,
    batch: &PatternBatch,
    smems: &[(usize, Smem)],
    lines: &mut Lines<'_>,
) -> Outcome {
    let offset = |position: u64| position as usize * index.alphabet().symbol_bytes();
    let symbols =
        |&(read, smem): &(usize, Smem)| &batch.pattern(read)[offset(smem.start)..offset(smem.end)];
    let matches: Vec<&[u8]> = smems.iter().map(symbols).collect();
    let (mut written, mut places) = (0, Vec::new());
    let mut write_before = |end: usize, places: &mut Vec<u8>| {
        (std::mem::replace(&mut written, end)..end).all(|number| {
            let column = places.strip_suffix(b",").unwrap_or_default();
            let is_wanted = begin_line(batch, smems[number], lines).text(column).end();
            places.clear();
            is_wanted
        })
    };
    search.locate_each(&matches, |number, hit| {
        if !write_before(number, &mut places) {
            return ControlFlow::Break(());
        }
        places.extend_from_slice(index.record(hit.record).map_or(&[], |record| record.name()));
        places.extend_from_slice(&[b':', hit.strand.sign() as u8, b':']);
        places.extend_from_slice(itoa::Buffer::new().format(hit.start).as_bytes());
        places.push(b',');
        ControlFlow::Continue(())
    })?;
    write_before(smems.len(), &mut places);
    // The count column already shows which lists are cut.
    search.take_remarks();
    Ok(())
}
