//! Shares the threads and the memory of a family's context among workers.

use super::pace::CHUNK_BYTES;
use super::pipeline::BACKLOG;
use crate::family::kind::Job;
use crate::{Family, Result};

/// What bulk work needs beside the family's own estimates.
#[derive(Clone, Copy)]
pub(super) struct Load {
    /// The number of objects, or `u64::MAX` if there is no telling.
    pub(super) rows: u64,
    /// A bound on the output of one object, while it waits to be delivered.
    pub(super) row_bytes: u64,
    /// What is held once, however many workers there are.
    pub(super) shared_bytes: u64,
}

impl Load {
    /// Refuses the work if it does not fit with one worker.
    pub(super) fn reserve(self, family: &Family, jobs: &[Job], remedy: &str) -> Result<()> {
        let context = family.context();
        // Tables that are too large by themselves refuse to be built, with a better remedy.
        if jobs.iter().any(|&job| !context.fits(family.memory(job, 1))) {
            return Ok(());
        }
        context.reserve(self.memory(family, jobs, 1), format_args!("this run of {family}"), remedy)
    }

    /// The family as each worker sees it: as many as threads, memory and `tasks` allow.
    pub(super) fn crew(self, family: &Family, jobs: &[Job], tasks: u64) -> Result<Vec<Family>> {
        if self.rows <= 1 {
            return Ok(vec![family.clone()]);
        }
        let (context, threads) = (family.context(), family.context().threads());
        let fits = |&workers: &usize| context.fits(self.memory(family, jobs, workers));
        let workers = (2..=tasks.min(threads as u64) as usize).rev().find(fits).unwrap_or(1);
        // Threads that cannot have an object of their own help within the others'.
        let member = |_| Ok(family.with_context(context.worker().with_threads(threads / workers)?));
        (0..workers).map(member).collect()
    }

    fn memory(self, family: &Family, jobs: &[Job], workers: usize) -> u64 {
        /// For each number of an object: a row, an object, and the place of its word in a line.
        const SCRATCH_BYTES: f64 = 4.0 + 5.0 + 8.0;
        let tables: f64 = jobs.iter().map(|&job| family.memory(job, workers) as f64).sum();
        let (rows, row_bytes) = (self.rows as f64, self.row_bytes as f64);
        let chunks = if workers == 1 { 1 } else { BACKLOG * workers + 1 };
        let buffered = (chunks as f64 * row_bytes.max(CHUNK_BYTES as f64)).min(rows * row_bytes);
        let scratch = SCRATCH_BYTES * (workers * family.layout().width()) as f64;
        // Buffers grow by an eighth at a time.
        (tables + 1.125 * buffered + scratch + self.shared_bytes as f64) as u64
    }
}

/// A bound on the memory of one [`Object`](crate::Object) of `family`.
pub(super) fn object_bytes(family: &Family) -> u64 {
    let layout = family.layout();
    let per_number = if layout.shape().has_blocks() { 5 } else { 4 };
    per_number * layout.width() as u64 + 96
}

/// A bound on the bits of a rank.
pub(super) fn rank_bits(family: &Family) -> f64 {
    if family.is_empty() { 0.0 } else { family.log2_count().1 + 1.0 }
}

/// A bound on the memory of one rank of `family`.
pub(super) fn rank_bytes(family: &Family) -> u64 {
    (rank_bits(family) / 8.0 + 48.0) as u64
}
