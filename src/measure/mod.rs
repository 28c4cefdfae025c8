//! Benchmarks: what to time, how to time it, and the CSV files and plots that result.
//!
//! A [`Plan`] lists the trials of a benchmark. [`complete`] runs those that the [`Journal`] lacks
//! and saves a record after each. [`figures`] draws records, fresh or read back.

mod figure;
mod fit;
mod journal;
mod machine;
mod plan;
mod record;
mod stream;
mod unrank;

pub(crate) use figure::{Clock, Dataset, figures, summary};
pub(crate) use journal::{Journal, Outcome, complete, write_file};
pub(crate) use machine::peak_bytes;
pub(crate) use plan::{Benchmark, BlockRule, Entrant, Plan};
pub(crate) use record::read_records;
pub(crate) use stream::{Job, Load};
pub(crate) use unrank::Effort;
