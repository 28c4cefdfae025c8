//! The JSON record of how an output was made.

use std::io::{self, Write};

use serde_json::{Map, Value, json};
use sha2::{Digest, Sha256};

use super::{Destination, Style, Written};
use crate::family::parameters;
use crate::{Family, Result};

/// Raised only if a field changes its meaning. New fields may appear without it.
const MANIFEST_VERSION: u32 = 1;

/// The name of the random generator, together with the way it is keyed.
const GENERATOR: &str = "chacha8";

/// A manifest in the making. It holds nothing that differs between two runs of one command.
pub(crate) struct Manifest {
    verb: &'static str,
    options: Map<String, Value>,
    seed: Option<u64>,
}

impl Manifest {
    pub(crate) fn new(verb: &'static str) -> Self {
        Self { verb, options: Map::new(), seed: None }
    }

    /// Records an option under its flag's name, without dashes in front. Give a number that may
    /// pass 2⁵³ as a string.
    pub(crate) fn option(&mut self, name: &str, value: impl Into<Value>) -> &mut Self {
        self.options.insert(name.into(), value.into());
        self
    }

    pub(crate) fn seed(&mut self, seed: u64) -> &mut Self {
        self.seed = Some(seed);
        self
    }

    /// Records the family, its parameters and its order.
    pub(crate) fn family(&mut self, family: &Family) -> &mut Self {
        self.option("family", family.name());
        for (parameter, value) in &family.parameters().values {
            let value = match value {
                parameters::Value::Number(number) => json!(number),
                parameters::Value::List(list) => json!(list),
                parameters::Value::Flag => json!(true),
                parameters::Value::Spec(spec) => {
                    let text = spec.to_json();
                    serde_json::from_str(&text).unwrap_or(Value::String(text))
                }
                parameters::Value::Engine(engine) => json!(engine.to_string()),
            };
            self.option(parameter.name(), value);
        }
        self.option("order", family.order())
    }

    /// Records the output options. Items are recorded by the hash of their lines.
    pub(crate) fn style(&mut self, style: &Style) -> &mut Self {
        self.option("format", style.format.name()).option("with-rank", style.with_rank);
        self.option("rank-base", style.rank_base);
        self.option("element-base", style.element_base.unwrap_or(1));
        if let Some(items) = &style.items {
            let add_line = |hasher: Sha256, item| hasher.chain_update(item).chain_update("\n");
            let hash = items.iter().fold(Sha256::new(), add_line).finalize();
            self.option("items", json!({"count": items.len(), "sha256": format!("{hash:x}")}));
        }
        self
    }

    /// Writes the manifest of a finished and [hashed](Destination::hashed) `output` of `rows` rows.
    pub(crate) fn write(&self, rows: u64, output: &Written, mut to: Destination) -> Result<()> {
        let manifest = json!({
            "manifest_version": MANIFEST_VERSION,
            "program": env!("CARGO_PKG_NAME"),
            "release": env!("CARGO_PKG_VERSION"),
            "verb": self.verb,
            "options": self.options,
            "generator": self.seed.map(|_| GENERATOR),
            "seed": self.seed.map(|seed| seed.to_string()),
            "rows": rows,
            "bytes": output.bytes,
            "sha256": output.sha256,
        });
        serde_json::to_writer_pretty(&mut to, &manifest).map_err(io::Error::from)?;
        to.write_all(b"\n")?;
        to.finish().map(drop)
    }
}
