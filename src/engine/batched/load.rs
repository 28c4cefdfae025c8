//! Fills a scout's window from the exact column: Gᵤ = entry u · σᵘ / u!, in units of 2^noise.

use rug::{Assign, Integer};

use crate::kernel::digits::{Converter, DIGIT_BITS, bit_bound};
use crate::kernel::{Path, Strand, Window};

/// What a loaded number errs by at most, in units: less than one each for the digits cut from the
/// entry, the truncation of 1 / u!, and the last rounding.
pub(super) const LOAD_ERROR: f64 = 3.0;

/// The part of a column that matters at some precision.
pub(super) struct Frame {
    /// log₂ σ.
    shift: usize,
    noise: i64,
    /// For each row that is kept, an exponent with σᵘ / u! < 2^exponent. Later rows are below one unit.
    scales: Vec<i64>,
    /// Gᵤ < 2^bits for every u.
    pub(super) bits: usize,
}

impl Frame {
    /// The frame for `entries`, and for any that are no larger.
    pub(super) fn new(entries: Strand, shift: usize, noise: i64) -> Self {
        let (mut scales, mut kept, mut bits) = (Vec::new(), 1, 0);
        // u! ≥ mantissa · 2^exponent, with the mantissa rounded down and kept in 2³¹..2³².
        let (mut mantissa, mut exponent) = (1u64 << 31, -31);
        for row in 0..entries.count() {
            mantissa *= row.max(1) as u64;
            let cut = mantissa.ilog2() - 31;
            (mantissa, exponent) = (mantissa >> cut, exponent + i64::from(cut));
            let scale = (row * shift) as i64 - exponent - 30;
            scales.push(scale);
            let digits = entries.get(row);
            if (digits.len() * DIGIT_BITS) as i64 + scale > noise {
                let size = bit_bound(digits) as i64 + scale - noise;
                if size > 0 && !digits.is_empty() {
                    (kept, bits) = (row + 1, bits.max(size as usize));
                }
            }
        }
        scales.truncate(kept);
        Self { shift, noise, scales, bits }
    }

    pub(super) fn rows(&self) -> usize {
        self.scales.len()
    }

    /// A window of `entries`, with room for `length` digits.
    pub(super) fn load(&self, path: Path, entries: Strand, length: usize) -> Window {
        let mut window = Window::new(path, self.rows(), length);
        // 1 / u! = reciprocal · 2^−exponent. Each division truncates, but keeps 40 bits more than
        // any Gᵤ has, so that fewer than 2³² of them stay below one unit.
        let precision = self.bits as u32 + 40;
        let (mut reciprocal, mut exponent) = (Integer::from(1) << precision, i64::from(precision));
        let (mut converter, mut entry, mut product) =
            (Converter::default(), Integer::new(), Integer::new());
        for (row, &scale) in self.scales.iter().enumerate() {
            if reciprocal.significant_bits() < precision + 32 {
                reciprocal <<= 64u32;
                exponent += 64;
            }
            reciprocal /= row.max(1) as u32;
            let cut = (self.noise - scale).max(0) as usize / DIGIT_BITS;
            converter.assign(&mut entry, entries.get(row).get(cut..).unwrap_or_default());
            product.assign(&entry * &reciprocal);
            product >>=
                (exponent + self.noise - (row * self.shift + cut * DIGIT_BITS) as i64) as isize;
            window.set(row, converter.digits(&product));
        }
        window
    }
}
