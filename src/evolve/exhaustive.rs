//! The true optima of small instances.

use std::sync::atomic::{AtomicU64, Ordering};

use rug::Integer;

use super::objective::{require_elements, value_of};
use super::{Fraction, Goal, Objective, Spip};
use crate::{Context, Error, Family, Object, Result};

/// The most elements for an exhaustive search. Their partitions still number less than 2⁶⁴.
const MOST_ELEMENTS: usize = 25;

/// The subsets or partitions that are tried between reports of progress.
const BATCH: usize = 1 << 10;

/// A best partition among those with a certain number of blocks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Optimum<V> {
    /// The number of blocks.
    pub blocks: usize,
    /// The best value with that many blocks.
    pub value: V,
    /// A partition that has it.
    pub partition: Object,
}

/// The optimum of any objective for 1, 2, … blocks, up to `most_blocks` or `n`, by evaluating
/// every partition of `n` elements. Of equals, the first in `lex` order is kept.
///
/// There are 4 million partitions of 12 elements, and a billion of 15. For [`Spip`],
/// [`Spip::optima`] is exact and far quicker.
pub fn exhaustive<O: Objective>(
    objective: &O,
    goal: Goal,
    n: usize,
    most_blocks: usize,
    context: &Context,
) -> Result<Vec<Optimum<f64>>> {
    require_elements(objective, n)?;
    require_small(n, most_blocks)?;
    let family = |blocks: usize| {
        let builder = Family::builder("set-partition").n(n as u64).k(blocks as u64);
        builder.context(context.worker()).build()
    };
    let families = (1..=most_blocks.min(n)).map(family).collect::<Result<Vec<_>>>()?;
    let count = |family: &Family| family.count().map(Integer::to_u64_wrapping);
    let (done, total) = (AtomicU64::new(0), families.iter().map(count).sum::<Result<u64>>()?);
    let search = |position: usize| {
        let family = &families[position];
        let (mut labels, mut scratch) = (vec![0; n], O::Scratch::default());
        let mut evaluate = |partition: &Object| {
            family.layout().write_row(partition, &mut labels);
            value_of(objective, &labels, &mut scratch)
        };
        let mut partition = family.unrank(&Integer::new())?;
        let mut value = evaluate(&partition)?;
        let mut cursor = family.cursor(partition.clone());
        for tried in 1..count(family)? {
            if tried % BATCH as u64 == 0 {
                context.report(
                    "searching",
                    done.fetch_add(BATCH as u64, Ordering::Relaxed),
                    total,
                )?;
            }
            context.check()?;
            cursor.advance();
            let next = evaluate(cursor.object())?;
            if goal.prefers(next, value) {
                value = next;
                partition.clone_from(cursor.object());
            }
        }
        context.check()?;
        Ok(Optimum { blocks: position + 1, value, partition })
    };
    context.map(families.len(), search).into_iter().collect()
}

/// Refuses what no exhaustive search can do.
pub(crate) fn require_small(n: usize, most_blocks: usize) -> Result<()> {
    if !(1..=MOST_ELEMENTS).contains(&n) {
        return Err(Error::input(format!(
            "an exhaustive search takes 1 to {MOST_ELEMENTS} elements, not {n}; \
             use the genetic algorithm for more"
        )));
    }
    if most_blocks == 0 {
        return Err(Error::input("no partition has 0 blocks; allow at least 1"));
    }
    Ok(())
}

/// The score of a set that has too few elements for its blocks. Every true score is far higher.
const IMPOSSIBLE: i128 = i128::MIN / 2;

/// The most bits in the score of a partition.
const SCORE_BITS: u32 = 124;

