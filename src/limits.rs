//! The stated limits on input. Past them a job is refused at once.

/// The largest `n`, `k` or other parameter. Elements, parts and digits are `u32`.
pub(crate) const PARAMETER: u64 = 1_000_000_000;

/// The most threads.
pub(crate) const THREADS: usize = 1024;

/// The most bits in a count. The integer library measures lengths in `u32`.
pub(crate) const COUNT_BITS: u64 = 1 << 31;
