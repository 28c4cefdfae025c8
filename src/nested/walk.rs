//! Walks down a tuple, and says at each entry how many members each candidate leads to.

use std::collections::HashMap;

use rug::Integer;
use rug::ops::Pow;

use super::count::{Weighted, differences};
use super::series::Series;
use super::tuple::{Kind, Prefix};
use crate::context::Context;
use crate::error::Result;

/// A prefix of a tuple, with what is needed to count its completions.
///
/// For each entry, call [`Walk::prepare`], then [`Walk::size`] for candidates in ascending order,
/// and then [`Walk::take`].
pub(super) struct Walk<'a> {
    set: &'a Weighted,
    pub(super) prefix: Prefix,
    /// The product of the factors of the children that can still be new entries.
    series: Series,
    /// In a combination or a multiset, the children below this are out of `series`.
    passed: usize,
    /// Whether each child has given its weight and shares its member from now on.
    bound: Vec<bool>,
    bound_count: usize,
    /// With m entries to come after this one: m! for a permutation, (Σ w)^m for an independent
    /// sequence, and the completions after a repeat for a shared one.
    scale: Integer,
    total_weight: Integer,
    /// For a shared sequence: t^m for each t from 0.
    powers: Vec<Integer>,
    /// For a shared sequence: the words of m entries over the bound children, this new one and j
    /// more that use each of those j, for each j from 0.
    words: Vec<Integer>,
    /// The sizes found for this entry. Children of equal weight have equal sizes.
    known: HashMap<&'a Integer, Integer>,
}

impl<'a> Walk<'a> {
    /// Starts with no entry. `series` is the set's own.
    pub(super) fn new(set: &'a Weighted, series: &Series) -> Self {
        let (n, k) = (set.tuples.n, set.tuples.k as u32);
        let mut walk = Self {
            set,
            prefix: Prefix::new(set.tuples),
            series: series.clone(),
            passed: 0,
            bound: vec![false; if set.shared { n } else { 0 }],
            bound_count: 0,
            scale: Integer::new(),
            total_weight: Integer::new(),
            powers: Vec::new(),
            words: Vec::new(),
            known: HashMap::new(),
        };
        match set.tuples.kind {
            Kind::Permutation => walk.scale = Integer::factorial(k).into(),
            Kind::Sequence if set.shared => {
                let bases = 0..series.0.len() as u32;
                walk.powers = bases.map(|t| Integer::u_pow_u(t, k).into()).collect();
            }
            Kind::Sequence => {
                walk.total_weight = Integer::sum(set.weights.iter()).into();
                walk.scale = walk.total_weight.clone().pow(k);
            }
            // The entry just taken may come again any number of times, at no weight.
            Kind::Multiset if set.shared => walk.series.divide(&Integer::from(-1)),
            Kind::Combination | Kind::Multiset => {}
        }
        walk
    }

    pub(super) fn prepare(&mut self, context: &Context) -> Result<()> {
        let (left, k) = (self.prefix.left(), self.set.tuples.k);
        context.report("walking a tuple", (k - left) as u64, k as u64)?;
        self.known.clear();
        self.series.0.truncate(left);
        match self.set.tuples.kind {
            Kind::Permutation => self.scale.div_exact_u_mut(left as u32),
            Kind::Sequence if self.set.shared => {
                // With u children bound and m entries to come, the completions that bring in j
                // given children number Δ^j t^m at t = u; and Δ^j at u + 1 is Δ^j + Δ^(j+1) at u.
                (1..).zip(&mut self.powers[1..]).for_each(|(t, power)| power.div_exact_u_mut(t));
                self.powers[0] = Integer::from(u32::from(left == 1));
                let powers = self.powers[self.bound_count..].iter().take(left + 1);
                let at_bound = differences(powers.cloned().collect(), context)?;
                self.scale = Integer::dot(self.series.0.iter().zip(&at_bound)).into();
                self.words =
                    at_bound.windows(2).map(|pair| Integer::from(&pair[0] + &pair[1])).collect();
            }
            Kind::Sequence => self.scale.div_exact_mut(&self.total_weight),
            Kind::Combination | Kind::Multiset => {}
        }
        Ok(())
    }

    /// The weight that `child` brings as the next entry; `None` if it repeats a shared member.
    pub(super) fn weight(&self, child: u32) -> Option<&'a Integer> {
        (self.bound.get(child as usize) != Some(&true)).then(|| &self.set.weights[child as usize])
    }

    /// The members that follow if `child` comes next, for each choice of members for the prefix.
    pub(super) fn size(&mut self, child: u32) -> Integer {
        let (set, weight) = (self.set, self.weight(child));
        let completions = match (set.tuples.kind, weight) {
            (Kind::Combination | Kind::Multiset, _) => {
                // A child that repeats with its weight keeps its factor.
                let repeats = set.tuples.kind == Kind::Multiset && !set.shared;
                while self.passed < child as usize + usize::from(!repeats) {
                    set.remove(&mut self.series, self.passed);
                    self.passed += 1;
                }
                &self.series.0[self.prefix.left() - 1]
            }
            (Kind::Permutation, Some(weight)) => self
                .known
                .entry(weight)
                .or_insert_with(|| self.series.quotient(weight, |_, _| ()) * &self.scale),
            (Kind::Sequence, Some(weight)) if set.shared => {
                self.known.entry(weight).or_insert_with(|| {
                    let mut sum = Integer::new();
                    self.series.quotient(weight, |j, term| {
                        if let Some(words) = self.words.get(j) {
                            sum += term * words;
                        }
                    });
                    sum
                })
            }
            _ => &self.scale,
        };
        weight.map_or_else(|| completions.clone(), |weight| (completions * weight).into())
    }

    pub(super) fn take(&mut self, child: u32) {
        let (kind, is_new) = (self.set.tuples.kind, self.weight(child).is_some());
        if kind == Kind::Permutation || (kind == Kind::Sequence && self.set.shared && is_new) {
            self.set.remove(&mut self.series, child as usize);
        }
        if self.set.shared && is_new {
            self.bound[child as usize] = true;
            self.bound_count += 1;
        }
        self.prefix.push(child);
    }
}
