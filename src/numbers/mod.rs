//! Exact counting numbers, and cheap estimates of their size.

pub(crate) mod completions;
pub(crate) mod eulerian;
pub(crate) mod magnitude;
mod scheme;
pub(crate) mod stirling;

pub(crate) use scheme::{Blocks, Scheme};
