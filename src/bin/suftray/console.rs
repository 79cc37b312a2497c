//! Standard error: progress on a terminal, summaries, warnings and errors.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};
use suftray::{Event, Phase};

#[derive(Clone)]
pub struct Console {
    is_quiet: bool,
    shows_progress: bool,
    /// The bar on the screen, with what it counts.
    bar: Arc<Mutex<Option<(&'static str, ProgressBar)>>>,
}

impl Console {
    pub fn new(is_quiet: bool) -> Self {
        Self {
            is_quiet,
            shows_progress: !is_quiet && io::stderr().is_terminal(),
            bar: Arc::default(),
        }
    }

    /// The callback for the library's `on_event`.
    pub fn observer(&self) -> impl Fn(Event<'_>) + Send + Sync + 'static {
        let console = self.clone();
        move |event| match event {
            Event::Warning { message, .. } => console.warn(message),
            Event::Note { message, .. } => console.note(message),
            Event::Progress {
                phase, done, total, ..
            } => console.progress(label(phase), done, total),
            _ => {}
        }
    }

    pub fn note(&self, message: &str) {
        if !self.is_quiet {
            self.say(message);
        }
    }

    pub fn warn(&self, message: &str) {
        self.say(&format!("warning: {message}"));
    }

    pub fn error(&self, message: &str) {
        self.say(&format!("error: {message}"));
    }

    pub fn progress(&self, label: &'static str, done: u64, total: Option<u64>) {
        if !self.shows_progress {
            return;
        }
        let mut shown = self.bar();
        if let Some((_, old)) =
            shown.take_if(|(shown, bar)| *shown != label || bar.length() != total)
        {
            old.finish_and_clear();
        }
        shown
            .get_or_insert_with(|| (label, new_bar(label, total)))
            .1
            .set_position(done);
    }

    pub fn end_progress(&self) {
        if let Some((_, bar)) = self.bar().take() {
            bar.finish_and_clear();
        }
    }

    fn bar(&self) -> MutexGuard<'_, Option<(&'static str, ProgressBar)>> {
        self.bar.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn say(&self, line: &str) {
        self.end_progress();
        // With standard error gone, there is nowhere left to say so.
        let _ = io::stderr().write_all(format!("suftray: {line}\n").as_bytes());
    }
}

fn label(phase: Phase) -> &'static str {
    match phase {
        Phase::Reading => "symbols read",
        Phase::Sorting => "sorting",
        Phase::Verifying => "verifying",
        Phase::Warming => "warming",
        _ => "working",
    }
}

fn new_bar(label: &'static str, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => (
            ProgressBar::new(total),
            "{msg} {wide_bar} {percent}%, {eta} left",
        ),
        None => (ProgressBar::no_length(), "{spinner} {human_pos} {msg}"),
    };
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    bar.with_style(style).with_message(label)
}
