//! The paper's benchmark: partition a list of numbers by their distances from their block's mean.

use std::collections::BTreeMap;

use rug::Integer;

use super::{Fraction, Objective};
use crate::encoding::{Code, Encoding, relabel};
use crate::random::{Purpose, Stream};
use crate::{Context, Error, Object, Result};

/// The most decimal places of a number, and the most digits of the numbers' range when counted
/// in the last of those places. Within it no float of the search can overflow or underflow.
const MOST_DIGITS: u32 = 200;

/// The objective Σ |a − the mean of a's block| over a list of numbers: the paper's SPIP.
///
/// A search compares its values as floats. These come from IEEE 754 additions and divisions in
/// a fixed order, so they are the same on every platform, and for every string of a partition.
/// [`Spip::value`] and [`Spip::optima`] are exact.
///
/// ```
/// use twelvefold::{Object, evolve::Spip};
///
/// let spip = Spip::new(&[1.0, 4.0, 7.0, 10.5])?;
/// assert_eq!(spip.value(&Object::from_blocks([[1, 2], [3, 4]])?)?.to_string(), "13/2");
/// # Ok::<(), twelvefold::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spip {
    /// The numbers as given.
    numbers: Vec<f64>,
    /// Each number less the least, times `scale`. A common shift changes no distance.
    pub(super) offsets: Vec<Integer>,
    /// The power of ten that makes every number whole.
    pub(super) scale: Integer,
    float_offsets: Vec<f64>,
    float_scale: f64,
}

impl Spip {
    /// At the peak: three floats, a decimal, and an integer with its heap block.
    pub(super) const BYTES_PER_NUMBER: u64 = 96;

    /// The instance of these numbers, of which there must be at least one.
    ///
    /// A float stands for the shortest decimal that reads back as it, so 0.1 is exactly a tenth.
    pub fn new(numbers: &[f64]) -> Result<Self> {
        if numbers.is_empty() {
            return Err(Error::input("there are no numbers to partition; give at least one"));
        }
        Code::new(Encoding::Rgs, numbers.len())?;
        let decimals = numbers.iter().map(|&number| decimal(number)).collect::<Result<Vec<_>>>()?;
        let places = decimals.iter().fold(0, |places, &(_, exponent)| places.max(-exponent));
        let power_of_ten = |exponent: i32| Integer::from(Integer::u_pow_u(10, exponent as u32));
        let mut offsets: Vec<Integer> = decimals
            .into_iter()
            .map(|(digits, exponent)| power_of_ten(exponent + places) * digits)
            .collect();
        let least = offsets.iter().min().cloned().unwrap_or_default();
        offsets.iter_mut().for_each(|offset| *offset -= &least);
        let (scale, limit) = (power_of_ten(places), power_of_ten(MOST_DIGITS as i32));
        if scale > limit || offsets.iter().any(|offset| *offset >= limit) {
            return Err(Error::input(format!(
                "the numbers span more than {MOST_DIGITS} decimal digits; round or rescale them"
            )));
        }
        Ok(Self {
            numbers: numbers.to_vec(),
            float_offsets: offsets.iter().map(Integer::to_f64).collect(),
            float_scale: scale.to_f64(),
            offsets,
            scale,
        })
    }

    /// The instance 1, 2, …, `n`.
    pub fn consecutive(n: usize, context: &Context) -> Result<Self> {
        Self::generate(n, |position| position as u32 + 1, context)
    }

    /// An instance of `n` whole numbers, each uniform from 0 to `largest`. The paper's has 1000
    /// numbers up to 65535.
    pub fn random(n: usize, largest: u32, seed: u64, context: &Context) -> Result<Self> {
        let mut stream = Stream::new(seed, Purpose::Instance, 0);
        let draw = |_| match largest.checked_add(1) {
            Some(bound) => stream.below(bound),
            None => stream.next_u32(),
        };
        Self::generate(n, draw, context)
    }

    fn generate(n: usize, number: impl FnMut(usize) -> u32, context: &Context) -> Result<Self> {
        Code::new(Encoding::Rgs, n)?;
        let what = format_args!("an instance of {n} numbers");
        context.reserve(n as u64 * Self::BYTES_PER_NUMBER, what, "choose fewer")?;
        Self::new(&(0..n).map(number).map(f64::from).collect::<Vec<_>>())
    }

    /// The numbers. Element `i` of a partition is `numbers()[i - 1]`.
    pub fn numbers(&self) -> &[f64] {
        &self.numbers
    }

