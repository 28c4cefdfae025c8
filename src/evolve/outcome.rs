//! What a search found.

use super::Goal;
use crate::Object;
use crate::encoding::Code;

/// The values of one generation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Generation {
    /// The best value, which is never worse than in the generation before.
    pub best: f64,
    /// The mean over the population.
    pub mean: f64,
}

/// One run of a search.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    repeat: usize,
    partition: Object,
    history: Vec<Generation>,
}

impl Run {
    pub(super) fn new(repeat: usize, partition: Object, history: Vec<Generation>) -> Self {
        Self { repeat, partition, history }
    }

    /// The number of this run, from 0.
    pub fn repeat(&self) -> usize {
        self.repeat
    }

    /// The best partition found.
    pub fn partition(&self) -> &Object {
        &self.partition
    }

    /// The value of that partition.
    pub fn value(&self) -> f64 {
        self.history[self.history.len() - 1].best
    }

    /// The first generation that had this value.
    pub fn generation(&self) -> usize {
        self.history.partition_point(|generation| generation.best != self.value())
    }

    /// Every generation, from the random start as generation 0.
    pub fn history(&self) -> &[Generation] {
        &self.history
    }
}

/// The runs of a search, from [`Search::run`](super::Search::run).
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    code: Code,
    goal: Goal,
    runs: Vec<Run>,
}

impl Outcome {
    pub(super) fn new(code: Code, goal: Goal, runs: Vec<Run>) -> Self {
        Self { code, goal, runs }
    }

    /// The strings that were searched.
    pub fn code(&self) -> Code {
        self.code
    }

    /// The goal of the search.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// The runs in order; there is at least one.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The first of the runs with the best value.
    pub fn best(&self) -> &Run {
        &self.runs[self.goal.best(self.runs.iter().map(Run::value))]
    }

    /// The mean of the runs' values.
    pub fn mean(&self) -> f64 {
        self.runs.iter().map(Run::value).sum::<f64>() / self.runs.len() as f64
    }

    /// The sample standard deviation of the runs' values, if there are two or more.
    pub fn standard_deviation(&self) -> Option<f64> {
        let mean = self.mean();
        let squares = self.runs.iter().map(|run| (run.value() - mean) * (run.value() - mean));
        (self.runs.len() > 1).then(|| (squares.sum::<f64>() / (self.runs.len() - 1) as f64).sqrt())
    }
}