impl Spip {
    /// The exact optimum for 1, 2, … blocks, up to `most_blocks` or one for each number.
    ///
    /// It takes about 3ⁿ / 6 steps for each number of blocks, and at most 25 numbers.
    ///
    /// ```
    /// use twelvefold::Context;
    /// use twelvefold::evolve::{Goal, Spip};
    ///
    /// let context = Context::new();
    /// let optima = Spip::consecutive(5, &context)?.optima(Goal::Maximize, 5, &context)?;
    /// let values: Vec<String> = optima.iter().map(|optimum| optimum.value.to_string()).collect();
    /// assert_eq!(values, ["6", "19/3", "6", "4", "0"]);
    /// # Ok::<(), twelvefold::Error>(())
    /// ```
    pub fn optima(
        &self,
        goal: Goal,
        most_blocks: usize,
        context: &Context,
    ) -> Result<Vec<Optimum<Fraction>>> {
        let n = self.offsets.len();
        require_small(n, most_blocks)?;
        let (most_blocks, sets) = (most_blocks.min(n), 1usize << (n - 1));
        let bytes = (size_of::<i128>() * sets * (most_blocks + 3)) as u64;
        let what = format_args!("an exhaustive search of {n} numbers");
        context.reserve(bytes, what, "give fewer numbers, or allow fewer blocks")?;
        let scores = self.block_scores(goal, context)?;

        // The value is a sum over blocks, so the best partition of a set into j blocks is some
        // block with the set's least element, and a best partition of the rest into j − 1.
        // `layers[j][set / 2]` is that best score, for the sets without the first element.
        let mut layers = vec![vec![IMPOSSIBLE; sets]];
        layers[0][0] = 0;
        let (done, batches) = (AtomicU64::new(0), sets.div_ceil(BATCH));
        for blocks in 1..most_blocks {
            let score = |set: usize| match (set.count_ones() as usize) < blocks {
                true => IMPOSSIBLE,
                false => best_first_block(set, &scores, &layers[blocks - 1]).0,
            };
            let total = ((most_blocks - 1) * batches) as u64;
            let parts = context.map(batches, |batch| {
                context.report("searching", done.fetch_add(1, Ordering::Relaxed), total)?;
                Ok((batch * BATCH..sets).take(BATCH).map(|half| score(2 * half)).collect())
            });
            layers.push(parts.into_iter().collect::<Result<Vec<Vec<i128>>>>()?.concat());
        }

        let optimum = |blocks: usize| {
            let (mut unplaced, mut partition) = (2 * sets - 1, Object::default());
            for rest in layers[..blocks].iter().rev() {
                let block = best_first_block(unplaced, &scores, rest).1;
                partition.push_block(&members(block).map(|i| i as u32 + 1).collect::<Vec<_>>());
                unplaced ^= block;
            }
            Ok(Optimum { blocks, value: self.value(&partition)?, partition })
        };
        (1..=most_blocks).map(optimum).collect()
    }

    /// What each set adds as a block, made whole by a common factor and signed so that higher is
    /// better. Bit `i` of a set stands for element `i + 1`.
    fn block_scores(&self, goal: Goal, context: &Context) -> Result<Vec<i128>> {
        let n = self.offsets.len();
        let common = (1..=n as u32).fold(Integer::from(1), Integer::lcm_u);
        // The offsets are not negative, so their distances add up to at most twice their sum.
        let bound = self.offsets.iter().sum::<Integer>() * &common * 2u32;
        if bound.significant_bits() > SCORE_BITS {
            return Err(Error::input(
                "the numbers span too many decimal digits for an exhaustive search; \
                 round them so that they span at most 25",
            ));
        }
        let offsets: Vec<i128> = self.offsets.iter().map(Integer::to_i128_wrapping).collect();
        let factor = common.to_i128_wrapping() * if goal == Goal::Maximize { 1 } else { -1 };
        let mut scores = vec![0; 1 << n];
        for (set, score) in scores.iter_mut().enumerate().skip(1) {
            if set % BATCH == 0 {
                context.report("scoring blocks", set as u64, 1 << n)?;
            }
            let size = i128::from(set.count_ones());
            let sum: i128 = members(set).map(|i| offsets[i]).sum();
            let distances: i128 = members(set).map(|i| (size * offsets[i] - sum).abs()).sum();
            *score = distances * (factor / size);
        }
        Ok(scores)
    }
}

/// The best score of `set` and the block of its least element, given the best scores of the rest.
fn best_first_block(set: usize, scores: &[i128], rest_scores: &[i128]) -> (i128, usize) {
    let others = set & (set - 1);
    let (mut best, mut rest) = ((i128::MIN, set), others);
    loop {
        let score = scores[set ^ rest] + rest_scores[rest / 2];
        if score > best.0 {
            best = (score, set ^ rest);
        }
        if rest == 0 {
            return best;
        }
        rest = (rest - 1) & others;
    }
}

/// The positions of the bits of `set`, ascending.
fn members(set: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}
