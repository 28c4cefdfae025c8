//! The encodings of set partitions as strings of digits.

use pyo3::prelude::*;
use pyo3::types::PyList;
use twelvefold::{Object, encoding};

use crate::call::{Call, Resources, raise};
use crate::stream::Stream;
use crate::values::{to_list, to_numbers, to_partition};

/// The strings of one encoding, length and radix.
#[pyclass(frozen, module = "twelvefold._native")]
pub(crate) struct Code(pub(crate) encoding::Code);

#[pymethods]
impl Code {
    #[new]
    fn new(name: &str, n: usize, radix: Option<u64>) -> PyResult<Self> {
        let code = name.parse().and_then(|name| encoding::Code::new(name, n)).map_err(raise)?;
        radix.map_or(Ok(code), |radix| code.with_radix(radix)).map(Self).map_err(raise)
    }

    fn encode(&self, partition: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
        self.0.encode(&to_partition(partition)?).map_err(raise)
    }

    fn decode<'py>(&self, string: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        to_list(string.py(), &self.0.decode(&to_numbers(string)?).map_err(raise)?)
    }

    fn strings_of(&self, partition: &Bound<'_, PyAny>) -> PyResult<Stream> {
        let strings = self.0.strings_of(&to_partition(partition)?).map_err(raise)?;
        let call = Call::brief(Resources::default(), None)?;
        Ok(Stream::new(call, strings.map(|string| Ok(Object::from_values(string)))))
    }
}

#[pyfunction]
pub(crate) fn to_eulerian(factoradic: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
    encoding::to_eulerian(&to_numbers(factoradic)?).map_err(raise)
}

#[pyfunction]
pub(crate) fn from_eulerian(permutation: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
    encoding::from_eulerian(&to_numbers(permutation)?).map_err(raise)
}
