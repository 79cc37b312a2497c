//! `suftray._native`: calls the library with the GIL released.
//!
//! The package's Python modules check arguments and shape results, and are the public API.

mod builder;
mod error;
mod patterns;
mod reader;
mod search;
mod snapshot;

use std::sync::{Mutex, MutexGuard};

/// What the locks here guard is whole at every moment, so a panic spoils nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(|poison| poison.into_inner())
}

#[pyo3::pymodule(gil_used = true)]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{builder::Builder, reader::Reader, search::Search, snapshot::Snapshot};

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
