//! What long work tells its caller while it runs. The library itself prints nothing.

use std::fmt;
use std::sync::Arc;

/// Something that a caller may want to show.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The work goes on, but the user should know this.
    #[non_exhaustive]
    Warning {
        /// One line of text.
        message: &'a str,
    },
    /// Something was decided or is being waited for.
    #[non_exhaustive]
    Note {
        /// One line of text.
        message: &'a str,
    },
    /// A phase has advanced.
    #[non_exhaustive]
    Progress {
        /// The phase.
        phase: Phase,
        /// How much of it is done.
        done: u64,
        /// How much there is, if that is known.
        total: Option<u64>,
    },
}

/// A stretch of long work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Reading input, counted in symbols.
    Reading,
    /// Sorting suffixes and writing a tray file, counted in suffixes.
    Sorting,
    /// Checking an index, counted in bytes.
    Verifying,
    /// Reading an index into the page cache, counted in bytes.
    Warming,
}

type Callback = dyn Fn(Event<'_>) + Send + Sync;

/// Where events go. The default drops them.
#[derive(Clone, Default)]
pub(crate) struct Observer(Option<Arc<Callback>>);

impl Observer {
    pub fn new(callback: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(callback)))
    }

    pub fn warn(&self, message: &str) {
        self.send(Event::Warning { message });
    }

    pub fn note(&self, message: &str) {
        self.send(Event::Note { message });
    }

    pub fn progress(&self, phase: Phase, done: u64, total: Option<u64>) {
        self.send(Event::Progress { phase, done, total });
    }

    fn send(&self, event: Event<'_>) {
        if let Some(callback) = &self.0 {
            callback(event);
        }
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Observer")
    }
}
