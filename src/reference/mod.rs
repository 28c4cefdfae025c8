//! Not built yet.

use std::sync::Arc;

use crate::numbers::Scheme;
use crate::ranker::{Engine, Ranker};
use crate::{Context, Result};

/// The least bytes that [`ranker`] needs: shared, and for each rank in work.
pub(crate) fn memory(_scheme: Scheme, _engine: Engine) -> (f64, f64) {
    (0.0, 0.0)
}

/// The ranker in `lex` order of a scheme that is not empty.
pub(crate) fn ranker(
    scheme: Scheme,
    _engine: Engine,
    _context: &Context,
) -> Result<Arc<dyn Ranker>> {
    Ok(Arc::new(crate::engine::naive::Naive::new(scheme)))
}
