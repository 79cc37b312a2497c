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

fn main() -> ExitCode {
    let cli = Cli::parse();
    let context = Context {
        console: Console::new(cli.quiet),
        threads: cli.threads.unwrap_or(0),
    };
    match cli.command.run(&context) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(&context.console),
    }
}
