use std::ffi::OsString;
use std::io::{IsTerminal, Write};
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use clap::Args;
use clap::builder::RangedU64ValueParser;
use suftray::internal::{run_in_order, thread_count};
use suftray::{Index, Record};

use super::Context;
use crate::failure::{Failure, Outcome};
use crate::output::{Lines, stdout};
use crate::query::StrandOption;

/// About how many positions a thread takes at a time.
const SHARE: u64 = 1 << 16;

/// Count the K-mer at every position, as bedGraph: record, start, end, count
#[derive(Args)]
#[command(after_help = "Example:\n  suftray mappability hg38.idx -k 36 chr21 chr22 > k36.bedgraph")]
pub struct Mappability {
    /// An index directory, or one tray file
    index: PathBuf,
    /// The records to report on; K-mers are always counted in all [default: every record]
    #[arg(value_name = "RECORD")]
    records: Vec<OsString>,
    /// The length of the K-mers
    #[arg(short, value_name = "K", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    k: usize,
    #[command(flatten)]
    strand: StrandOption,
}

type Region<'a> = (Record<'a>, Range<u64>);

/// Neighbouring positions with one count.
struct Run<'a> {
    record: Record<'a>,
    positions: Range<u64>,
    count: u64,
}

impl Mappability {
    pub fn run(&self, context: &Context) -> Outcome {
        let index = Index::open(&self.index)?;
        self.strand.check(&index)?;
        let named = self
            .records
            .iter()
            .map(|name| index.record_named(name.as_bytes()));
        let named = named.collect::<Result<Vec<_>, _>>()?;
        let records = || {
            let all = named.is_empty().then(|| index.records());
            named.iter().copied().chain(all.into_iter().flatten())
        };
        let mut out = stdout()?;
        // A bar would be torn up by results on the same screen.
        let total = (!out.is_terminal()).then(|| records().map(|record| record.len()).sum());
        let (mut open_run, mut done) = (None, 0);
        let new_worker = || {
            let mut search = index.search().strands(self.strand.strands());
            move |regions: Vec<_>, emit: &mut dyn FnMut(_) -> bool| {
                let counts = search.mappability_many(&regions, self.k)?;
                emit(runs(&regions, &counts));
                Ok::<_, Failure>(())
            }
        };
        let threads = thread_count(context.threads);
        let shares = shares(records(), SHARE.max(self.k as u64)).map(Ok);
        run_in_order(threads, shares, new_worker, |mut runs: Vec<Run<'_>>| {
            done += runs
                .iter()
                .map(|run| run.positions.end - run.positions.start)
                .sum::<u64>();
            if total.is_some() {
                context.console.progress("mappability", done, total);
            }
            // The last run of a share may go on in the next, unless that starts a record.
            let closed = open_run
                .take()
                .filter(|open: &Run<'_>| match runs.first_mut() {
                    Some(next) if next.positions.start > 0 && next.count == open.count => {
                        next.positions.start = open.positions.start;
                        false
                    }
                    _ => true,
                });
            open_run = runs.pop();
            write(closed.iter().chain(&runs), &mut out)
        })?;
        context.console.end_progress();
        write(open_run.iter(), &mut out)
    }
}

/// Cuts long records up and gathers short ones, to about `size` positions each time.
fn shares<'a>(
    records: impl Iterator<Item = Record<'a>>,
    size: u64,
) -> impl Iterator<Item = Vec<Region<'a>>> {
    let mut regions = records.flat_map(move |record| {
        let starts = (0..record.len()).step_by(size as usize);
        starts.map(move |start| (record, start..record.len().min(start.saturating_add(size))))
    });
    std::iter::from_fn(move || {
        let (mut share, mut positions) = (Vec::new(), 0);
        while positions < SHARE
            && let Some((record, range)) = regions.next()
        {
            positions += range.end - range.start;
            share.push((record, range));
        }
        Some(share).filter(|share| !share.is_empty())
    })
}

fn runs<'a>(regions: &[Region<'a>], counts: &[Vec<u64>]) -> Vec<Run<'a>> {
    let mut runs = Vec::new();
    for (&(record, ref range), counts) in regions.iter().zip(counts) {
        let mut end = range.start;
        runs.extend(counts.chunk_by(|a, b| a == b).map(|equal| {
            let start = end;
            end += equal.len() as u64;
            Run {
                record,
                positions: start..end,
                count: equal[0],
            }
        }));
    }
    runs
}

fn write<'a>(runs: impl Iterator<Item = &'a Run<'a>>, out: &mut impl Write) -> Outcome {
    let mut outcome = Ok(());
    let mut emit = |bytes: Vec<u8>| {
        if outcome.is_ok() {
            outcome = out.write_all(&bytes);
        }
        outcome.is_ok()
    };
    let mut lines = Lines::new(&mut emit);
    for Run {
        record,
        positions,
        count,
    } in runs
    {
        lines
            .text(record.name())
            .number(positions.start)
            .number(positions.end)
            .number(*count)
            .end();
    }
    lines.finish();
    Ok(outcome?)
}
