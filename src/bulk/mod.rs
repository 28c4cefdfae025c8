//! Many objects at once: lists, samples and batches of ranks, across threads and in order.

mod cell;
mod run;
mod selection;

/// What the crate root exports.
pub(crate) mod api {
    pub use super::cell::Cell;
    pub use super::run::{Objects, Run};
    pub use super::selection::{Method, Selection};
}
