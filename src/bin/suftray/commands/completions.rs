use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::Cli;
use crate::failure::Outcome;
use crate::output::print;

/// Print shell completions
#[derive(Args)]
#[command(after_help = "Example:\n  source <(suftray completions bash)")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(&self) -> Outcome {
        // The generator panics on a failed write, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "suftray", &mut script);
        print(|out| Ok(out.write_all(&script)?))
    }
}
