use std::path::PathBuf;

use clap::Args;

use super::Context;
use crate::failure::Outcome;
use crate::options::WriteOptions;

/// Fold the log and all tray files into fresh ones, mending derived sections
#[derive(Args)]
#[command(after_help = "Example:\n  suftray compact hg38.idx --memory 8G")]
pub struct Compact {
    /// An index directory; with -o, also one tray file
    index: PathBuf,
    /// Write a new index instead, and only read INDEX
    #[arg(short, long, value_name = "NEW")]
    output: Option<PathBuf>,
    /// Replace an index that is at NEW, atomically
    #[arg(long, requires = "output")]
    force: bool,
    #[command(flatten)]
    write: WriteOptions,
}

impl Compact {
    pub fn run(&self, context: &Context) -> Outcome {
        let target = self.output.as_ref().unwrap_or(&self.index);
        let builder = self.write.builder(target, context);
        match self.output {
            Some(_) => drop(builder.force(self.force).compact_from(&self.index)?),
            None => builder.open_writer()?.compact()?,
        }
        context
            .console
            .note(&format!("compacted into {}", target.display()));
        Ok(())
    }
}
