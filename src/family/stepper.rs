//! The cursor of a flat family that is given by its successor function.

use crate::object::Object;
use crate::ranker::Cursor;

/// Unranking costs at least this many steps of a cursor for each number of the object.
const STEPS_PER_NUMBER: u64 = 8;

/// A cursor at `start`. `successor` changes the values in place, as [`Cursor::advance`] does.
pub(super) fn cursor(
    start: Object,
    successor: impl FnMut(&mut Vec<u32>) -> usize + Send + 'static,
) -> Box<dyn Cursor> {
    let patience = STEPS_PER_NUMBER * start.values.len() as u64;
    patient_cursor(start, patience, successor)
}

/// The same, for a family where unranking costs as much as `patience` steps.
pub(super) fn patient_cursor(
    start: Object,
    patience: u64,
    successor: impl FnMut(&mut Vec<u32>) -> usize + Send + 'static,
) -> Box<dyn Cursor> {
    Box::new(Stepper { object: start, patience, successor })
}

struct Stepper<S> {
    object: Object,
    patience: u64,
    successor: S,
}

impl<S: FnMut(&mut Vec<u32>) -> usize + Send> Cursor for Stepper<S> {
    fn object(&self) -> &Object {
        &self.object
    }

    fn advance(&mut self) -> usize {
        (self.successor)(&mut self.object.values)
    }

    fn jump(&mut self, steps: u64) -> bool {
        if steps > self.patience {
            return false;
        }
        for _ in 0..steps {
            self.advance();
        }
        true
    }
}
