//! The tuned engines that rank and unrank set partitions. `docs/algorithms.md` derives them.
//!
//! [`steps`] turns a partition into terms, and [`search`] finds the terms of a rank. It does so over
//! one of three bases: [`guided`], [`batched`] and [`power`]. [`check`] confirms every answer.

mod batched;
mod check;
mod choice;
mod column;
mod growth;
mod guided;
#[cfg(test)]
pub(crate) mod naive;
mod passes;
mod power;
mod product;
mod rough;
mod search;
mod setup;
mod steps;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rug::Integer;

use self::column::Column;
use self::search::Basis;
use self::steps::State;
use crate::context::Context;
use crate::error::Result;
use crate::kernel::Path;
use crate::numbers::{Scheme, stirling};
use crate::object::Object;
use crate::ranker::{Engine, Ranker};
use crate::tuning::Batches;
pub(crate) use choice::memory;
pub(crate) use growth::Growth;

/// The ranker in `lex` order of a scheme that is not empty.
pub(crate) fn ranker(scheme: Scheme, engine: Engine, context: &Context) -> Result<Arc<dyn Ranker>> {
    let engine = choice::resolve(scheme, engine, context);
    Ok(Arc::new(Lex::new(scheme, engine, Path::current()?, context)?))
}

/// What all ranks share.
enum Tables {
    Guided(guided::Pair),
    Batched(Column, Batches),
    Power(Path),
}

struct Lex {
    scheme: Scheme,
    count: Integer,
    tables: Tables,
}

impl Lex {
    fn new(scheme: Scheme, engine: Engine, path: Path, context: &Context) -> Result<Self> {
        let start = State::start(scheme);
        if engine == Engine::Power || start.is_final() {
            return Ok(Self {
                scheme,
                count: stirling::count(scheme, context)?,
                tables: Tables::Power(path),
            });
        }
        let column = Column::set_up(scheme, path, context)?;
        let count = column.count(scheme.n);

        let tables = match engine {
            Engine::Guided => Tables::Guided(guided::Pair::new(&column, start)),
            _ => Tables::Batched(column, Batches::new(scheme)),
        };
        Ok(Self { scheme, count, tables })
    }

    fn basis<'a>(&'a self, context: &'a Context) -> Box<dyn Basis + 'a> {
        let start = State::start(self.scheme);
        match &self.tables {
            Tables::Guided(pair) => Box::new(guided::Guided::new(pair, start, context)),
            Tables::Batched(column, batches) => {
                Box::new(batched::Batched::new(column, start, *batches, context))
            }
            Tables::Power(path) => Box::new(power::Powers::new(*path, context)),
        }
    }

    fn unrank_by(
        &self,
        basis: &mut dyn Basis,
        rank: &Integer,
        context: &Context,
    ) -> Result<Object> {
        let residual = Integer::from(&self.count - rank) - 1u32;
        let terms = search::unrank(basis, State::start(self.scheme), residual, context)?;
        let partition = steps::build(self.scheme, &terms);
        self.confirm(&partition, rank, context).map(|()| partition)
    }

    fn rank_by(
        &self,
        basis: &mut dyn Basis,
        partition: &Object,
        context: &Context,
    ) -> Result<Integer> {
        let terms = steps::read(self.scheme, partition);
        let rank =
            &self.count - search::rank(basis, State::start(self.scheme), &terms, context)? - 1u32;
        self.confirm(partition, &rank, context).map(|()| rank)
    }

    fn confirm(&self, partition: &Object, rank: &Integer, context: &Context) -> Result<()> {
        if State::start(self.scheme).is_final() {
            return Ok(());
        }
        check::lex_rank(self.scheme, partition, rank, &self.count, context)
    }
}

impl Ranker for Lex {
    fn count(&self) -> &Integer {
        &self.count
    }

    fn unrank(&self, rank: &Integer, context: &Context) -> Result<Object> {
        self.unrank_by(&mut *self.basis(context), rank, context)
    }

    fn rank(&self, partition: &Object, context: &Context) -> Result<Integer> {
        self.rank_by(&mut *self.basis(context), partition, context)
    }
}
