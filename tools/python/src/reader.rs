//! An open index that threads share while one of them refreshes it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use suftray::Index;

use crate::error::detached;
use crate::lock;
use crate::snapshot::Snapshot;

/// No thread waits for either lock while it has the GIL, nor for the GIL while it has a lock.
#[pyclass(frozen, module = "suftray._native")]
pub struct Reader {
    current: Mutex<Arc<Index>>,
    /// Keeps a slow refresh from replacing the result of a later one.
    refreshing: Mutex<()>,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Ok(Self {
            current: Mutex::new(Arc::new(detached(py, || Index::open(path))?)),
            refreshing: Mutex::new(()),
        })
    }

    fn snapshot(&self, py: Python<'_>) -> Snapshot {
        let at_once = self.current.try_lock().ok().map(|index| index.clone());
        Snapshot(at_once.unwrap_or_else(|| py.detach(|| lock(&self.current).clone())))
    }

    fn refresh(&self, py: Python<'_>) -> PyResult<bool> {
        detached(py, || {
            let _turn = lock(&self.refreshing);
            let mut current = lock(&self.current);
            if let Some(unshared) = Arc::get_mut(&mut current) {
                return unshared.refresh();
            }
            // Searches are under way. They keep their snapshot, and nobody waits for them.
            let old = current.clone();
            drop(current);
            if old.is_current() {
                return Ok(false);
            }
            let new = Index::open(old.path())?;
            *lock(&self.current) = Arc::new(new);
            Ok(true)
        })
    }

    /// After a fork, a lock that is held will never be released. The index may be half changed
    /// then, so it is leaked.
    fn abandon_if_locked(this: Bound<'_, Self>) -> bool {
        let reader = this.get();
        let is_locked = reader.refreshing.try_lock().is_err() || reader.current.try_lock().is_err();
        if is_locked {
            std::mem::forget(this);
        }
        is_locked
    }
}
