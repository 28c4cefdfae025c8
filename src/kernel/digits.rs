//! Single numbers in signed digits, and their conversion to and from [`Integer`].

use rug::Integer;
use rug::integer::Order;
use rug::ops::NegAssign;

use super::lanes::{BITS, HALF, Lanes, MASK};
use super::portable::Portable;

/// The bits in a digit.
pub(crate) const DIGIT_BITS: usize = 48;

/// The digits up to the highest that is not zero.
pub(crate) fn trimmed(digits: &[i64]) -> &[i64] {
    &digits[..digits.iter().rposition(|&digit| digit != 0).map_or(0, |top| top + 1)]
}

/// For balanced digits, a `bits` with |value| < 2^bits that is at most 3 too large.
pub(crate) fn bit_bound(digits: &[i64]) -> usize {
    match trimmed(digits) {
        [] => 0,
        [below @ .., top] => below.len() * DIGIT_BITS + top.unsigned_abs().ilog2() as usize + 1,
    }
}

/// Carries in place, leaving every digit but the last within ±2⁴⁷.
pub(crate) fn balance(digits: &mut [i64]) {
    let Some((top, below)) = digits.split_last_mut() else { return };
    let mut carry = 0;
    for digit in below {
        (*digit, carry) = Portable.split(*digit + carry);
    }
    *top += carry;
}

/// Multiplies a number whose last digit has room for the carry, and balances it.
pub(crate) fn multiply(digits: &mut [i64], by: u32) {
    let mut carry = 0;
    for digit in digits.iter_mut() {
        let (low, high) = Portable.multiply(*digit, by.into());
        (*digit, carry) = (low + carry, high);
    }
    if let Some(top) = digits.last_mut() {
        *top += carry << BITS;
    }
    balance(digits);
}

/// Converts numbers, and keeps its scratch space between them.
#[derive(Default)]
pub(crate) struct Converter {
    words: Vec<u64>,
    digits: Vec<i64>,
}

impl Converter {
    /// Sets `number` to the value of balanced `digits`.
    pub(crate) fn assign(&mut self, number: &mut Integer, digits: &[i64]) {
        let digits = trimmed(digits);
        let sign = digits.last().map_or(1, |top| top.signum());
        // Four digits fill three words.
        let (whole, rest) = digits.as_chunks::<4>();
        let last: [i64; 4] = std::array::from_fn(|place| rest.get(place).copied().unwrap_or(0));
        let mut carry = 0;
        self.words.clear();
        for four in whole.iter().chain([&last]) {
            let [a, b, c, d] = four.map(|digit| {
                let sum = sign * digit + carry;
                carry = sum >> BITS;
                (sum & MASK) as u64
            });
            self.words.extend_from_slice(&[a | b << 48, b >> 16 | c << 32, c >> 32 | d << 16]);
        }
        number.assign_digits(&self.words, Order::Lsf);
        if sign < 0 {
            number.neg_assign();
        }
    }

    /// The value of balanced `digits`.
    pub(crate) fn integer(&mut self, digits: &[i64]) -> Integer {
        let mut number = Integer::new();
        self.assign(&mut number, digits);
        number
    }

    /// The balanced digits of `number`.
    pub(crate) fn digits(&mut self, number: &Integer) -> &[i64] {
        // One spare bit takes the last carry.
        self.words.resize((number.significant_bits() as usize + 2).div_ceil(192) * 3, 0);
        number.write_digits(&mut self.words, Order::Lsf);
        let (sign, mut carry) = (number.cmp0() as i64, 0);
        self.digits.clear();
        for &[a, b, c] in self.words.as_chunks().0 {
            self.digits.extend([a, a >> 48 | b << 16, b >> 32 | c << 32, c >> 16].map(|bits| {
                let raised = (bits as i64 & MASK) + carry + HALF;
                carry = raised >> BITS;
                sign * ((raised & MASK) - HALF)
            }));
        }
        trimmed(&self.digits)
    }
}
