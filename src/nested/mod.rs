//! Not built yet.

/// The tree of a nested family.
#[derive(Clone, Debug)]
pub struct Spec {}
