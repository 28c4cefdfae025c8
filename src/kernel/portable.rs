//! One lane of plain integers: the fallback, and the definition of each operation.

use super::lanes::{BITS, HALF, Lanes, MASK};

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Lanes for Portable {
    const WIDTH: usize = 1;
    type Vector = i64;
    type Operand = i64;
    type Factor = i64;
    type Sum = i128;
    type Scale = i64;

    #[inline(always)]
    unsafe fn load(self, from: *const i64) -> i64 {
        // SAFETY: the caller vouches for one digit.
        unsafe { from.read() }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut i64, vector: i64) {
        // SAFETY: the caller vouches for one digit.
        unsafe { to.write(vector) }
    }

    #[inline(always)]
    fn splat(self, value: i64) -> i64 {
        value
    }

    #[inline(always)]
    fn add(self, a: i64, b: i64) -> i64 {
        a + b
    }

    #[inline(always)]
    fn sub(self, a: i64, b: i64) -> i64 {
        a - b
    }

    #[inline(always)]
    fn and(self, a: i64, b: i64) -> i64 {
        a & b
    }

    #[inline(always)]
    fn is_zero(self, vector: i64) -> bool {
        vector == 0
    }

    #[inline(always)]
    fn total(self, vector: i64) -> i64 {
        vector
    }

    #[inline(always)]
    fn shift_up(self, below: i64, _: i64) -> i64 {
        below
    }

    #[inline(always)]
    fn shift_down(self, _: i64, above: i64) -> i64 {
        above
    }

    #[inline(always)]
    fn split(self, vector: i64) -> (i64, i64) {
        let raised = vector + HALF;
        ((raised & MASK) - HALF, raised >> BITS)
    }

    #[inline(always)]
    fn operand(self, vector: i64) -> i64 {
        vector
    }

    #[inline(always)]
    fn factor(self, multiplier: i64) -> i64 {
        multiplier
    }

    #[inline(always)]
    fn begin(self, _: &[i64]) -> i128 {
        0
    }

    #[inline(always)]
    fn accumulate(self, sum: i128, operand: i64, factor: i64) -> i128 {
        sum + i128::from(operand) * i128::from(factor)
    }

    #[inline(always)]
    fn finish(self, sum: i128) -> (i64, i64) {
        (sum as i64 & MASK, (sum >> BITS) as i64)
    }

    #[inline(always)]
    fn scale(self, multipliers: i64) -> i64 {
        multipliers
    }

    #[inline(always)]
    fn multiply(self, vector: i64, scale: i64) -> (i64, i64) {
        self.finish(self.accumulate(0, vector, scale))
    }
}
