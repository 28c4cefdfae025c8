//! Integer partitions: descending parts that add up to `n`.
//!
//! `lex` compares from the largest part: 1 1 1 1, 2 1 1, 2 2, 3 1, 4. `ascending` compares from the
//! smallest: 1 1 1 1, 2 1 1, 3 1, 2 2, 4.
//!
//! Taking 1 from each of exactly `k` parts leaves a partition of `n − k` into at most `k`, so one
//! series counts them all.

mod sampler;
mod series;
mod successor;
mod tally;

use std::f64::consts::{LOG2_E, PI};
use std::sync::Arc;

use rug::Integer;

use self::series::Series;
use self::tally::{AscendingAtMost, AscendingExactly, Descending, Tally};
use super::kind::{Entry, Footprint, Job, Kind};
use super::parameters::Parameter::{K, MaxK, N};
use super::{membership, stepper};
use crate::numbers::log2_bounds;
use crate::numbers::magnitude::log2_factorial;
use crate::random::{EachRow, Sampler, Stream};
use crate::ranker::{Cursor, Ranker};
use crate::{Context, Layout, Object, Result, Shape};

pub(super) const ENTRY: Entry = Entry {
    name: "integer-partition",
    summary: "parts that add up to n, descending",
    parameters: &[N, K, MaxK],
    orders: &["lex", "ascending"],
    build: |given| {
        given.at_most_one(&[K, MaxK])?;
        let (n, k) = (given.required(N)?, given.number(K));
        let slots = k.unwrap_or_else(|| given.number(MaxK).unwrap_or(n).min(n));
        let (exactly, ascending) = (k.is_some(), given.order == "ascending");
        Ok(Box::new(IntegerPartition { n, slots, exactly, ascending }))
    },
};

#[derive(Clone, Copy)]
struct IntegerPartition {
    n: usize,
    /// The most parts.
    slots: usize,
    /// Whether every slot must have a part.
    exactly: bool,
    ascending: bool,
}

impl IntegerPartition {
    /// The least that a slot holds.
    fn base(self) -> usize {
        self.exactly.into()
    }

    /// What is left to share out when every slot has its least.
    fn spare(self) -> usize {
        self.n.saturating_sub(self.base() * self.slots)
    }

    /// The series whose last coefficient is the count.
    fn series(self, context: &Context) -> Result<Series> {
        Series::partitions(self.spare(), self.slots, self.log2_count().1 as u32 + 1, context)
    }
}

impl Kind for IntegerPartition {
    fn layout(&self) -> Layout {
        Layout::flat(Shape::IntegerPartition, self.slots, self.n.min(self.spare() + self.base()))
    }

    fn why_empty(&self) -> Option<String> {
        membership::why_no_parts(self.n, self.slots, self.base())
    }

    fn log2_count(&self) -> (f64, f64) {
        // The partitions of m into at most c parts have at most c! arrangements each, which are all
        // the C(m + c − 1, c − 1) weak compositions. Adding 1, 2, …, c makes the parts distinct, and
        // then each has exactly c! arrangements. Without a bound on c, p(m) < exp(π √(2m / 3)).
        let m = self.spare();
        let unordered = |c: usize, sum: f64| {
            let orders = log2_factorial(c - 1) + log2_factorial(c);
            log2_bounds((c - 1) as f64 * sum.log2() - orders, orders + c as f64)
        };
        let c = self.slots.min(m).max(1);
        let lower = unordered(c.min(m.isqrt().max(1)), (m + 1) as f64).0;
        let upper = unordered(c, m as f64 + c as f64 * (c + 1) as f64 / 2.0).1;
        (lower, upper.min(PI * (2.0 * m as f64 / 3.0).sqrt() * LOG2_E))
    }

    fn memory(&self, job: Job) -> Footprint {
        let bits = self.log2_count().1;
        let (series, object) = (Series::memory(self.spare(), bits), 4.0 * self.slots as f64);
        let (shared, copies) = match job {
            Job::Count => return Footprint { shared: series, each: 0.0 },
            Job::Rank if !self.ascending => (0.0, 1.0),
            Job::Rank => (series, if self.exactly { 1.0 } else { 2.0 }),
            Job::Sample => (series + sampler::Table::memory(self.spare(), bits), 0.0),
        };
        Footprint { shared, each: copies * series + 2.0 * object }
    }

