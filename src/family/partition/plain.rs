//! Partitions whose blocks may have any size.

use std::sync::Arc;

use rug::Integer;

use super::{Order, lex_cursor, rgs, wording};
use crate::family::kind::{Footprint, Job, Kind, count_peak};
use crate::numbers::{Scheme, stirling};
use crate::random::Sampler;
use crate::ranker::{Cursor, Engine, Ranker};
use crate::{Context, Layout, Object, Result, Shape, engine, random, reference};

pub(super) struct Plain {
    pub(super) scheme: Scheme,
    pub(super) order: Order,
    pub(super) engine: Engine,
}

impl Kind for Plain {
    fn layout(&self) -> Layout {
        let shape = if self.scheme.ordered { Shape::OrderedPartition } else { Shape::SetPartition };
        Layout::blocks(shape, self.scheme.n, self.scheme.most_blocks())
    }

    fn why_empty(&self) -> Option<String> {
        let scheme = self.scheme;
        scheme.is_empty().then(|| wording::why_no_blocks(scheme.n, scheme.most_blocks()))
    }

    fn log2_count(&self) -> (f64, f64) {
        stirling::log2_count(self.scheme)
    }

    fn memory(&self, job: Job) -> Footprint {
        let (shared, each) = match job {
            Job::Count => (count_peak(stirling::memory(self.scheme), self.log2_count().1), 0.0),
            Job::Rank if self.order == Order::Rgs => engine::Growth::memory(self.scheme),
            Job::Rank if self.engine.is_reference() => reference::memory(self.scheme, self.engine),
            Job::Rank => engine::memory(self.scheme, self.engine),
            Job::Sample => random::partition::memory(self.scheme),
        };
        Footprint { shared, each }
    }

    fn count(&self, context: &Context) -> Result<Integer> {
        stirling::count(self.scheme, context)
    }

    fn check(&self, object: &Object) -> Result<(), String> {
        wording::check_blocks(self.scheme.blocks, object.block_count())
    }

    fn ranker(&self, context: &Context) -> Result<Arc<dyn Ranker>> {
        match self.order {
            Order::Rgs => Ok(Arc::new(engine::Growth::new(self.scheme, context)?)),
            Order::Lex if self.engine.is_reference() => {
                reference::ranker(self.scheme, self.engine, context)
            }
            Order::Lex => engine::ranker(self.scheme, self.engine, context),
        }
    }

    fn cursor(&self, start: Object) -> Box<dyn Cursor> {
        match self.order {
            Order::Lex => lex_cursor::cursor(self.scheme, start),
            Order::Rgs => rgs::cursor::plain(self.scheme, start),
        }
    }

    fn sampler(&self, context: &Context) -> Result<Option<Arc<dyn Sampler>>> {
        random::partition::sampler(self.scheme, context).map(Some)
    }

    fn remedy(&self, job: Job) -> &'static str {
        match job {
            Job::Rank if self.engine != Engine::Auto => "leave out --engine or choose a smaller -n",
            Job::Rank => "choose a smaller -n (sampling with --method direct needs no ranks)",
            Job::Count | Job::Sample => "choose a smaller -n",
        }
    }
}
