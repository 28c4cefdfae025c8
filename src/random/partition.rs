//! Not built yet.

use std::sync::Arc;

use super::Sampler;
use crate::numbers::Scheme;
use crate::{Context, Error, Result};

/// The bytes that [`sampler`] needs: shared, and for each thread.
pub(crate) fn memory(_scheme: Scheme) -> (f64, f64) {
    (0.0, 0.0)
}

/// The direct sampler of a scheme that is not empty.
pub(crate) fn sampler(_scheme: Scheme, _context: &Context) -> Result<Arc<dyn Sampler>> {
    Err(Error::input("not built yet"))
}
