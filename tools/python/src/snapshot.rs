//! The records of an index at one moment.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use suftray::Index;
use suftray::internal::reverse_complement;

use crate::error::{detached, exception};

#[pyclass(frozen, module = "suftray._native")]
pub struct Snapshot(pub Arc<Index>);

#[pymethods]
impl Snapshot {
    #[getter]
    fn alphabet(&self) -> &'static str {
        self.0.alphabet().name()
    }

    /// Each name, length and description.
    fn records(&self, py: Python<'_>) -> Vec<(&[u8], u64, &[u8])> {
        py.detach(|| {
            (self.0.records())
                .map(|record| (record.name(), record.len(), record.description()))
                .collect()
        })
    }

    fn length(&self, name: &[u8]) -> PyResult<u64> {
        Ok(self.0.record_named(name).map_err(exception)?.len())
    }

    fn extract<'py>(
        &self,
        py: Python<'py>,
        name: &[u8],
        start: u64,
        end: u64,
        is_reverse: bool,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let symbols = detached(py, || {
            let (record, mut symbols) = (self.0.record_named(name)?, Vec::new());
            record.extract_into(start..end, &mut symbols)?;
            if is_reverse {
                reverse_complement(&mut symbols, record.is_rna());
            }
            Ok(symbols)
        })?;
        Ok(PyBytes::new(py, &symbols))
    }
}
