use std::ffi::OsString;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use clap::Args;
use suftray::internal::{TextLines, reverse_complement};
use suftray::{Alphabet, Index};

use super::Context;
use crate::failure::Outcome;
use crate::output::print;
use crate::region::{Region, read_bed};

const COLUMNS: usize = 60;
/// A whole number of lines.
const CHUNK_SYMBOLS: u64 = COLUMNS as u64 * (1 << 14);

/// Print regions or whole records as FASTA; bytes and tokens come back raw
#[derive(Args)]
#[command(after_help = "Example:\n  suftray extract hg38.idx chr7:55019017-55019365")]
pub struct Extract {
    /// An index directory, or one tray file
    index: PathBuf,
    /// NAME or NAME:FROM-TO, from 1 and inclusive [default: every record]
    #[arg(value_name = "REGION")]
    regions: Vec<OsString>,
    /// Take regions from a BED file, reverse-complementing - rows; - is standard input
    #[arg(long, value_name = "FILE")]
    bed: Option<PathBuf>,
}

impl Extract {
    pub fn run(&self, context: &Context) -> Outcome {
        let index = Index::open(&self.index)?;
        let regions = self
            .regions
            .iter()
            .map(|region| Region::parse(&index, region.as_bytes()));
        let regions = regions.collect::<Outcome<Vec<_>>>()?;
        let open_bed = |path: &PathBuf| TextLines::open(path, context.console.observer());
        let bed = self.bed.as_ref().map(open_bed).transpose()?;
        print(|out| {
            let mut write =
                |region: Region<'_>| write_region(&region, index.alphabet(), out, context);
            if regions.is_empty() && bed.is_none() {
                return index.records().map(Region::whole).try_for_each(write);
            }
            regions.into_iter().try_for_each(&mut write)?;
            bed.map_or(Ok(()), |lines| read_bed(&index, lines, write))
        })
    }
}

fn write_region(
    region: &Region<'_>,
    alphabet: Alphabet,
    out: &mut dyn Write,
    context: &Context,
) -> Outcome {
    let length = region.record.len();
    if region.range.end > length {
        let title = String::from_utf8_lossy(&region.title);
        context.console.warn(&format!(
            "{title} passes the record's end, and is clipped to its length of {length}"
        ));
    }
    let is_fasta = matches!(alphabet, Alphabet::Dna | Alphabet::Protein);
    if is_fasta {
        out.write_all(&[b">", &region.title[..], b"\n"].concat())?;
    }
    let (mut start, mut end) = (region.range.start.min(length), region.range.end.min(length));
    let mut symbols = Vec::new();
    while start < end {
        let size = CHUNK_SYMBOLS.min(end - start);
        symbols.clear();
        if region.is_reverse {
            region.record.extract_into(end - size..end, &mut symbols)?;
            reverse_complement(&mut symbols, region.record.is_rna());
            end -= size;
        } else {
            region
                .record
                .extract_into(start..start + size, &mut symbols)?;
            start += size;
        }
        if !is_fasta {
            out.write_all(&symbols)?;
            continue;
        }
        for line in symbols.chunks(COLUMNS) {
            out.write_all(line)?;
            out.write_all(b"\n")?;
        }
    }
    Ok(())
}
