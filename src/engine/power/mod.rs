//! The power engine: no table, and little memory. It is the fastest for few blocks.
//!
//! Every weight is a sum of powers, w(i, c) = Σ aⱼ · jⁱ / divisor. With d = m − f, then,
//!
//! ```text
//! divisor · T(m, f, c) = Σ aⱼ · (j^d · (j + 1)^f − j^m).
//! ```
//!
//! A batch stays within one block, where d only grows and f only falls. For each j its terms are
//! summed by binary splitting.

mod scout;

use rug::{Complete, Integer};

use super::search::{Basis, Scout};
use super::steps::{State, Term, Weights, by_block};
use crate::context::Context;
use crate::error::Result;
use crate::tuning;

pub(super) struct Powers<'a> {
    weights: Weights,
    /// The column that `coefficients` are for, if any yet.
    to_come: Option<usize>,
    /// aⱼ from j = 0.
    coefficients: Vec<Integer>,
    divisor: Integer,
    context: &'a Context,
}

impl<'a> Powers<'a> {
    pub(super) fn new(start: State, context: &'a Context) -> Self {
        Self {
            weights: start.weights,
            to_come: None,
            coefficients: Vec::new(),
            divisor: Integer::new(),
            context,
        }
    }

    /// Σ aⱼ · `value(j)` / divisor, for values that are powers of about `exponent`.
    fn combine(&self, exponent: usize, value: impl Fn(u32) -> Integer + Sync) -> Result<Integer> {
        let alone = self.context.worker();
        let small = exponent * self.coefficients.len() < tuning::PARALLEL_POWERS_MIN_WORK;
        let context = if small { &alone } else { self.context };
        // The largest first, and a few to each job so that few products are held at once.
        let jobs = (4 * context.threads()).min(self.coefficients.len());
        let sums = context.in_order((0..jobs).collect(), |job| {
            let mut mine = self.coefficients.iter().enumerate().rev().skip(job).step_by(jobs);
            mine.try_fold(Integer::new(), |sum, (j, a)| {
                context.check().map(|()| sum + value(j as u32) * a)
            })
        });
        Ok(sums.into_iter().sum::<Result<Integer>>()?.div_exact(&self.divisor))
    }
}

impl Basis for Powers<'_> {
    fn move_to(&mut self, state: State) -> Result<()> {
        if self.to_come.replace(state.to_come) != Some(state.to_come) {
            (self.coefficients, self.divisor) =
                coefficients(self.weights, state.unplaced, state.to_come);
        }
        Ok(())
    }

    fn scout(&self, state: State, residual: &Integer, stalled: bool) -> Box<dyn Scout + '_> {
        Box::new(scout::PowerScout::new(
            &self.coefficients,
            state,
            Integer::from(residual * &self.divisor),
            stalled,
        ))
    }

    fn batch_length(&self, terms: &[Term]) -> usize {
        by_block(terms).next().map_or(0, <[Term]>::len)
    }

    fn sum(&self, terms: &[Term]) -> Result<Integer> {
        let terms = &terms[..terms.partition_point(|term| term.eligible > 0)];
        let (Some(first), Some(last)) = (terms.first(), terms.last()) else {
            return Ok(Integer::new());
        };
        self.combine(first.unplaced, |j| {
            if j == 0 {
                return terms.iter().filter(|term| term.passed() == 0).count().into();
            }
            // Σ j^m is a geometric series.
            let count = terms.len() as u32;
            let series = if j == 1 {
                count.into()
            } else {
                (power(j, count as usize) - 1u32).div_exact_u(j - 1)
            };
            let (sum, passed) = split(j, terms);
            sum * power(j, passed) * power(j + 1, last.eligible) - series * power(j, last.unplaced)
        })
    }

    fn weight(&self, state: State) -> Integer {
        let terms = self.coefficients.iter().zip(0..).map(|(a, j)| power(j, state.unplaced) * a);
        terms.sum::<Integer>().div_exact(&self.divisor)
    }
}

fn power(base: u32, exponent: usize) -> Integer {
    Integer::u_pow_u(base, exponent as u32).into()
}

/// Multiplies by a power, without a second number where a word holds it.
fn scale(number: &mut Integer, base: u32, exponent: usize) {
    match u64::from(base).checked_pow(exponent as u32) {
        Some(1) => {}
        Some(word) => *number *= word,
        None => *number *= power(base, exponent),
    }
}

/// Σ j^(d − least d) · (j + 1)^(f − least f) over `terms`, and the least d. Only a term that closes
/// its block has a d below that of the term before.
fn split(j: u32, terms: &[Term]) -> (Integer, usize) {
    let (first, last) = (terms[0], terms[terms.len() - 1]);
    let rises = terms.last_chunk().is_none_or(|[a, b]| a.passed() <= b.passed());
    if terms.len() <= tuning::POWER_LEAF_TERMS && rises {
        let (mut sum, mut newest) = (Integer::from(1), Integer::from(1));
        for pair in terms.windows(2) {
            scale(&mut sum, j + 1, pair[0].eligible - pair[1].eligible);
            scale(&mut newest, j, pair[1].passed() - pair[0].passed());
            sum += &newest;
        }
        return (sum, first.passed());
    }
    let (early, late) = terms.split_at(if rises { terms.len() / 2 } else { terms.len() - 1 });
    let ((mut left, left_passed), (mut right, right_passed)) = (split(j, early), split(j, late));
    let passed = left_passed.min(right_passed);
    scale(&mut left, j + 1, early[early.len() - 1].eligible - last.eligible);
    scale(&mut left, j, left_passed - passed);
    scale(&mut right, j, right_passed - passed);
    (left + right, passed)
}

/// The aⱼ and the divisor of w(i, `to_come`), for every i up to `unplaced`.
fn coefficients(weights: Weights, unplaced: usize, to_come: usize) -> (Vec<Integer>, Integer) {
    // (−1)^(row − j) · C(row, j), from j = row down.
    let signed_binomials = |row: usize| {
        (0..=row as u32).scan(Integer::from(1), move |next, taken| {
            let after = -(&*next * (row as u32 - taken)).complete().div_exact_u(taken + 1);
            Some(std::mem::replace(next, after))
        })
    };
    let factorial = |row: usize| Integer::factorial(row as u32).complete();
    let (mut falling, divisor): (Vec<Integer>, _) = match weights {
        Weights::Exact => (signed_binomials(to_come).collect(), factorial(to_come)),
        Weights::Ordered => (signed_binomials(to_come).collect(), Integer::from(1)),
        // C(c, j) times the number of derangements of c − j. More blocks than elements add nothing.
        Weights::AtMost | Weights::Bell => {
            let (blocks, mut derangements) = (to_come.min(unplaced), Integer::new());
            let coefficient = |(binomial, rest): (Integer, u32)| {
                derangements *= rest;
                derangements += if rest % 2 == 0 { 1 } else { -1 };
                binomial.abs() * &derangements
            };
            (signed_binomials(blocks).zip(0..).map(coefficient).collect(), factorial(blocks))
        }
        // Σ aⱼ · z^j = Σ (z − 1)^c over c ≤ m, which is ((z − 1)^(m+1) − 1) / (z − 2).
        Weights::Fubini => {
            let quotient = signed_binomials(unplaced + 1).take(unplaced + 1).scan(
                Integer::new(),
                |carried, binomial| {
                    *carried = binomial + (&*carried << 1u32).complete();
                    Some(carried.clone())
                },
            );
            (quotient.collect(), Integer::from(1))
        }
    };
    falling.reverse();
    (falling, divisor)
}
