//! The `suftray` command.

mod commands;
mod console;
mod failure;
mod options;
mod output;
mod query;
mod region;
mod units;

use std::process::ExitCode;

use clap::Parser;

use commands::{Cli, Context};
use console::Console;
use failure::Outcome;

fn main() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(misuse) if misuse.use_stderr() => misuse.exit(),
        // Left to itself, clap reports success even if the help could not be written.
        Err(help) => return end(help.print().map_err(Into::into), &Console::new(false)),
    };
    let context = Context {
        console: Console::new(cli.quiet),
        threads: cli.threads.unwrap_or(0),
    };
    end(cli.command.run(&context), &context.console)
}

fn end(outcome: Outcome, console: &Console) -> ExitCode {
    console.end_progress();
    outcome.map_or_else(|failure| failure.report(console), |()| ExitCode::SUCCESS)
}
