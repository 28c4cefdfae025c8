//! Eulerian numbers. E(n, v) counts the factoradics of length n with v distinct digits, and the
//! permutations of n with v − 1 ascents; E(0, 0) = 1.

use rug::Integer;
use rug::ops::Pow;

use super::magnitude::log2_factorial;
use crate::{Context, Result};

/// E(n, v).
pub(crate) fn exactly(n: usize, v: usize, context: &Context) -> Result<Integer> {
    if v == 0 || v > n {
        return Ok(Integer::from(u32::from(v == n)));
    }
    // Reversing a permutation swaps its ascents and descents.
    alternating_sum(n, n + 1, 0, 0, v.min(n + 1 - v), context)
}

/// E(n, 0) + … + E(n, v).
pub(crate) fn at_most(n: usize, v: usize, context: &Context) -> Result<Integer> {
    if 2 * v <= n {
        return alternating_sum(n, n, 0, 0, v, context);
    }
    let all = Integer::from(Integer::factorial(n as u32));
    if v >= n { Ok(all) } else { Ok(all - alternating_sum(n, n, 0, 0, n - v, context)?) }
}

/// The ways to extend a factoradic of `placed` digits, `seen` of them distinct, to `n` digits of
/// which exactly `v` are distinct, or `or_fewer`. It needs `seen` ≥ 1.
///
/// These are Carlitz and Scoville's generalised Eulerian numbers.
pub(crate) fn completions(
    (n, v): (usize, usize),
    or_fewer: bool,
    (placed, seen): (usize, usize),
    context: &Context,
) -> Result<Integer> {
    match v.checked_sub(seen) {
        None => Ok(Integer::new()),
        Some(to_come) => {
            let row = n + usize::from(!or_fewer);
            alternating_sum(n - placed, row, placed, seen, to_come, context)
        }
    }
}

/// Σ (−1)^j · C(row, j) · C(placed + i, i) · (seen + i)^exponent over i + j = `last`.
///
/// With `row` = n + 1 and nothing placed this is Euler's sum for E(n, `last`). Adding up the
/// sums for 0 to `last` lowers `row` by one, as Σ (−1)^j · C(n + 1, j) over j ≤ J is ±C(n, J).
fn alternating_sum(
    exponent: usize,
    row: usize,
    placed: usize,
    seen: usize,
    last: usize,
    context: &Context,
) -> Result<Integer> {
    let mut weight = Integer::from(Integer::binomial_u((placed + last) as u32, last as u32));
    let mut sum = Integer::new();
    for j in 0..=last.min(row) {
        context.report("counting", j as u64, last as u64 + 1)?;
        let i = last - j;
        sum += Integer::from(seen + i).pow(exponent as u32) * &weight;
        if i > 0 {
            weight *= -((row - j) as i64) * i as i64;
            weight.div_exact_mut(&(Integer::from(j + 1) * (placed + i) as u64));
        }
    }
    Ok(sum)
}

/// An upper bound on log₂ of E(n, 1) + … + E(n, v), for v ≥ 1.
///
/// A permutation with fewer than v descents is v rising runs, some perhaps empty, and so is
/// known from the run of each element.
pub(crate) fn log2_at_most(n: usize, v: usize) -> f64 {
    (n as f64 * (v as f64).log2()).min(log2_factorial(n)) * (1.0 + 1e-9)
}

/// A lower bound on log₂ E(n, v), for 1 ≤ v ≤ n: the strings that start 0, 1, …, v − 1.
pub(crate) fn log2_lower_bound(n: usize, v: usize) -> f64 {
    let v = v.min(n + 1 - v);
    (n - v) as f64 * (v as f64).log2() * (1.0 - 1e-9)
}

/// The peak bytes of [`exactly`], [`at_most`] or [`completions`] with a sum of `terms` terms.
pub(crate) fn memory(n: usize, terms: usize) -> f64 {
    // A power, its weight, their product and the sum, with the scratch of the multiplication.
    const NUMBERS_HELD: f64 = 10.0;
    let (n, terms) = (n as f64, terms.max(1) as f64);
    NUMBERS_HELD * (n * terms.log2() + (terms * (n + 1.0).log2()).min(2.0 * n)) / 8.0
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The recurrence that defines [`completions`].
    fn naive(n: usize, v: usize, or_fewer: bool, placed: usize, seen: usize) -> u64 {
        if placed == n {
            return u64::from(seen == v || (or_fewer && seen < v));
        }
        seen as u64 * naive(n, v, or_fewer, placed + 1, seen)
            + (placed + 1 - seen) as u64 * naive(n, v, or_fewer, placed + 1, seen + 1)
    }

    #[test]
    fn the_sums_agree_with_the_recurrence() -> Result<()> {
        let context = Context::new();
        for (n, v) in (0..=9).flat_map(|n| (0..=n + 2).map(move |v| (n, v))) {
            assert_eq!(exactly(n, v, &context)?, naive(n, v, false, 0, 0), "E({n}, {v})");
            assert_eq!(at_most(n, v, &context)?, naive(n, v, true, 0, 0), "{n} {v}");
            for state in (1..=n).flat_map(|placed| (1..=placed).map(move |seen| (placed, seen))) {
                for or_fewer in [false, true] {
                    assert_eq!(
                        completions((n, v), or_fewer, state, &context)?,
                        naive(n, v, or_fewer, state.0, state.1),
                        "{n} {v} {or_fewer} {state:?}"
                    );
                }
            }
        }
        Ok(())
    }

    #[test]
    fn the_bounds_hold() -> Result<()> {
        let context = Context::new();
        for (n, v) in (1..=40).flat_map(|n| (1..=n).map(move |v| (n, v))) {
            assert!(log2_lower_bound(n, v) <= exactly(n, v, &context)?.to_f64().log2());
            assert!(log2_at_most(n, v) >= at_most(n, v, &context)?.to_f64().log2());
        }
        Ok(())
    }
}
