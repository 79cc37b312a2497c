use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use clap::Args;

use super::Context;
use crate::failure::{Failure, Outcome};
use crate::options::{InputOptions, WriteOptions};
use crate::units::{counted, totals};

/// Add records, or extend the newest one
#[derive(Args)]
#[command(
    after_help = "Example:\n  suftray append hg38.idx plasmid.fa\n  basecaller | suftray append run.idx --extend read1"
)]
pub struct Append {
    /// An index directory
    index: PathBuf,
    /// FASTA or FASTQ, compressed or not; for bytes and tokens, a file per record; - is standard input
    #[arg(value_name = "INPUT", required_unless_present = "extend")]
    inputs: Vec<PathBuf>,
    /// Add bare symbols to this record as they arrive, from INPUT or standard input
    #[arg(long, value_name = "NAME")]
    extend: Option<OsString>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    write: WriteOptions,
}

impl Append {
    pub fn run(&self, context: &Context) -> Outcome {
        if self.extend.is_some() && self.inputs.len() > 1 {
            return Err(Failure::Usage("--extend takes at most one INPUT".into()));
        }
        let builder = self.input.apply(self.write.builder(&self.index, context));
        let mut writer = builder.open_writer()?;
        let added = match &self.extend {
            Some(name) => {
                let input = self.inputs.first().map_or(Path::new("-"), PathBuf::as_path);
                counted(writer.extend_from(name.as_bytes(), input)?, "symbol")
            }
            None => totals(&writer.append(&self.inputs)?),
        };
        context
            .console
            .note(&format!("appended to {}: {added}", self.index.display()));
        Ok(())
    }
}
