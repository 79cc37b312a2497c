//! Every kind of writing.

use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use suftray::{Duplicates, Event, Input};

use crate::error::{UsageError, detached, exception};
use crate::lock;

/// Taking the GIL can mean waiting for it, so signals are looked for only this often.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

#[pyclass(frozen, module = "suftray._native")]
pub struct Builder {
    builder: suftray::Builder,
    watcher: Arc<Watcher>,
}

/// Hears the library's events.
struct Watcher {
    caller: ThreadId,
    last_look: Mutex<Instant>,
    warnings: Mutex<Vec<String>>,
}

impl Watcher {
    fn hear(&self, event: Event<'_>) {
        match event {
            Event::Warning { message, .. } => lock(&self.warnings).push(message.to_owned()),
            Event::Progress { .. } if self.is_time_to_look() => {
                if let Err(interrupt) = Python::attach(|py| py.check_signals()) {
                    // Progress comes before the commit, and unwinding drops the transaction, which
                    // removes its files. Unlike a panic, this prints nothing.
                    panic::resume_unwind(Box::new(interrupt));
                }
            }
            _ => {}
        }
    }

    fn is_time_to_look(&self) -> bool {
        let mut last_look = lock(&self.last_look);
        let is_time =
            thread::current().id() == self.caller && last_look.elapsed() >= SIGNAL_INTERVAL;
        if is_time {
            *last_look = Instant::now();
        }
        is_time
    }
}

#[derive(FromPyObject)]
enum Source<'py> {
    Record(Bound<'py, PyBytes>, Bound<'py, PyBytes>),
    File(PathBuf),
}

fn inputs(sources: Vec<Source<'_>>) -> Vec<Input> {
    let input = |source| match source {
        Source::Record(name, symbols) => Input::record(name.as_bytes(), symbols.as_bytes()),
        Source::File(path) => Input::file(path),
    };
    sources.into_iter().map(input).collect()
}

#[pymethods]
impl Builder {
    /// It never waits for another writer, since a signal could not end that wait.
    #[new]
    fn new(path: PathBuf, options: &Bound<'_, PyDict>) -> PyResult<Self> {
        let watcher = Arc::new(Watcher {
            caller: thread::current().id(),
            last_look: Mutex::new(Instant::now()),
            warnings: Mutex::default(),
        });
        let listener = watcher.clone();
        let mut builder = suftray::Builder::new(path)
            .wait(false)
            .on_event(move |event| listener.hear(event));
        for (name, value) in options {
            builder = with_option(builder, name.extract()?, &value)?;
        }
        Ok(Self { builder, watcher })
    }

    fn build(&self, py: Python<'_>, sources: Vec<Source<'_>>) -> PyResult<()> {
        let inputs = inputs(sources);
        interruptibly(py, || self.builder.build(inputs))
    }

    fn append(&self, py: Python<'_>, sources: Vec<Source<'_>>) -> PyResult<()> {
        let inputs = inputs(sources);
        interruptibly(py, || self.builder.open_writer()?.append(inputs))
    }

    fn extend(&self, py: Python<'_>, name: &[u8], symbols: &[u8]) -> PyResult<()> {
        interruptibly(py, || self.builder.open_writer()?.extend(name, symbols))
    }

    fn remove(&self, py: Python<'_>, names: Vec<Vec<u8>>) -> PyResult<()> {
        interruptibly(py, || self.builder.open_writer()?.remove(names))
    }

    fn compact(&self, py: Python<'_>) -> PyResult<()> {
        interruptibly(py, || self.builder.open_writer()?.compact())
    }

    fn compact_from(&self, py: Python<'_>, source: PathBuf) -> PyResult<()> {
        interruptibly(py, || self.builder.compact_from(source))
    }

    fn merge(&self, py: Python<'_>, parts: Vec<PathBuf>) -> PyResult<()> {
        interruptibly(py, || self.builder.merge(parts))
    }

    fn warnings(&self) -> Vec<String> {
        lock(&self.watcher.warnings).clone()
    }
}

fn with_option(
    builder: suftray::Builder,
    name: &str,
    value: &Bound<'_, PyAny>,
) -> PyResult<suftray::Builder> {
    Ok(match name {
        "alphabet" => builder.alphabet(value.extract::<&str>()?.parse().map_err(exception)?),
        "duplicates" if value.eq("rename")? => builder.duplicates(Duplicates::Rename),
        "duplicates" if value.eq("error")? => builder.duplicates(Duplicates::Error),
        "force" => builder.force(value.is_truthy()?),
        "shard" => {
            let [number, count] = value.extract()?;
            builder.shard(number, count)
        }
        "memory" => builder.memory(value.extract()?),
        "threads" => builder.threads(value.extract()?),
        "log_limit" => builder.log_limit(value.extract()?),
        "max_tray_symbols" => builder.max_tray_symbols(value.extract()?),
        "threshold" => builder.threshold(value.extract()?),
        "root_depth" => builder.root_depth(value.extract()?),
        "retain" => builder.retain(Duration::from_secs(value.extract()?)),
        _ => return Err(UsageError::new_err(format!("{name} cannot be {value:?}"))),
    })
}

/// Runs `work` without the GIL, and raises what a signal handler raised meanwhile.
fn interruptibly<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> suftray::Result<T> + Send,
) -> PyResult<()> {
    match panic::catch_unwind(AssertUnwindSafe(|| detached(py, work))) {
        Ok(outcome) => outcome.map(drop),
        Err(payload) => match payload.downcast::<PyErr>() {
            Ok(interrupt) => Err(*interrupt),
            Err(panic) => panic::resume_unwind(panic),
        },
    }
}
