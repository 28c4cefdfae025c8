//! Nested sets.

use crate::error::{Error, Result};

/// The tree of a nested family.
#[derive(Clone, Debug)]
pub struct Spec {}

impl Spec {
    /// Reads a spec from JSON text.
    pub fn from_json(_text: &str) -> Result<Self> {
        Err(Error::input("not built yet"))
    }

    /// The spec as JSON text that [`Spec::from_json`] reads back.
    pub fn to_json(&self) -> String {
        String::new()
    }
}
