//! What a search tries to make small or large.

use std::fmt;

use crate::error::shorten;
use crate::{Error, Object, Result};

/// Whether small values are good, or large ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// The smaller, the better.
    Minimize,
    /// The larger, the better.
    Maximize,
}

impl Goal {
    /// Whether `value` is strictly better than `other`.
    pub(crate) fn prefers<T: PartialOrd>(self, value: T, other: T) -> bool {
        match self {
            Self::Minimize => value < other,
            Self::Maximize => value > other,
        }
    }

    /// The position of the first of the best `values`, of which there is at least one.
    pub(crate) fn best<T: PartialOrd + Copy>(self, values: impl IntoIterator<Item = T>) -> usize {
        let better = |best: (usize, T), next: (usize, T)| match self.prefers(next.1, best.1) {
            true => next,
            false => best,
        };
        values.into_iter().enumerate().reduce(better).map_or(0, |(position, _)| position)
    }

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Minimize => Self::Maximize,
            Self::Maximize => Self::Minimize,
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(if *self == Self::Minimize { "minimize" } else { "maximize" })
    }
}

/// The value of a partition. Any `Fn(&[u32]) -> f64 + Sync` is one.
///
/// Implement the trait to keep buffers from one evaluation to the next. To stop a search from
/// within an objective, call [`Context::cancel`](crate::Context::cancel) and return any number.
pub trait Objective: Sync {
    /// Working space. Each run has its own, and the value must not depend on what it holds.
    type Scratch: Default;

    /// The value of the partition that puts two elements in one block when their `labels` are
    /// equal. Labels lie below the radix, in any order and with gaps.
    ///
    /// An infinite value can rule a partition out. NaN ends the search with an error.
    fn evaluate(&self, labels: &[u32], scratch: &mut Self::Scratch) -> f64;

    /// The number of elements, if only one will do. A search on any other is refused.
    fn elements(&self) -> Option<usize> {
        None
    }
}

impl<F: Fn(&[u32]) -> f64 + Sync> Objective for F {
    type Scratch = ();

    fn evaluate(&self, labels: &[u32], (): &mut ()) -> f64 {
        self(labels)
    }
}

/// Refuses an objective that is not for `n` elements.
pub(super) fn require_elements(objective: &impl Objective, n: usize) -> Result<()> {
    match objective.elements() {
        Some(wanted) if wanted != n => Err(Error::input(format!(
            "the objective is for {wanted} elements and the search for {n}; make them equal"
        ))),
        _ => Ok(()),
    }
}

/// The value of `labels`, which is not NaN.
pub(super) fn value_of<O: Objective>(
    objective: &O,
    labels: &[u32],
    scratch: &mut O::Scratch,
) -> Result<f64> {
    let value = objective.evaluate(labels, scratch);
    if value.is_nan() {
        let text = shorten(&Object::from_values(labels).to_string());
        return Err(Error::input(format!(
            "the objective is NaN for the labels '{text}'; give an infinity to rule them out"
        )));
    }
    Ok(value)
}
