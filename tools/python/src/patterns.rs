//! Borrows a batch of patterns from Python objects, without copying them.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyTuple};

/// The bytes of each pattern, or `None` if one of them has to be encoded first.
///
/// A tuple, a `str` and a `bytes` never change, so the slices stay valid without the GIL. An ASCII
/// `str` is its own UTF-8. Tokens are written in decimal, so there `takes_str` is false.
pub fn borrow<'a>(patterns: &'a Bound<'_, PyTuple>, takes_str: bool) -> Option<Vec<&'a [u8]>> {
    let mut slices = Vec::with_capacity(patterns.len());
    for pattern in patterns.iter_borrowed() {
        // In the stable ABI, only a test for the exact type is free of a function call.
        slices.push(if takes_str && pattern.is_exact_instance_of::<PyString>() {
            pattern.extract::<&str>().ok()?.as_bytes()
        } else if pattern.is_exact_instance_of::<PyBytes>() {
            pattern.extract().ok()?
        } else {
            return None;
        });
    }
    Some(slices)
}
