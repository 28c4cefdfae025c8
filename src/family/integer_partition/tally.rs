//! Counts of the ways to finish a partition, each read off one power series.
//!
//! A table over sum, number of parts and bound would not fit in memory. But a series for one bound
//! turns into that for the next in a pass or two, and bounds only move one way as parts are placed.
//! For a distant bound the series is built afresh, when that takes fewer passes.

use rug::Integer;

use super::series::{Series, cost_of_factors};
use crate::{Context, Result};

/// What is left of a partition after some parts.
pub(super) trait Tally {
    /// The sum still to be made.
    fn rest(&self) -> usize;

    /// The ways to finish with a next part beyond `part`: below it where parts descend, above it
    /// where they ascend.
    fn beyond(&mut self, part: usize, context: &Context) -> Result<Integer>;

    /// Places `part`, which was the last to be asked of [`Self::beyond`].
    fn place(&mut self, part: usize);

    /// The one next part with `beyond(part) ≤ rank <` the ways from `part` on.
    fn find(&mut self, rank: &Integer, context: &Context) -> Result<usize>;
}

/// Descending parts, in at most `slots` places.
///
/// The partitions into at most `a` parts of at most `b` have the Gaussian binomial as their series:
/// the product of (1 − q^(b+i)) / (1 − q^i) for `i` from 1 to `a`. It is symmetric in `a` and `b`.
pub(super) struct Descending {
    /// For `slots` and `bound`, up to the rest.
    series: Series,
    slots: usize,
    bound: usize,
    previous: Option<usize>,
}

impl Descending {
    pub(super) fn new(sum: usize, slots: usize, bits: u32) -> Self {
        Self { series: Series::one(sum, bits), slots, bound: 0, previous: None }
    }

    /// Moves one side of the box between `side − 1` and `side`. The other side is `other`.
    fn resize(&mut self, side: usize, other: usize, grow: bool) {
        let (above, below) = if grow { (side + other, side) } else { (side, side + other) };
        self.series.multiply(above);
        self.series.divide(below);
    }

    /// The cost of moving one side between `low` and `high`.
    fn cost(&self, low: usize, high: usize, other: usize) -> u64 {
        let rest = self.rest();
        cost_of_factors(rest, low, high) + cost_of_factors(rest, low + other, high + other)
    }
}

impl Tally for Descending {
    fn rest(&self) -> usize {
        self.series.degree()
    }

    fn beyond(&mut self, part: usize, context: &Context) -> Result<Integer> {
        let (rest, slots, bound) = (self.rest(), self.slots, part - 1);
        let (short, long) = (slots.min(bound), slots.max(bound));
        let moving = self.cost(bound.min(self.bound), bound.max(self.bound), slots);
        if self.cost(0, short, long) + (rest as u64) < moving {
            self.series.reset();
            for side in 1..=short {
                context.check()?;
                self.resize(side, long, true);
            }
            self.bound = bound;
        }
        while self.bound != bound {
            context.check()?;
            let grow = self.bound < bound;
            let next = if grow { self.bound + 1 } else { self.bound - 1 };
            self.resize(next.max(self.bound), slots, grow);
            self.bound = next;
        }
        Ok(self.series.coefficient(rest))
    }

    fn place(&mut self, part: usize) {
        self.series.truncate(self.rest() - part);
        // With a bound of 0 the series is 1, however many slots there are.
        if self.bound > 0 {
            self.resize(self.slots, self.bound, false);
        }
        self.slots -= 1;
        self.previous = Some(part);
    }

    fn find(&mut self, rank: &Integer, context: &Context) -> Result<usize> {
        let least = self.rest().div_ceil(self.slots);
        let most = self.previous.unwrap_or(usize::MAX).min(self.rest());
        // The first part is usually small. Each later one is usually close to the one before.
        Ok(match self.previous {
            None => {
                least + gallop(most - least, |t| Ok(self.beyond(least + t + 1, context)? > *rank))?
            }
            Some(_) => {
                most - gallop(most - least, |t| Ok(self.beyond(most - t, context)? <= *rank))?
            }
        })
    }
}

/// Ascending parts, exactly `slots` of them.
///
/// With `c` parts of at least `j` the series is q^(cj) · P_c.
pub(super) struct AscendingExactly {
    /// P for `slots`, up to what is left when every slot has its least.
    plain: Series,
    slots: usize,
    rest: usize,
    least: usize,
}

