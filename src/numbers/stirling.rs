//! Counts of partitions.

use rug::Integer;

use super::Scheme;
use crate::{Context, Result};

/// A lower and an upper bound on log₂ of the count of a scheme that is not empty.
pub(crate) fn log2_count(scheme: Scheme) -> (f64, f64) {
    (0.0, scheme.n as f64 * (scheme.most_blocks().max(1) as f64).log2() + 1.0)
}

/// The peak bytes of [`count`].
pub(crate) fn memory(scheme: Scheme) -> f64 {
    log2_count(scheme).1
}

pub(crate) fn count(scheme: Scheme, _context: &Context) -> Result<Integer> {
    Ok(crate::engine::naive::Naive::new(scheme).total())
}
