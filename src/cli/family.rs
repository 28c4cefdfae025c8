//! The arguments that name a family: its parameters, its order and the labels of its elements.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};

use super::options::{Answer, Input, Resources, source};
use crate::error::{Error, Result};
use crate::family::parameters::Parameter;
use crate::family::registry::{self, FAMILIES};
use crate::input::{self, Source, parse_list, parse_u64};
use crate::nested::Spec;
use crate::{Builder, Engine, Family};

/// One value that holds several numbers. To clap, a field written as `Vec` is a repeated option.
type List = Vec<u64>;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Family")]
pub(super) struct FamilyArgs {
    /// Such as set-partition; `twelvefold families` lists them with their parameters and orders
    #[arg(value_parser = Hinted(families), hide_possible_values = true, help_heading = None)]
    family: String,
    /// The number of elements or symbols, or the integer to split
    #[arg(short, value_parser = parse_u64)]
    n: Option<u64>,
    /// The number of blocks, parts or chosen elements, or the length of a sequence
    #[arg(short, value_parser = parse_u64)]
    k: Option<u64>,
    /// At most K blocks, parts or distinct digits
    #[arg(long, value_name = "K", value_parser = parse_u64)]
    max_k: Option<u64>,
    /// The fewest elements in a block
    #[arg(long, value_name = "SIZE", value_parser = parse_u64)]
    min_size: Option<u64>,
    /// The most elements in a block
    #[arg(long, value_name = "SIZE", value_parser = parse_u64)]
    max_size: Option<u64>,
    /// The sizes of the blocks, such as 1,1,2
    #[arg(long, value_name = "LIST", value_parser = parse_list)]
    sizes: Option<List>,
    /// The sizes of the -k blocks differ by at most one
    #[arg(long)]
    balanced: bool,
    /// The -k parts of a composition may be 0
    #[arg(long)]
    weak: bool,
    /// How often each element stands in a permutation, such as 2,1,3
    #[arg(long, value_name = "LIST", value_parser = parse_list)]
    counts: Option<List>,
    /// Exactly J distinct symbols in a sequence
    #[arg(long, value_name = "J", value_parser = parse_u64)]
    symbols: Option<u64>,
    /// The digits of a factoradic stay below R
    #[arg(long, value_name = "R", value_parser = parse_u64)]
    radix: Option<u64>,
    /// The JSON file that describes a nested family
    #[arg(long, value_name = "FILE")]
    spec: Option<PathBuf>,
    /// The order of the objects [default: the family's first]
    #[arg(long, value_name = "NAME", value_parser = Hinted(orders), hide_possible_values = true)]
    order: Option<String>,
    /// How partitions are ranked and unranked; this never changes the output
    #[arg(long, value_name = "NAME", value_parser = Hinted(engines), default_value = "auto")]
    engine: String,
    /// Labels in place of 1..n: a line each, or a column of a .csv; -n may then be left out
    #[arg(long, value_name = "FILE", help_heading = "Items")]
    items: Option<PathBuf>,
    /// The column of the --items file, by its name in the header
    #[arg(long, value_name = "NAME", requires = "items", help_heading = "Items")]
    column: Option<String>,
    /// Whether the first line of the --items file is a header [default: no]
    #[arg(long, value_name = "yes|no", requires = "items", help_heading = "Items")]
    #[arg(hide_possible_values = true)]
    items_header: Option<Answer>,
}

/// A family, and the labels of its elements if it has any.
pub(super) struct Subject {
    pub(super) family: Family,
    pub(super) items: Option<Arc<[String]>>,
}

impl FamilyArgs {
    /// The subject of a command that reads no input, so that `header` speaks of the items.
    pub(super) fn build(&self, header: Option<Answer>, resources: &Resources) -> Result<Subject> {
        if header.is_some() && (self.items.is_none() || self.items_header.is_some()) {
            return Err(Error::input("--header has no file to apply to here; leave it out"));
        }
        self.subject(header.or(self.items_header), resources)
    }

    /// The subject and the source of a command that reads `arguments`, or with none its `input`.
    pub(super) fn build_reading(
        &self,
        arguments: Vec<String>,
        input: &Input,
        resources: &Resources,
    ) -> Result<(Subject, Source)> {
        if !arguments.is_empty() {
            return Ok((self.build(input.header, resources)?, Source::arguments(arguments)));
        }
        if let Some(items) = &self.items {
            if items.as_os_str() == "-" && input.path().is_none() {
                return Err(Error::input(
                    "standard input cannot hold both the items and the input; name a file for one",
                ));
            }
            let items_are_clear = self.items_header.is_some() || self.column.is_some();
            if input.header == Some(Answer::Yes) && !items_are_clear {
                return Err(Error::input(
                    "--header yes could mean the input or the items; say --items-header yes or \
                     --items-header no, and keep --header only if the input has one",
                ));
            }
        }
        Ok((self.subject(self.items_header, resources)?, input.source()))
    }

    fn subject(&self, items_header: Option<Answer>, resources: &Resources) -> Result<Subject> {
        let entry = registry::find(&self.family)?;
        let items = self.read_items(items_header)?;
        // With --counts, the items name the kinds of element, and their number is not n.
        let items_give_n = self.counts.is_none() && entry.parameters.contains(&Parameter::N);
        let implied_n = items.as_ref().filter(|_| items_give_n).map(|items| items.len() as u64);

        let mut builder = Family::builder(entry.name).balanced(self.balanced).weak(self.weak);
        builder = with(builder, self.n.or(implied_n), Builder::n);
        builder = with(builder, self.k, Builder::k);
        builder = with(builder, self.max_k, Builder::max_k);
        builder = with(builder, self.min_size, Builder::min_size);
        builder = with(builder, self.max_size, Builder::max_size);
        builder = with(builder, self.sizes.clone(), Builder::sizes);
        builder = with(builder, self.counts.clone(), Builder::counts);
        builder = with(builder, self.symbols, Builder::symbols);
        builder = with(builder, self.radix, Builder::radix);
        builder =
            with(builder, self.spec.as_ref().map(Spec::from_file).transpose()?, Builder::spec);
        builder = with(builder, self.order.as_deref(), Builder::order);
        let family = builder.engine(self.engine.parse()?).context(resources.context()?).build()?;
        Ok(Subject { family, items })
    }

    fn read_items(&self, header: Option<Answer>) -> Result<Option<Arc<[String]>>> {
        let Some(path) = &self.items else { return Ok(None) };
        let file = source(Some(path), header);
        Ok(Some(input::items(file, self.column.as_deref())?.into()))
    }
}

fn with<T>(builder: Builder, value: Option<T>, set: impl FnOnce(Builder, T) -> Builder) -> Builder {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}

/// Offers names to the shell and the help, but takes any: the library's refusal says more.
#[derive(Clone)]
struct Hinted(fn() -> Vec<&'static str>);

impl TypedValueParser for Hinted {
    type Value = String;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0().into_iter().map(PossibleValue::new)))
    }
}

fn families() -> Vec<&'static str> {
    Family::names().collect()
}

fn orders() -> Vec<&'static str> {
    let mut orders: Vec<_> = FAMILIES.iter().flat_map(|entry| entry.orders).copied().collect();
    orders.sort_unstable();
    orders.dedup();
    orders
}

fn engines() -> Vec<&'static str> {
    Engine::NAMED.iter().map(|(_, name)| *name).collect()
}
