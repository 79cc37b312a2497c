use std::ops::ControlFlow;

use clap::Args;
use suftray::Index;

use super::Context;
use crate::failure::Outcome;
use crate::query::{Query, Tolerance};
use crate::units::parse_size;

/// List each pattern's hits as BED6: record, start, end, name, mismatches, strand
#[derive(Args)]
#[command(
    after_help = "Example:\n  suftray locate hg38.idx -f primers.csv > hits.bed\n  suftray locate hg38.idx --iupac -m 3 GAGTCCGAGCAGAAGAAGAANGG"
)]
pub struct Locate {
    #[command(flatten)]
    query: Query,
    #[command(flatten)]
    tolerance: Tolerance,
    /// List at most N hits of a pattern, the same ones on every run
    #[arg(long, value_name = "N", value_parser = parse_size)]
    max_hits: Option<u64>,
}

impl Locate {
    pub fn run(&self, context: &Context) -> Outcome {
        let index = Index::open(&self.query.index)?;
        let symbol_shift = index.alphabet().symbol_bytes().ilog2();
        let options = (self.tolerance, self.max_hits);
        self.query
            .run(&index, context, options, |search, batch, lines| {
                let patterns: Vec<&[u8]> = batch.patterns().collect();
                let (mut record, mut record_name) = (u64::MAX, &[][..]);
                search.locate_each(&patterns, |pattern, hit| {
                    if hit.record != record {
                        record = hit.record;
                        record_name = index.record(record).map_or(&[], |record| record.name());
                    }
                    let end = hit.start + (patterns[pattern].len() >> symbol_shift) as u64;
                    let strand = hit.strand.sign() as u8;
                    lines
                        .text(record_name)
                        .number(hit.start)
                        .number(end)
                        .text(batch.name(pattern));
                    match lines.text(&[b'0' + hit.mismatches, b'\t', strand]).end() {
                        true => ControlFlow::Continue(()),
                        false => ControlFlow::Break(()),
                    }
                })?;
                Ok(())
            })
    }
}
