//! Not built yet.

pub(crate) mod chacha;
