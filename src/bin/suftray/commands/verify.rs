use std::path::PathBuf;

use clap::Args;
use suftray::{Index, Verifier};

use super::Context;
use crate::failure::Outcome;
use crate::options::with;
use crate::units::parse_size;

/// Check every checksum, and name the file and section that is damaged
#[derive(Args)]
#[command(after_help = "Example:\n  suftray verify hg38.idx --deep --memory 8G")]
pub struct Verify {
    /// An index directory, or one tray file
    index: PathBuf,
    /// Also prove that the derived sections belong to the text; takes as long as a build
    #[arg(long)]
    deep: bool,
    /// Peak resident memory of --deep, such as 4G
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
}

impl Verify {
    pub fn run(&self, context: &Context) -> Outcome {
        let index = Index::open(&self.index)?;
        let verifier = with(index.verifier(), Verifier::memory, self.memory).deep(self.deep);
        verifier
            .threads(context.threads)
            .on_event(context.console.observer())
            .run()?;
        context
            .console
            .note(&format!("{} is intact", self.index.display()));
        Ok(())
    }
}
