//! `rgs` order for blocks of any size, on one column of completion counts.
//!
//! With b blocks open and m elements to follow, each of the digits 0 to b − 1 has D_b(m)
//! completions, and the digit b has the rest.

use std::sync::Arc;

use rug::{Assign, Integer};

use super::{digits_of, object_of};
use crate::numbers::Scheme;
use crate::numbers::completions::Completions;
use crate::ranker::Ranker;
use crate::{Context, Error, Object, Result};

const STAGE: &str = "placing elements";

/// The ranker of a scheme that is not empty.
pub(in crate::family::partition) fn ranker(
    scheme: Scheme,
    context: &Context,
) -> Result<Arc<dyn Ranker>> {
    let column = Completions::new(scheme.n, scheme.blocks, context)?;
    Ok(Arc::new(ColumnRanker { n: scheme.n, column }))
}

/// The bytes that [`ranker`] needs: shared, and for each rank in work.
pub(in crate::family::partition) fn memory(scheme: Scheme) -> (f64, f64) {
    let column = Completions::memory(scheme.n, scheme.blocks);
    (column, column + 9.0 * scheme.n as f64 + 4.0 * scheme.most_blocks() as f64)
}

struct ColumnRanker {
    n: usize,
    column: Completions,
}

impl Ranker for ColumnRanker {
    fn count(&self) -> &Integer {
        self.column.get(self.n)
    }

    fn unrank(&self, rank: &Integer, context: &Context) -> Result<Object> {
        unrank_digits(self.column.clone(), self.n, rank.clone(), context)
            .map(|digits| object_of(&digits))
    }

    fn rank(&self, object: &Object, context: &Context) -> Result<Integer> {
        rank_digits(self.column.clone(), &digits_of(object), context)
    }
}

/// The `length` digits at `rank` among the completions that `column` counts.
pub(super) fn unrank_digits(
    mut column: Completions,
    length: usize,
    mut rank: Integer,
    context: &Context,
) -> Result<Vec<u32>> {
    let mut digits = Vec::with_capacity(length);
    let (mut quotient, mut remainder) = (Integer::new(), Integer::new());
    for unplaced in (0..length).rev() {
        context.report(STAGE, digits.len() as u64, length as u64)?;
        let (open, each) = (column.open() as u32, column.get(unplaced));
        remainder.assign(each * open);
        if rank >= remainder {
            rank -= &remainder;
            digits.push(open);
            column.open_block(unplaced);
        } else {
            (&mut quotient, &mut remainder).assign(rank.div_rem_ref(each));
            std::mem::swap(&mut rank, &mut remainder);
            digits.push(quotient.to_u32_wrapping());
        }
    }
    if rank != 0 || *column.get(0) != 1 {
        return Err(Error::internal("unranking a growth string left a residual"));
    }
    Ok(digits)
}

/// The rank of `digits` among the completions that `column` counts.
pub(super) fn rank_digits(
    mut column: Completions,
    digits: &[u32],
    context: &Context,
) -> Result<Integer> {
    let mut rank = Integer::new();
    for (position, &digit) in digits.iter().enumerate() {
        context.report(STAGE, position as u64, digits.len() as u64)?;
        let unplaced = digits.len() - position - 1;
        rank += column.get(unplaced) * digit;
        if digit as usize == column.open() {
            column.open_block(unplaced);
        }
    }
    if *column.get(0) != 1 {
        return Err(Error::internal("the completions of a growth string disagreed"));
    }
    Ok(rank)
}
