use std::path::PathBuf;

use clap::Args;

use super::Context;
use crate::failure::{Failure, Outcome};
use crate::options::{InputOptions, WriteOptions};
use crate::units::totals;

/// Make an index
#[derive(Args)]
#[command(after_help = "Example:\n  suftray build -o hg38.idx --memory 4G hg38.fa.gz")]
pub struct Build {
    /// The index directory to make
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,
    /// FASTA or FASTQ, compressed or not; for bytes and tokens, a file per record; - is standard input
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    input: InputOptions,
    /// Replace an index that is there, atomically
    #[arg(long)]
    force: bool,
    /// Take only the I-th, from 1, of N runs of records with about equally many symbols
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<(u32, u32)>,
    #[command(flatten)]
    write: WriteOptions,
}

fn parse_shard(text: &str) -> Result<(u32, u32), &'static str> {
    let parse = |(number, count): (&str, &str)| Some((number.parse().ok()?, count.parse().ok()?));
    let shard = text
        .split_once('/')
        .and_then(parse)
        .filter(|(number, count)| (1..=*count).contains(number));
    shard.ok_or("expected I/N with I from 1 to N, such as 2/8")
}

impl Build {
    pub fn run(&self, context: &Context) -> Outcome {
        if self.inputs.is_empty() && self.input.alphabet().is_none() {
            return Err(Failure::Usage(
                "name an INPUT, or give --alphabet to make an empty index".into(),
            ));
        }
        let mut builder = self
            .input
            .apply(self.write.builder(&self.output, context))
            .force(self.force);
        if let Some((number, count)) = self.shard {
            builder = builder.shard(number, count);
        }
        let added = builder.build(&self.inputs)?;
        context.console.note(&format!(
            "built {}: {}",
            self.output.display(),
            totals(&added)
        ));
        Ok(())
    }
}
