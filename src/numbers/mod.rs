//! Exact counting numbers, and cheap estimates of their size.

pub(crate) mod completions;
pub(crate) mod eulerian;
pub(crate) mod fenwick;
pub(crate) mod magnitude;
pub(crate) mod radix;
mod scheme;
pub(crate) mod stirling;

pub(crate) use scheme::{Blocks, Scheme};
