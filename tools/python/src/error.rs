//! The library's errors as Python exceptions.

use std::io::ErrorKind;

use pyo3::exceptions::{PyFileExistsError, PyOSError};
use pyo3::{PyErr, Python, import_exception};
use suftray::Error;

import_exception!(suftray._errors, BudgetError);
import_exception!(suftray._errors, BusyError);
import_exception!(suftray._errors, DamagedError);
import_exception!(suftray._errors, InputError);
import_exception!(suftray._errors, NewerFormatError);
import_exception!(suftray._errors, NotAnIndexError);
import_exception!(suftray._errors, PatternError);
import_exception!(suftray._errors, UnknownRecordError);
import_exception!(suftray._errors, UsageError);

mod base {
    pyo3::import_exception!(suftray._errors, Error);
}

/// The same on every Unix.
const EEXIST: i32 = 17;
const ENOSPC: i32 = 28;

/// Runs `work` without the GIL.
pub fn detached<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> suftray::Result<T> + Send,
) -> Result<T, PyErr> {
    py.detach(work).map_err(exception)
}

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Io {
            path,
            action,
            cause,
            ..
        } => match cause.raw_os_error() {
            // From the number, Python picks the subclass, such as `FileNotFoundError`.
            Some(number) => {
                let words = cause.to_string();
                let words = words.trim_end_matches(&format!(" (os error {number})"));
                let text = format!("cannot {action}: {words}");
                PyOSError::new_err((number, text, path.into_os_string()))
            }
            None if cause.kind() == ErrorKind::InvalidInput => UsageError::new_err(message),
            None => std::io::Error::new(cause.kind(), message).into(),
        },
        Error::Exists { path, cause, .. } => {
            PyFileExistsError::new_err((EEXIST, cause, path.into_os_string()))
        }
        Error::Disk { .. } => PyOSError::new_err((ENOSPC, message)),
        Error::Input { .. } => InputError::new_err(message),
        Error::Pattern { .. } => PatternError::new_err(message),
        Error::NotAnIndex { .. } => NotAnIndexError::new_err(message),
        Error::Damaged { .. } => DamagedError::new_err(message),
        Error::NewerFormat { .. } => NewerFormatError::new_err(message),
        Error::Busy { .. } => BusyError::new_err(message),
        Error::Memory { .. } => BudgetError::new_err(message),
        Error::UnknownRecord { .. } => UnknownRecordError::new_err(message),
        Error::Invalid { .. } => UsageError::new_err(message),
        _ => base::Error::new_err(message),
    }
}