    /// The exact value of a partition of 1 to `n`, the positions of the numbers.
    pub fn value(&self, partition: &Object) -> Result<Fraction> {
        let code = Code::new(Encoding::Rgs, self.numbers.len())?;
        let partition = code.decode(&code.encode(partition)?)?;
        // A block of s numbers with the sum S adds Σ |s · a − S| / s.
        let mut by_size: BTreeMap<usize, Integer> = BTreeMap::new();
        for block in partition.blocks() {
            let offsets = block.iter().map(|&element| &self.offsets[element as usize - 1]);
            let sum: Integer = offsets.clone().sum();
            let distances = offsets.map(|a| (Integer::from(a * block.len() as u64) - &sum).abs());
            *by_size.entry(block.len()).or_default() += distances.sum::<Integer>();
        }
        let common = by_size.keys().fold(Integer::from(1), |lcm, &size| lcm.lcm_u(size as u32));
        let parts = by_size.into_iter().map(|(size, sum)| sum * &common / size as u32);
        Ok(Fraction::new(parts.sum(), common * &self.scale))
    }

    /// The value in floats; `None` if a label has no tally.
    fn try_evaluate(&self, labels: &[u32], tallies: &mut Tallies) -> Option<f64> {
        const LANES: usize = 4;
        let (sums, means) = (tallies.sums.as_mut_slice(), tallies.means.as_mut_slice());
        for (&label, offset) in labels.iter().zip(&self.float_offsets) {
            let [sum, size] = sums.get_mut(label as usize)?;
            *sum += offset;
            *size += 1.0;
        }
        for (mean, tally) in means.iter_mut().zip(sums) {
            let [sum, size] = std::mem::take(tally);
            *mean = sum / size;
        }
        // Element i goes to total i mod 4, so that an addition need not wait for the one before.
        let mut totals = [0.0; LANES];
        let mut add = |labels: &[u32], offsets: &[f64]| {
            for ((total, &label), offset) in totals.iter_mut().zip(labels).zip(offsets) {
                *total += (offset - means[label as usize]).abs();
            }
        };
        let (labels, last_labels) = labels.as_chunks::<LANES>();
        let (offsets, last_offsets) = self.float_offsets.as_chunks::<LANES>();
        labels.iter().zip(offsets).for_each(|(labels, offsets)| add(labels, offsets));
        add(last_labels, last_offsets);
        Some(((totals[0] + totals[2]) + (totals[1] + totals[3])) / self.float_scale)
    }
}

/// The [`Objective::Scratch`] of [`Spip`].
#[derive(Clone, Debug, Default)]
pub struct Tallies {
    /// The sum and the size of each label's block. All are 0 between evaluations.
    sums: Vec<[f64; 2]>,
    means: Vec<f64>,
}

impl Tallies {
    /// Labels up to this many times n have a tally each. Larger ones are renamed first.
    const LABELS_PER_ELEMENT: usize = 4;

    /// The most bytes that an evaluation of `n` labels below `radix` holds.
    pub(super) fn memory(n: usize, radix: u32) -> f64 {
        24.0 * (radix as usize).min(Self::LABELS_PER_ELEMENT * n) as f64 + 12.0 * n as f64
    }
}

impl Objective for Spip {
    type Scratch = Tallies;

    /// # Panics
    ///
    /// If there is not one label for each number.
    fn evaluate(&self, labels: &[u32], tallies: &mut Tallies) -> f64 {
        assert_eq!(labels.len(), self.numbers.len(), "each number needs one label");
        if let Some(value) = self.try_evaluate(labels, tallies) {
            return value;
        }
        let mut labels = labels.to_vec();
        let mut bound = labels.iter().max().map_or(0, |&largest| largest as usize + 1);
        if bound > Tallies::LABELS_PER_ELEMENT * labels.len() {
            bound = relabel(&mut labels).max(tallies.sums.len());
        }
        *tallies = Tallies::default();
        (tallies.sums, tallies.means) = (vec![[0.0; 2]; bound], vec![0.0; bound]);
        self.try_evaluate(&labels, tallies).expect("every label now has a tally")
    }

    fn elements(&self) -> Option<usize> {
        Some(self.numbers.len())
    }
}

/// The shortest decimal that reads back as `number`: its digits, and their power of ten.
fn decimal(number: f64) -> Result<(i64, i32)> {
    if number.fract() == 0.0 && number.abs() < 1e15 {
        return Ok((number as i64, 0));
    }
    let text = format!("{number:e}");
    let parsed = text.split_once('e').and_then(|(mantissa, exponent)| {
        let places = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
        Some((mantissa.replace('.', "").parse().ok()?, exponent.parse::<i32>().ok()? - places))
    });
    parsed.ok_or_else(|| Error::input(format!("one of the numbers is {number}; give finite ones")))
}
