use std::path::PathBuf;

use clap::Args;

use super::Context;
use crate::failure::Outcome;
use crate::options::WriteOptions;
use crate::units::totals;

/// Join indexes into one, in order, without sorting them again
#[derive(Args)]
#[command(after_help = "Example:\n  suftray merge -o all.idx shard1.idx shard2.idx")]
pub struct Merge {
    /// The index directory to make
    #[arg(short, long, value_name = "INDEX")]
    output: PathBuf,
    /// Index directories or tray files
    #[arg(value_name = "PART", required = true)]
    parts: Vec<PathBuf>,
    /// Replace an index that is there, atomically
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    write: WriteOptions,
}

impl Merge {
    pub fn run(&self, context: &Context) -> Outcome {
        let builder = self.write.builder(&self.output, context).force(self.force);
        let added = builder.merge(&self.parts)?;
        context.console.note(&format!(
            "merged into {}: {}",
            self.output.display(),
            totals(&added)
        ));
        Ok(())
    }
}
