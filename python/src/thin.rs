//! Random thinning of a nested set.

use pyo3::prelude::*;
use twelvefold::nested::{Spec, Thinned};

use crate::call::{Call, Resources};
use crate::stream::Stream;

/// The members, the symbols that their numbers stand for, and the most numbers in one.
#[pyfunction]
pub(crate) fn thin(
    py: Python<'_>,
    spec: &str,
    seed: u64,
    resources: Resources,
) -> PyResult<(Stream, Vec<String>, usize)> {
    let call = Call::new(resources.single_thread(), None)?;
    let context = call.context();
    let members = call.run(py, || Thinned::new(&Spec::from_json(spec)?, seed, &context))?;
    let (symbols, width) = (members.layout().symbols().to_vec(), members.layout().width());
    Ok((Stream::new(call, members), symbols, width))
}
