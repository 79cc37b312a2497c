use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use clap::Args;

use super::Context;
use crate::failure::Outcome;
use crate::options::WriteOptions;
use crate::units::counted;

/// Drop records, and free their names
#[derive(Args)]
#[command(after_help = "Example:\n  suftray remove hg38.idx chrEBV plasmid")]
pub struct Remove {
    /// An index directory
    index: PathBuf,
    /// The records; if one is unknown, none is dropped
    #[arg(value_name = "NAME", required = true)]
    names: Vec<OsString>,
    #[command(flatten)]
    write: WriteOptions,
}

impl Remove {
    pub fn run(&self, context: &Context) -> Outcome {
        let mut names: Vec<&[u8]> = self.names.iter().map(|name| name.as_bytes()).collect();
        let mut writer = self.write.builder(&self.index, context).open_writer()?;
        writer.remove(&names)?;
        names.sort_unstable();
        names.dedup();
        let records = counted(names.len() as u64, "record");
        context
            .console
            .note(&format!("removed {records} from {}", self.index.display()));
        Ok(())
    }
}
