//! The options that the writing commands share.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use clap::{Args, ValueEnum};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use suftray::{Alphabet, Builder, Duplicates};

use crate::commands::Context;
use crate::units::{parse_duration, parse_size};

#[derive(Args)]
pub struct WriteOptions {
    /// Peak resident memory, such as 4G [default: 3/4 of what is available or 8G, unless the text needs more]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
    /// Fail at once if another writer holds the index
    #[arg(long)]
    no_wait: bool,

    /// The most symbols that the log holds, up to 256M [default: 100000]
    #[arg(long, value_name = "SYMBOLS", value_parser = size_in(0..=256 << 20), help_heading = SETTINGS)]
    log_limit: Option<u64>,
    /// The most symbols that one tray file holds [default: 4294967295]
    #[arg(long, value_name = "N", value_parser = size_in(1..=u32::MAX.into()), help_heading = SETTINGS)]
    max_tray_symbols: Option<u64>,
    /// A σ-node has at least max(N, |Σ|) leaves [default: 64]
    #[arg(long, value_name = "N", help_heading = SETTINGS)]
    threshold: Option<u32>,
    /// The most symbols that a root array takes at once [default: by the size of the text]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..), help_heading = SETTINGS)]
    root_depth: Option<u32>,
    /// How long replaced files are kept for readers on other hosts, such as 12h [default: 0]
    #[arg(long, value_name = "DURATION", value_parser = parse_duration, help_heading = SETTINGS)]
    retain: Option<Duration>,
}

const SETTINGS: &str = "Settings, kept in the index";

fn size_in(range: RangeInclusive<u64>) -> impl Fn(&str) -> Result<u64, String> + Clone {
    move |text| {
        let size = Some(parse_size(text)?).filter(|size| range.contains(size));
        size.ok_or_else(|| format!("expected {} to {}", range.start(), range.end()))
    }
}

impl WriteOptions {
    /// From here on, an interrupt removes what has not been committed.
    pub fn builder(&self, path: &Path, context: &Context) -> Builder {
        clean_up_on_interrupt();
        let builder = Builder::new(path)
            .threads(context.threads)
            .wait(!self.no_wait);
        let builder = with(builder, Builder::memory, self.memory);
        let builder = with(builder, Builder::log_limit, self.log_limit);
        let builder = with(builder, Builder::max_tray_symbols, self.max_tray_symbols);
        let builder = with(builder, Builder::threshold, self.threshold);
        let builder = with(builder, Builder::root_depth, self.root_depth);
        with(builder, Builder::retain, self.retain).on_event(context.console.observer())
    }
}

/// Sets an option if it was given.
pub fn with<Target, Value>(
    target: Target,
    set: fn(Target, Value) -> Target,
    value: Option<Value>,
) -> Target {
    match value {
        Some(value) => set(target, value),
        None => target,
    }
}

fn clean_up_on_interrupt() {
    let wanted = [SIGINT, SIGTERM, SIGHUP]
        .into_iter()
        .filter(|&signal| !is_ignored(signal));
    // Without the handler, the next writer does the cleaning.
    let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else {
        return;
    };
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            suftray::internal::abandon_writes();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

/// A job under `nohup` must go on ignoring the hang-up.
#[allow(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: `sigaction` is plain data, and with no new action the call only fills in the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[derive(Args)]
pub struct InputOptions {
    /// What the symbols are; auto tells dna from protein
    #[arg(long, value_enum, default_value = "auto")]
    alphabet: AlphabetChoice,
    /// What to do with a name that is taken
    #[arg(long, value_enum, default_value = "error")]
    duplicates: DuplicatesChoice,
}

#[derive(Clone, Copy, ValueEnum)]
enum AlphabetChoice {
    Auto,
    Dna,
    Protein,
    Bytes,
    U16,
    U32,
}

#[derive(Clone, Copy, ValueEnum)]
enum DuplicatesChoice {
    Error,
    Rename,
}

impl InputOptions {
    pub fn alphabet(&self) -> Option<Alphabet> {
        self.alphabet.to_possible_value()?.get_name().parse().ok()
    }

    pub fn apply(&self, builder: Builder) -> Builder {
        with(builder, Builder::alphabet, self.alphabet()).duplicates(match self.duplicates {
            DuplicatesChoice::Error => Duplicates::Error,
            DuplicatesChoice::Rename => Duplicates::Rename,
        })
    }
}
