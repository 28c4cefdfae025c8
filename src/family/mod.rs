//! The families: the public [`Family`](handle::Family), the trait behind it, and one module each.

mod builder;
pub(crate) mod cases;
mod factoradic;
mod handle;
pub(crate) mod kind;
mod nested;
mod odometer;
pub(crate) mod parameters;
mod partition;
pub(crate) mod registry;

/// What the crate root exports.
pub(crate) mod api {
    pub use super::builder::Builder;
    pub use super::handle::Family;
}
