//! The native end of Python's lazy iterators.

use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyList;
use twelvefold::Object;

use crate::call::Call;
use crate::values::to_lists;

type Source = Box<dyn Iterator<Item = twelvefold::Result<Object>> + Send>;

/// Objects that Python fetches in batches.
#[pyclass(frozen, module = "twelvefold._native")]
pub(crate) struct Stream {
    call: Call,
    objects: Mutex<Source>,
}

impl Stream {
    /// `objects` work under the context of `call`.
    pub(crate) fn new(
        call: Call,
        objects: impl Iterator<Item = twelvefold::Result<Object>> + Send + 'static,
    ) -> Self {
        Self { call, objects: Mutex::new(Box::new(objects)) }
    }
}

#[pymethods]
impl Stream {
    /// Up to `most` further objects; none at the end.
    fn take<'py>(&self, py: Python<'py>, most: usize) -> PyResult<Vec<Bound<'py, PyList>>> {
        let batch = self.call.run(py, || {
            self.objects
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .by_ref()
                .take(most)
                .collect()
        })?;
        to_lists(py, batch)
    }
}
