use std::path::PathBuf;

use clap::Args;
use indicatif::HumanBytes;
use suftray::Index;

use super::Context;
use crate::failure::Outcome;

/// Read an index into the page cache, in huge pages where the kernel allows
#[derive(Args)]
#[command(after_help = "Example:\n  suftray warm hg38.idx")]
pub struct Warm {
    /// An index directory, or one tray file
    index: PathBuf,
}

impl Warm {
    pub fn run(&self, context: &Context) -> Outcome {
        let index = Index::open(&self.index)?;
        index.warm_with(context.console.observer())?;
        context.console.note(&format!(
            "read {} of {}",
            HumanBytes(index.info().bytes),
            self.index.display()
        ));
        Ok(())
    }
}
