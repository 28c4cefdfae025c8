//! Power series with integer coefficients, cut off after a fixed number of terms.

use rug::Integer;

/// The coefficients of x⁰, x¹, and so on.
#[derive(Clone)]
pub(super) struct Series(pub(super) Vec<Integer>);

impl Series {
    /// The series 1, up to the term of this degree.
    pub(super) fn one(degree: usize) -> Self {
        let mut terms = vec![Integer::new(); degree + 1];
        terms[0] += 1u32;
        Self(terms)
    }

    /// Multiplies by 1 + bx.
    pub(super) fn multiply(&mut self, b: &Integer) {
        for degree in (1..self.0.len()).rev() {
            let (lower, upper) = self.0.split_at_mut(degree);
            upper[0] += &lower[degree - 1] * b;
        }
    }

    /// Divides by 1 + bx.
    pub(super) fn divide(&mut self, b: &Integer) {
        for degree in 1..self.0.len() {
            let (lower, upper) = self.0.split_at_mut(degree);
            upper[0] -= &lower[degree - 1] * b;
        }
    }

    /// Calls `visit` with each term of the quotient by 1 + bx, and returns the last.
    pub(super) fn quotient(&self, b: &Integer, mut visit: impl FnMut(usize, &Integer)) -> Integer {
        let mut term = Integer::new();
        for (degree, dividend) in self.0.iter().enumerate() {
            term *= b;
            term = dividend - term;
            visit(degree, &term);
        }
        term
    }
}
