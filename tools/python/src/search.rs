//! Searches of one snapshot with one set of options.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};
use suftray::{Alphabet, Index, Strands};

use crate::error::detached;
use crate::patterns;
use crate::snapshot::Snapshot;

#[pyclass(module = "suftray._native")]
pub struct Search {
    index: Arc<Index>,
    strands: Strands,
    iupac: bool,
    mismatches: u8,
    threads: usize,
    /// How many patterns so far had a symbol that matches nothing.
    #[pyo3(get)]
    unmatchable: u64,
    /// How many had more hits than were asked for.
    #[pyo3(get)]
    cut: u64,
}

/// A record's name, and the start, mismatches and strand of each hit in it.
type RecordHits<'py> = (Bound<'py, PyBytes>, Vec<(u64, u8, char)>);

#[pymethods]
impl Search {
    #[new]
    fn new(snapshot: &Snapshot, strand: &str, iupac: bool, mismatches: u8, threads: usize) -> Self {
        Self {
            index: snapshot.0.clone(),
            strands: match strand {
                "forward" => Strands::Forward,
                "reverse" => Strands::Reverse,
                _ => Strands::Both,
            },
            iupac,
            mismatches,
            threads,
            unmatchable: 0,
            cut: 0,
        }
    }

    fn count(&mut self, py: Python<'_>, pattern: &[u8]) -> PyResult<u64> {
        self.run(py, |mut search| Ok((search.count(pattern)?, search)))
    }

    /// Gives `None` if a pattern has to be encoded first.
    fn count_many<'py>(
        &mut self,
        patterns: &Bound<'py, PyTuple>,
    ) -> PyResult<Option<Bound<'py, PyBytes>>> {
        let takes_str = !matches!(self.index.alphabet(), Alphabet::U16 | Alphabet::U32);
        let slices = patterns::borrow(patterns, takes_str);
        (slices.map(|slices| self.count_slices(patterns.py(), &slices))).transpose()
    }

    /// Counts patterns of `width` bytes that lie end to end.
    fn count_rows<'py>(
        &mut self,
        py: Python<'py>,
        rows: &[u8],
        width: std::num::NonZeroUsize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        self.count_slices(py, &rows.chunks(width.get()).collect::<Vec<_>>())
    }

    fn locate<'py>(
        &mut self,
        py: Python<'py>,
        pattern: &[u8],
        max_hits: Option<u64>,
    ) -> PyResult<Vec<RecordHits<'py>>> {
        let hits = self.run(py, |search| {
            let mut search = search.max_hits(max_hits.unwrap_or(u64::MAX));
            Ok((search.locate(pattern)?, search))
        })?;
        let records = hits.chunk_by(|a, b| a.record == b.record).map(|hits| {
            let record = self.index.record(hits[0].record);
            let places = (hits.iter()).map(|hit| (hit.start, hit.mismatches, hit.strand.sign()));
            let name = PyBytes::new(py, record.map_or(&[], |record| record.name()));
            (name, places.collect())
        });
        Ok(records.collect())
    }

    /// Each start, end and count.
    fn smems(
        &mut self,
        py: Python<'_>,
        read: &[u8],
        min_length: usize,
    ) -> PyResult<Vec<(u64, u64, u64)>> {
        let smems = self.run(py, |mut search| {
            Ok((search.smems(read, min_length)?, search))
        })?;
        let fields = smems.iter().map(|smem| (smem.start, smem.end, smem.count));
        Ok(fields.collect())
    }

    fn mappability<'py>(
        &mut self,
        py: Python<'py>,
        name: &[u8],
        start: u64,
        end: u64,
        k: usize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let index = self.index.clone();
        let counts = self.run(py, |mut search| {
            let record = index.record_named(name)?;
            Ok((search.mappability(record, start..end, k)?, search))
        })?;
        array(py, &counts)
    }
}

impl Search {
    /// `work` gives the search back, for its remarks.
    fn run<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(suftray::Search<'_>) -> suftray::Result<(T, suftray::Search<'_>)> + Send,
    ) -> PyResult<T> {
        detached(py, || {
            let search = (self.index.search().strands(self.strands))
                .iupac(self.iupac)
                .mismatches(self.mismatches)
                .threads(self.threads);
            let (answer, mut search) = work(search)?;
            let remarks = search.take_remarks();
            self.unmatchable += remarks.unmatchable_patterns;
            self.cut += remarks.cut_patterns;
            Ok(answer)
        })
    }

    fn count_slices<'py>(
        &mut self,
        py: Python<'py>,
        patterns: &[&[u8]],
    ) -> PyResult<Bound<'py, PyBytes>> {
        let counts = self.run(py, |mut search| Ok((search.count_many(patterns)?, search)))?;
        array(py, &counts)
    }
}

/// The memory of a NumPy array. NumPy's C API would tie the wheel to its versions.
fn array<'py>(py: Python<'py>, counts: &[u64]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, size_of_val(counts), |bytes| {
        for (place, count) in bytes.as_chunks_mut().0.iter_mut().zip(counts) {
            *place = count.to_ne_bytes();
        }
        Ok(())
    })
}
