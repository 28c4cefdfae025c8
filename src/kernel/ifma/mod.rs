//! Eight lanes with AVX-512 IFMA, written over single instructions so that a model can stand in.
//!
//! IFMA multiplies the low 52 bits of two lanes, without sign, and adds the low or the high 52 bits
//! of the product to a third. A multiplier scaled by 2⁴ moves that split to bit 48. A signed digit a
//! becomes the unsigned a + 2⁵¹ when its bit 51 is flipped, and −a − 1 + 2⁵¹ when all its other
//! bits are. A sum starts with what those offsets will add already taken off.

#[cfg(target_arch = "x86_64")]
pub(super) mod hardware;
#[cfg(test)]
pub(super) mod model;

use super::lanes::{BITS, HALF, Lanes, MASK};

const SCALE: u32 = 52 - BITS;
const OFFSET: i64 = 1 << 51;

/// The instructions that the kernels use, on eight 64-bit lanes that wrap.
pub(super) trait Instructions: Copy {
    type Register: Copy;

    /// # Safety
    /// Eight digits must be readable at `from`.
    unsafe fn load(self, from: *const i64) -> Self::Register;
    /// # Safety
    /// Eight digits must be writable at `to`.
    unsafe fn store(self, to: *mut i64, a: Self::Register);
    fn splat(self, value: i64) -> Self::Register;
    fn add(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn sub(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn and(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn xor(self, a: Self::Register, b: Self::Register) -> Self::Register;
    fn shift_left<const BY: u32>(self, a: Self::Register) -> Self::Register;
    /// Keeps the sign.
    fn shift_right<const BY: u32>(self, a: Self::Register) -> Self::Register;
    /// Eight of the sixteen lanes of `low` and then `high`, from lane `FROM` on.
    fn align<const FROM: i32>(self, low: Self::Register, high: Self::Register) -> Self::Register;
    fn is_zero(self, a: Self::Register) -> bool;
    fn total(self, a: Self::Register) -> i64;
    fn madd52_low(
        self,
        sum: Self::Register,
        a: Self::Register,
        b: Self::Register,
    ) -> Self::Register;
    fn madd52_high(
        self,
        sum: Self::Register,
        a: Self::Register,
        b: Self::Register,
    ) -> Self::Register;
}

#[derive(Clone, Copy)]
pub(super) struct Ifma<I>(pub(super) I);

#[derive(Clone, Copy, Default)]
pub(super) struct Factor {
    /// The magnitude of the multiplier, times 2⁴.
    scaled: i64,
    /// The bits of an operand to flip.
    flip: i64,
}

impl<I: Instructions> Lanes for Ifma<I> {
    const WIDTH: usize = 8;
    const INTERLEAVES: bool = true;
    type Vector = I::Register;
    type Operand = I::Register;
    type Factor = Factor;
    /// The low part times 2⁴, and the high part.
    type Sum = (I::Register, I::Register);
    /// The multipliers times 2⁴, and the start of the high part.
    type Scale = (I::Register, I::Register);

    #[inline(always)]
    unsafe fn load(self, from: *const i64) -> I::Register {
        // SAFETY: the caller vouches for eight digits.
        unsafe { self.0.load(from) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut i64, vector: I::Register) {
        // SAFETY: the caller vouches for eight digits.
        unsafe { self.0.store(to, vector) }
    }

    #[inline(always)]
    fn splat(self, value: i64) -> I::Register {
        self.0.splat(value)
    }

    #[inline(always)]
    fn add(self, a: I::Register, b: I::Register) -> I::Register {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn sub(self, a: I::Register, b: I::Register) -> I::Register {
        self.0.sub(a, b)
    }

    #[inline(always)]
    fn and(self, a: I::Register, b: I::Register) -> I::Register {
        self.0.and(a, b)
    }

    #[inline(always)]
    fn is_zero(self, vector: I::Register) -> bool {
        self.0.is_zero(vector)
    }

    #[inline(always)]
    fn total(self, vector: I::Register) -> i64 {
        self.0.total(vector)
    }

    #[inline(always)]
    fn shift_up(self, below: I::Register, vector: I::Register) -> I::Register {
        self.0.align::<7>(below, vector)
    }

    #[inline(always)]
    fn shift_down(self, vector: I::Register, above: I::Register) -> I::Register {
        self.0.align::<1>(vector, above)
    }

    #[inline(always)]
    fn split(self, vector: I::Register) -> (I::Register, I::Register) {
        let raised = self.add(vector, self.splat(HALF));
        let digit = self.sub(self.and(raised, self.splat(MASK)), self.splat(HALF));
        (digit, self.0.shift_right::<BITS>(raised))
    }

    #[inline(always)]
    fn operand(self, vector: I::Register) -> I::Register {
        vector
    }

    #[inline(always)]
    fn factor(self, multiplier: i64) -> Factor {
        Factor { scaled: multiplier.abs() << SCALE, flip: (multiplier >> 63) ^ OFFSET }
    }

    #[inline(always)]
    fn begin(self, factors: &[Factor]) -> Self::Sum {
        // A negated operand is short by one. The offset adds half of `scaled` to the high part.
        let short: i64 = factors.iter().map(|factor| factor.scaled & (factor.flip >> 63)).sum();
        let offsets: i64 = factors.iter().map(|factor| factor.scaled / 2).sum();
        (self.splat(short), self.splat(-offsets))
    }

    #[inline(always)]
    fn accumulate(self, (low, high): Self::Sum, operand: I::Register, factor: Factor) -> Self::Sum {
        let (a, q) = (self.0.xor(operand, self.splat(factor.flip)), self.splat(factor.scaled));
        (self.0.madd52_low(low, a, q), self.0.madd52_high(high, a, q))
    }

    #[inline(always)]
    fn finish(self, (low, high): Self::Sum) -> (I::Register, I::Register) {
        (self.0.shift_right::<SCALE>(low), high)
    }

    #[inline(always)]
    fn scale(self, multipliers: I::Register) -> Self::Scale {
        let scaled = self.0.shift_left::<SCALE>(multipliers);
        (scaled, self.sub(self.zero(), self.0.shift_right::<1>(scaled)))
    }

    #[inline(always)]
    fn multiply(self, vector: I::Register, (q, high): Self::Scale) -> (I::Register, I::Register) {
        let a = self.0.xor(vector, self.splat(OFFSET));
        self.finish((self.0.madd52_low(self.zero(), a, q), self.0.madd52_high(high, a, q)))
    }
}