impl AscendingExactly {
    /// `plain` is P for `slots`, up to `sum − slots`.
    pub(super) fn new(plain: Series, sum: usize, slots: usize) -> Self {
        Self { plain, slots, rest: sum, least: 1 }
    }
}

impl Tally for AscendingExactly {
    fn rest(&self) -> usize {
        self.rest
    }

    fn beyond(&mut self, part: usize, _context: &Context) -> Result<Integer> {
        let spare = self.rest.checked_sub(self.slots * (part + 1));
        Ok(spare.map_or_else(Integer::new, |spare| self.plain.coefficient(spare)))
    }

    fn place(&mut self, part: usize) {
        self.plain.truncate(self.rest - self.slots * part);
        self.plain.multiply(self.slots);
        (self.slots, self.rest, self.least) = (self.slots - 1, self.rest - part, part);
    }

    fn find(&mut self, rank: &Integer, context: &Context) -> Result<usize> {
        let (least, most) = (self.least, self.rest / self.slots);
        Ok(least + gallop(most - least, |t| Ok(self.beyond(least + t, context)? <= *rank))?)
    }
}

/// Ascending parts, in at most `slots` places.
///
/// Let G(c, j) be the series for at most `c` parts of at least `j`. Setting apart those with
/// exactly `c` parts, and those with a part `j`, gives
///
/// ```text
/// G(c − 1, j) = G(c, j) − q^(cj) · P_c
/// G(c, j + 1) = G(c, j) − q^j · G(c − 1, j) = (1 − q^j) · G(c, j) + q^(cj + j) · P_c
/// ```
pub(super) struct AscendingAtMost {
    /// G(`slots`, `bound`), up to the rest.
    series: Series,
    /// P for `slots`, as far as it can still matter.
    plain: Series,
    slots: usize,
    bound: usize,
    least: usize,
}

impl AscendingAtMost {
    /// `plain` is P for `slots`, up to the sum.
    pub(super) fn new(plain: Series, slots: usize) -> Self {
        Self { series: plain.clone(), plain, slots, bound: 1, least: 1 }
    }
}

impl Tally for AscendingAtMost {
    fn rest(&self) -> usize {
        self.series.degree()
    }

    fn beyond(&mut self, part: usize, context: &Context) -> Result<Integer> {
        let (rest, slots, bound) = (self.rest(), self.slots, part + 1);
        let most_parts = slots.min(rest / bound);
        if 2 * most_parts < bound.abs_diff(self.bound) {
            // G(c, j) = 1 + q^j / (1 − q) · (1 + q^j / (1 − q²) · (1 + …)), with c brackets.
            self.series.reset();
            for parts in (1..=most_parts).rev() {
                context.check()?;
                self.series.divide(parts);
                self.series.shift_and_add_one(bound);
            }
            self.bound = bound;
        }
        while self.bound < bound {
            context.check()?;
            self.series.multiply(self.bound);
            self.series.add_shifted(&self.plain, (slots + 1) * self.bound);
            self.bound += 1;
        }
        while self.bound > bound {
            context.check()?;
            self.bound -= 1;
            self.series.subtract_shifted(&self.plain, (slots + 1) * self.bound);
            self.series.divide(self.bound);
        }
        Ok(self.series.coefficient(rest))
    }

    fn place(&mut self, part: usize) {
        self.plain.truncate(self.rest().saturating_sub(self.slots * part));
        self.series.truncate(self.rest() - part);
        self.series.subtract_shifted(&self.plain, self.slots * self.bound);
        self.plain.multiply(self.slots);
        (self.slots, self.least) = (self.slots - 1, part);
    }

    fn find(&mut self, rank: &Integer, context: &Context) -> Result<usize> {
        // The rest in one part is the last way to finish. Any other part is at most half of it.
        if *rank == 0 {
            return Ok(self.rest());
        }
        let (least, most) = (self.least, self.rest() / 2);
        Ok(least + gallop(most - least, |t| Ok(self.beyond(least + t, context)? <= *rank))?)
    }
}

/// The least distance that is `far_enough`, given that `span` is. It probes near 0 first.
fn gallop(span: usize, mut far_enough: impl FnMut(usize) -> Result<bool>) -> Result<usize> {
    let (mut low, mut high, mut overshot) = (0, span, false);
    while low < high {
        let probe = if overshot { low.midpoint(high) } else { (low + low / 2).min(high - 1) };
        if far_enough(probe)? {
            (high, overshot) = (probe, true);
        } else {
            low = probe + 1;
        }
    }
    Ok(low)
}
