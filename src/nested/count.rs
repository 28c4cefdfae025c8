//! Counts the members of a set from the counts of its children, without listing tuples.
//!
//! A child's count is its *weight* w. A tuple has as many members as the product of its entries'
//! weights, a shared child counting once. The sum over tuples of m entries is the coefficient of
//! x^m in a product with one factor for each child:
//!
//! | kind | factor | note |
//! |---|---|---|
//! | combination | 1 + wx | the coefficient is the elementary symmetric sum e_m |
//! | permutation | 1 + wx | times m! |
//! | multiset, independent | 1 / (1 − wx) | |
//! | multiset, shared | 1 + wx / (1 − x) = (1 + (w − 1)x) / (1 − x) | |
//!
//! Independent sequences number (Σ w)^m. Shared ones number Σ_j e_j · Δ^j 0^m, since the j-th
//! difference of t^m at 0 counts the words that use each of j given children.

use rug::Integer;
use rug::ops::Pow;

use super::series::Series;
use super::tree::{Node, Set, Tree};
use super::tuple::{Kind, Tuples};
use crate::context::Context;
use crate::error::Result;

/// A set of tuples that is not empty, over children whose weights are all positive.
pub(super) struct Weighted {
    pub(super) tuples: Tuples,
    pub(super) shared: bool,
    pub(super) weights: Vec<Integer>,
}

impl Weighted {
    pub(super) fn new(set: &Set, weights: Vec<Integer>) -> Self {
        let shared = set.shared && weights.iter().any(|weight| *weight != 1);
        Self { tuples: Tuples { n: weights.len(), ..set.tuples }, shared, weights }
    }

    /// The members of each tuple, if all have equally many.
    pub(super) fn even_weight(&self) -> Option<Integer> {
        let Tuples { kind, n, k } = self.tuples;
        if k == 0 || (k == n && !kind.repeats()) {
            return Some(product(&self.weights[..k]));
        }
        let alike = !self.shared && self.weights.iter().all(|weight| *weight == self.weights[0]);
        alike.then(|| self.weights[0].clone().pow(k as u32))
    }

    /// The product of the children's factors. Independent sequences need none.
    pub(super) fn series(&self, context: &Context) -> Result<Series> {
        let Tuples { kind, n, k } = self.tuples;
        if kind == Kind::Sequence && !self.shared {
            return Ok(Series::one(0));
        }
        let mut series = Series::one(if kind == Kind::Sequence { k.min(n) } else { k });
        for (done, weight) in (0..).zip(&self.weights) {
            context.report("counting", done, n as u64)?;
            self.apply_factor(&mut series, weight, Series::multiply, Series::divide);
        }
        Ok(series)
    }

    /// Takes the factor of `child` out of `series`.
    pub(super) fn remove(&self, series: &mut Series, child: usize) {
        self.apply_factor(series, &self.weights[child], Series::divide, Series::multiply);
    }

    fn apply_factor(
        &self,
        series: &mut Series,
        weight: &Integer,
        numerator: fn(&mut Series, &Integer),
        denominator: fn(&mut Series, &Integer),
    ) {
        match self.tuples.kind {
            Kind::Multiset if self.shared => {
                numerator(series, &Integer::from(weight - 1u32));
                denominator(series, &Integer::from(-1));
            }
            Kind::Multiset => denominator(series, &weight.as_neg()),
            _ => numerator(series, weight),
        }
    }

    pub(super) fn count(&self, context: &Context) -> Result<Integer> {
        match self.even_weight() {
            Some(weight) => Ok(self.tuples.count() * weight),
            None => self.count_by(&self.series(context)?, context),
        }
    }

    /// The count, given [`Self::series`].
    pub(super) fn count_by(&self, series: &Series, context: &Context) -> Result<Integer> {
        let k = self.tuples.k;
        Ok(match self.tuples.kind {
            Kind::Sequence if self.shared => {
                let powers =
                    (0..series.0.len() as u32).map(|t| Integer::u_pow_u(t, k as u32).into());
                let words = differences(powers.collect(), context)?;
                Integer::dot(series.0.iter().zip(&words)).into()
            }
            Kind::Sequence => Integer::from(Integer::sum(self.weights.iter())).pow(k as u32),
            Kind::Permutation => Integer::from(Integer::factorial(k as u32)) * &series.0[k],
            Kind::Combination | Kind::Multiset => series.0[k].clone(),
        })
    }
}

/// From f(t), f(t + 1), … to f(t), Δf(t), Δ²f(t), ….
pub(super) fn differences(mut values: Vec<Integer>, context: &Context) -> Result<Vec<Integer>> {
    for order in 1..values.len() {
        context.check()?;
        for place in (order..values.len()).rev() {
            let (lower, upper) = values.split_at_mut(place);
            upper[0] -= &lower[place - 1];
        }
    }
    Ok(values)
}

/// The product, by halves so that the operands stay balanced.
fn product(factors: &[Integer]) -> Integer {
    if factors.len() <= 8 {
        return Integer::product(factors.iter()).into();
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    product(left) * product(right)
}

impl Node {
    fn count(&self, context: &Context) -> Result<Integer> {
        let Some(set) = self.as_set() else { return Ok(Integer::from(1)) };
        let weights = set.children.iter().map(|child| child.count(context));
        Weighted::new(set, weights.collect::<Result<_>>()?).count(context)
    }
}

impl Tree {
    pub(crate) fn count(&self, context: &Context) -> Result<Integer> {
        self.root().count(context)
    }
}
