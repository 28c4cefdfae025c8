//! Every string of one partition.

use std::collections::BTreeSet;

use rug::Integer;

use super::Code;
use crate::{Object, Result};

/// The strings of one partition in lexicographic order, from [`Code::strings_of`].
#[derive(Clone, Debug)]
pub struct Strings {
    /// The block of each element.
    growth: Vec<u32>,
    /// The bound on each block's label, which is that of its first position. It never falls.
    bounds: Vec<u32>,
    /// The label of each block in the string to give next, and the same labels as a set.
    labels: Vec<u32>,
    taken: BTreeSet<u32>,
    ended: bool,
}

impl Code {
    /// Every string that stands for `partition`, in lexicographic order, one at a time.
    pub fn strings_of(&self, partition: &Object) -> Result<Strings> {
        let growth = self.encode(partition)?;
        let mut bounds = Vec::new();
        for (position, &block) in growth.iter().enumerate() {
            if block as usize == bounds.len() {
                bounds.push(self.choices(position, block));
            }
        }
        let labels: Vec<u32> = (0..bounds.len() as u32).collect();
        let taken = labels.iter().copied().collect();
        Ok(Strings { growth, bounds, labels, taken, ended: false })
    }
}

impl Strings {
    /// How many strings the partition has in all, however many were taken.
    pub fn total(&self) -> Integer {
        // The labels of the earlier blocks all lie below this block's bound.
        self.bounds.iter().zip(0..).map(|(bound, earlier)| Integer::from(bound - earlier)).product()
    }

    /// Moves to the next labels, if there are any.
    fn step(&mut self) -> Option<()> {
        // Raise the last label that can rise. Since bounds never fall and block j has more than
        // j choices, the least free labels always fit the later blocks.
        let raised = loop {
            let label = self.labels.pop()?;
            self.taken.remove(&label);
            let free = self.least_free(label + 1);
            if free < self.bounds[self.labels.len()] {
                break free;
            }
        };
        self.take(raised);
        let mut free = 0;
        while self.labels.len() < self.bounds.len() {
            free = self.least_free(free);
            self.take(free);
        }
        Some(())
    }

    fn least_free(&self, from: u32) -> u32 {
        let run = self.taken.range(from..).zip(from..).take_while(|&(&taken, next)| taken == next);
        from + run.count() as u32
    }

    fn take(&mut self, label: u32) {
        self.labels.push(label);
        self.taken.insert(label);
    }
}

impl Iterator for Strings {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        if self.ended {
            return None;
        }
        let string = self.growth.iter().map(|&block| self.labels[block as usize]).collect();
        self.ended = self.step().is_none();
        Some(string)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        if self.ended { (0, Some(0)) } else { (1, None) }
    }
}

impl std::iter::FusedIterator for Strings {}
