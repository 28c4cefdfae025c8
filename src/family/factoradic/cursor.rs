//! Steps through the factoradics with a given number of distinct digits.

use super::distinct::Distinct;
use crate::Object;
use crate::numbers::fenwick::nth_absent;
use crate::ranker::Cursor;

pub(super) struct Stepper {
    family: Distinct,
    object: Object,
    /// The digits in use, ascending.
    seen: Vec<u32>,
    /// Whether each position is the first with its digit.
    is_first: Vec<bool>,
}

impl Stepper {
    pub(super) fn new(family: Distinct, object: Object) -> Self {
        let mut met = vec![false; family.n];
        let first = |&digit: &u32| !std::mem::replace(&mut met[digit as usize], true);
        let is_first = object.values.iter().map(first).collect();
        let seen = (0..).zip(met).filter_map(|(digit, met)| met.then_some(digit)).collect();
        Self { family, object, seen, is_first }
    }

    /// The least digit from `lowest` up that can stand at `position` and be followed to the end,
    /// where `seen` holds the digits before it.
    fn least_digit(&self, position: usize, lowest: u32) -> Option<u32> {
        let Distinct { n, k, or_fewer } = self.family;
        let seen_below = self.seen.partition_point(|&digit| digit < lowest);
        let may_repeat = or_fewer || k - self.seen.len() < n - position;
        let digit = match (may_repeat, self.seen.len() < k) {
            (true, true) => lowest,
            (true, false) => *self.seen.get(seen_below)?,
            (false, _) => nth_absent(&self.seen, lowest - seen_below as u32),
        };
        (digit as usize <= position).then_some(digit)
    }

    fn place(&mut self, position: usize, digit: u32) {
        self.object.values[position] = digit;
        self.is_first[position] =
            self.seen.binary_search(&digit).map_err(|at| self.seen.insert(at, digit)).is_err();
    }
}

impl Cursor for Stepper {
    fn object(&self) -> &Object {
        &self.object
    }

    fn advance(&mut self) -> usize {
        let mut position = self.family.n;
        let raised = loop {
            position -= 1;
            let digit = self.object.values[position];
            if self.is_first[position] {
                self.seen.remove(self.seen.partition_point(|&other| other < digit));
            }
            if let Some(raised) = self.least_digit(position, digit + 1) {
                break raised;
            }
        };
        self.place(position, raised);
        for later in position + 1..self.family.n {
            let digit = self.least_digit(later, 0).expect("every position offers a fresh digit");
            self.place(later, digit);
        }
        position
    }
}