    fn count(&self, context: &Context) -> Result<Integer> {
        Ok(self.series(context)?.coefficient(self.spare()))
    }

    fn check(&self, object: &Object) -> Result<(), String> {
        let (parts, slots) = (&object.values, self.slots);
        membership::has_no_zero(parts)?;
        membership::has_sum(parts, self.n)?;
        if self.exactly {
            membership::has_length(parts, slots)?;
        }
        match parts.len() {
            given if given > slots => Err(format!("it has {given} parts; give at most {slots}")),
            _ => Ok(()),
        }
    }

    fn ranker(&self, context: &Context) -> Result<Arc<dyn Ranker>> {
        let series = self.series(context)?;
        let count = series.coefficient(self.spare());
        Ok(Arc::new(Ranks { family: *self, plain: self.ascending.then_some(series), count }))
    }

    fn cursor(&self, start: Object) -> Box<dyn Cursor> {
        let Self { slots, exactly, .. } = *self;
        // Unranking takes about as many passes over the series as a typical partition has parts.
        let patience = (self.spare() * slots.min(self.spare().isqrt())) as u64;
        match (self.ascending, exactly) {
            (false, _) => stepper::patient_cursor(start, patience, move |parts| {
                successor::lex(parts, slots, exactly)
            }),
            (true, false) => stepper::patient_cursor(start, patience, move |parts| {
                successor::ascending_at_most(parts, slots)
            }),
            (true, true) => stepper::patient_cursor(start, patience, |parts| {
                successor::ascending_exactly(parts)
            }),
        }
    }

    fn sampler(&self, context: &Context) -> Result<Option<Arc<dyn Sampler>>> {
        let (table, base) = (sampler::Table::new(&self.series(context)?, self.slots), self.base());
        let draw = move |stream: &mut Stream, row: &mut [u32]| table.draw(stream, base as u32, row);
        Ok(Some(Arc::new(EachRow(draw))))
    }
}

/// A rank is the sum, over the parts, of the ways to finish beyond each. Where parts ascend those
/// ways come later in the order, so the sum counts back from the last object.
struct Ranks {
    family: IntegerPartition,
    /// The counting series, which only the order `ascending` starts from.
    plain: Option<Series>,
    count: Integer,
}

impl Ranks {
    /// The tally of the whole, and what it leaves out of every part.
    fn tally(&self) -> (Box<dyn Tally>, u32) {
        let IntegerPartition { n, slots, exactly, .. } = self.family;
        match self.plain.clone() {
            Some(plain) if exactly => (Box::new(AscendingExactly::new(plain, n, slots)), 0),
            Some(plain) => (Box::new(AscendingAtMost::new(plain, slots)), 0),
            None => {
                let bits = self.count.significant_bits();
                (Box::new(Descending::new(self.family.spare(), slots, bits)), exactly.into())
            }
        }
    }

    /// Between the rank and the sum, in either direction.
    fn turn(&self, rank: Integer) -> Integer {
        if self.family.ascending { &self.count - rank - 1 } else { rank }
    }
}

impl Ranker for Ranks {
    fn count(&self) -> &Integer {
        &self.count
    }

    fn unrank(&self, rank: &Integer, context: &Context) -> Result<Object> {
        let ((mut tally, base), mut rank) = (self.tally(), self.turn(rank.clone()));
        let (sum, mut parts) = (tally.rest(), Vec::new());
        while tally.rest() > 0 {
            context.report("unranking", (sum - tally.rest()) as u64, sum as u64)?;
            let part = tally.find(&rank, context)?;
            rank -= tally.beyond(part, context)?;
            tally.place(part);
            parts.push(part as u32 + base);
        }
        if self.family.ascending {
            parts.reverse();
        } else if self.family.exactly {
            parts.resize(self.family.slots, base);
        }
        Ok(Object::from_values(parts))
    }

    fn rank(&self, object: &Object, context: &Context) -> Result<Integer> {
        let ((mut tally, base), mut rank) = (self.tally(), Integer::new());
        let (sum, mut parts) = (tally.rest(), object.values.iter());
        while tally.rest() > 0 {
            context.report("ranking", (sum - tally.rest()) as u64, sum as u64)?;
            let part = if self.family.ascending { parts.next_back() } else { parts.next() };
            let part = (part.expect("the parts of a member add up") - base) as usize;
            rank += tally.beyond(part, context)?;
            tally.place(part);
        }
        Ok(self.turn(rank))
    }
}
