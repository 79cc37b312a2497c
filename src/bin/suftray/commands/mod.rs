//! The subcommands, a file each.

mod append;
mod build;
mod compact;
mod completions;
mod count;
mod extract;
mod info;
mod locate;
mod mappability;
mod merge;
mod remove;
mod smem;
mod verify;
mod warm;

use clap::{Parser, Subcommand};

use crate::console::Console;
use crate::failure::Outcome;

/// A persistent exact-match index for genomes, proteins, text and tokens.
#[derive(Parser)]
#[command(name = "suftray", version)]
#[command(
    after_help = "Example:\n  suftray build -o hg38.idx hg38.fa.gz\n  suftray locate hg38.idx GATTACAGATTACA"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// The most threads to use; the output is the same [default: all cores]
    #[arg(
        short,
        long,
        global = true,
        value_name = "N",
        help_heading = "Common options"
    )]
    pub threads: Option<usize>,
    /// Print only warnings and errors on standard error
    #[arg(short, long, global = true, help_heading = "Common options")]
    pub quiet: bool,
}

/// What every command may use.
pub struct Context {
    pub console: Console,
    /// 0 means every core.
    pub threads: usize,
}

#[derive(Subcommand)]
pub enum Command {
    Build(build::Build),
    Count(count::Count),
    Locate(locate::Locate),
    Smem(smem::Smems),
    Mappability(mappability::Mappability),
    Extract(extract::Extract),
    Info(info::Info),
    Verify(verify::Verify),
    Warm(warm::Warm),
    Append(append::Append),
    Remove(remove::Remove),
    Compact(compact::Compact),
    Merge(merge::Merge),
    Completions(completions::Completions),
}

impl Command {
    pub fn run(&self, context: &Context) -> Outcome {
        match self {
            Self::Build(command) => command.run(context),
            Self::Count(command) => command.run(context),
            Self::Locate(command) => command.run(context),
            Self::Smem(command) => command.run(context),
            Self::Mappability(command) => command.run(context),
            Self::Extract(command) => command.run(context),
            Self::Info(command) => command.run(),
            Self::Verify(command) => command.run(context),
            Self::Warm(command) => command.run(context),
            Self::Append(command) => command.run(context),
            Self::Remove(command) => command.run(context),
            Self::Compact(command) => command.run(context),
            Self::Merge(command) => command.run(context),
            Self::Completions(command) => command.run(),
        }
    }
}
