//! How a command ends badly.

use std::io;
use std::process::ExitCode;

use crate::console::Console;

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Library(#[from] suftray::Error),
    #[error("cannot write to standard output: {0}")]
    Output(#[from] io::Error),
    #[error("{0}")]
    Other(String),
    #[error("{0}")]
    Usage(String),
}

impl Failure {
    pub fn report(&self, console: &Console) -> ExitCode {
        if matches!(self, Self::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        console.error(&self.to_string());
        ExitCode::from(if matches!(self, Self::Usage(_)) { 2 } else { 1 })
    }
}
