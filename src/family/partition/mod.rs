//! Set partitions and ordered partitions.

mod lex_cursor;

use std::sync::Arc;

use rug::Integer;

use super::kind::{Entry, Footprint, Job, Kind};
use super::parameters::{Parameter, Parameters};
use crate::numbers::{Blocks, Scheme};
use crate::random::Sampler;
use crate::ranker::{Cursor, Engine, Ranker};
use crate::{Context, Layout, Object, Result, Shape, engine, numbers, random, reference};

pub(super) const SET_PARTITION: Entry = Entry {
    name: "set-partition",
    summary: "blocks, sorted by least element",
    parameters: &[
        Parameter::N,
        Parameter::K,
        Parameter::MaxK,
        Parameter::MinSize,
        Parameter::MaxSize,
        Parameter::Sizes,
        Parameter::Balanced,
        Parameter::Engine,
    ],
    orders: &["lex", "rgs"],
    build: |parameters| build(parameters, false),
};

pub(super) const ORDERED_PARTITION: Entry = Entry {
    name: "ordered-partition",
    summary: "a list of blocks",
    parameters: &[Parameter::N, Parameter::K, Parameter::Engine],
    orders: &["lex"],
    build: |parameters| build(parameters, true),
};

fn build(parameters: &Parameters, ordered: bool) -> Result<Box<dyn Kind>> {
    parameters.at_most_one(&[Parameter::K, Parameter::MaxK])?;
    let sized = [Parameter::MinSize, Parameter::MaxSize, Parameter::Sizes, Parameter::Balanced];
    if parameters.order != "lex" || sized.iter().any(|&parameter| parameters.has(parameter)) {
        return Err(crate::Error::input("not built yet"));
    }
    let n = parameters.required(Parameter::N)?;
    let blocks = match (parameters.number(Parameter::K), parameters.number(Parameter::MaxK)) {
        (Some(k), _) => Blocks::Exactly(k),
        (_, Some(k)) if k < n => Blocks::AtMost(k),
        _ => Blocks::Any,
    };
    Ok(Box::new(Plain { scheme: Scheme { n, blocks, ordered }, engine: parameters.engine() }))
}

struct Plain {
    scheme: Scheme,
    engine: Engine,
}

impl Kind for Plain {
    fn layout(&self) -> Layout {
        let shape = if self.scheme.ordered { Shape::OrderedPartition } else { Shape::SetPartition };
        Layout::blocks(shape, self.scheme.n, self.scheme.most_blocks())
    }

    fn why_empty(&self) -> Option<String> {
        self.scheme.is_empty().then(|| "no partition has that many blocks".to_string())
    }

    fn log2_count(&self) -> (f64, f64) {
        numbers::stirling::log2_count(self.scheme)
    }

    fn memory(&self, job: Job) -> Footprint {
        let (shared, each) = match job {
            Job::Count => (numbers::stirling::memory(self.scheme), 0.0),
            Job::Rank if self.engine.is_reference() => reference::memory(self.scheme, self.engine),
            Job::Rank => engine::memory(self.scheme, self.engine),
            Job::Sample => random::partition::memory(self.scheme),
        };
        Footprint { shared, each }
    }

    fn count(&self, context: &Context) -> Result<Integer> {
        numbers::stirling::count(self.scheme, context)
    }

    fn check(&self, object: &Object) -> Result<(), String> {
        let blocks = object.block_count();
        self.scheme.blocks.allows(blocks).then_some(()).ok_or(format!("it has {blocks} blocks"))
    }

    fn ranker(&self, context: &Context) -> Result<Arc<dyn Ranker>> {
        if self.engine.is_reference() {
            return reference::ranker(self.scheme, self.engine, context);
        }
        engine::ranker(self.scheme, self.engine, context)
    }

    fn cursor(&self, start: Object) -> Box<dyn Cursor> {
        lex_cursor::cursor(self.scheme, start)
    }

    fn sampler(&self, context: &Context) -> Result<Option<Arc<dyn Sampler>>> {
        random::partition::sampler(self.scheme, context).map(Some)
    }
}
