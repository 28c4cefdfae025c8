//! Not built yet.

/// What the crate root exports.
pub(crate) mod api {}
