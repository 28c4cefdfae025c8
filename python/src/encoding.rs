//! The encodings of set partitions as strings of digits.

use pyo3::prelude::*;
use pyo3::types::PyList;
use twelvefold::Object;
use twelvefold::encoding::{Conversion, Form};

use crate::call::{Call, Resources, raise};
use crate::stream::Stream;
use crate::values::{to_list, to_numbers, to_partition};

/// `value` in another encoding.
#[pyfunction]
pub(crate) fn convert<'py>(
    value: &Bound<'py, PyAny>,
    from: &str,
    to: &str,
    radix: Option<u64>,
) -> PyResult<Bound<'py, PyList>> {
    let (conversion, object) = read(value, from, to, radix)?;
    to_list(value.py(), &conversion.convert(&object).map_err(raise)?)
}

/// Every string of the partition that `value` stands for, and their length.
#[pyfunction]
pub(crate) fn convert_all(
    value: &Bound<'_, PyAny>,
    from: &str,
    to: &str,
    radix: Option<u64>,
) -> PyResult<(Stream, usize)> {
    let (conversion, object) = read(value, from, to, radix)?;
    let objects = conversion.convert_all(&object).map_err(raise)?;
    Ok((Stream::new(Call::brief(Resources::default(), None)?, objects), object.values().len()))
}

fn read(
    value: &Bound<'_, PyAny>,
    from: &str,
    to: &str,
    radix: Option<u64>,
) -> PyResult<(Conversion, Object)> {
    let from = from.parse().map_err(raise)?;
    let plain = Conversion::new(from, to.parse().map_err(raise)?);
    let conversion = radix.map_or(Ok(plain), |radix| plain.with_radix(radix)).map_err(raise)?;
    let object = match from {
        Form::Blocks => to_partition(value)?,
        _ => Object::from_values(to_numbers(value)?),
    };
    Ok((conversion, object))
}
