//! The `convert` verb.

use std::io::Write;
use std::iter;

use clap::ValueEnum;

use super::document::{Document, Notation};
use super::family::Subject;
use super::options::{Input, Resources};
use crate::encoding::{Code, Encoding, from_eulerian, to_eulerian};
use crate::input::{self, Place, Placed, Records, Source, parse_u64};
use crate::output::{Encoder, Format, Manifest, Style};
use crate::{Context, Error, Family, Layout, Object, Result, Shape};

/// Re-encode set partitions, one a line
#[derive(Debug, clap::Args)]
#[command(
    mut_arg("rank_base", |arg| arg.hide(true)),
    mut_arg("with_rank", |arg| arg.hide(true)),
    after_help = "\
Between factoradic and eulerian, strings match one to one. Any other conversion gives the
partition's canonical string, or with --all every one.

Examples:
  twelvefold convert --from-encoding blocks --to-encoding rgs '1 4/2 3/5'
  twelvefold convert --from-encoding factoradic --to-encoding eulerian '0 0 0 3 3'
  twelvefold convert --from-encoding rgs --to-encoding base --radix 3 --all '0 1 0'"
)]
pub(super) struct Args {
    /// What is read
    #[arg(long, value_name = "ENCODING")]
    from_encoding: Form,
    /// What is written
    #[arg(long, value_name = "ENCODING")]
    to_encoding: Form,
    /// The bound that digits stay below, read or written [default: the number of elements]
    #[arg(long, value_name = "R", value_parser = parse_u64)]
    radix: Option<u64>,
    /// Write every string of each partition
    #[arg(long)]
    all: bool,
    /// Such as '1 3/2' or '0 1 0' [default: a line each of the input]
    #[arg(value_name = "OBJECT", conflicts_with = "input")]
    objects: Vec<String>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    document: Document,
    #[command(flatten)]
    notation: Notation,
    #[command(flatten)]
    resources: Resources,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Form {
    /// Blocks of elements: 1 3/2
    Blocks,
    /// A restricted growth string: 0 1 0
    Rgs,
    /// Digits, of which digit i is at most i
    Factoradic,
    /// Any digits below the radix
    Base,
    /// The permutation that matches a factoradic
    Eulerian,
}

impl Form {
    /// The encoding of the string that lies behind an object of this form.
    fn encoding(self) -> Encoding {
        match self {
            Self::Blocks | Self::Rgs => Encoding::Rgs,
            Self::Factoradic | Self::Eulerian => Encoding::Factoradic,
            Self::Base => Encoding::Base,
        }
    }

    fn has_elements(self) -> bool {
        matches!(self, Self::Blocks | Self::Eulerian)
    }

    fn name(self) -> Option<String> {
        self.to_possible_value().map(|value| value.get_name().to_string())
    }
}

type Objects = Box<dyn Iterator<Item = Result<Object>>>;

pub(super) fn run(args: Args) -> Result<()> {
    let context = args.resources.context()?;
    let style = plain_style(&args.document, &args.notation)?;
    if style.with_rank {
        return Err(Error::input("--with-rank does not apply to convert; leave it out"));
    }
    let has_elements = args.from_encoding.has_elements() || args.to_encoding.has_elements();
    if style.element_base.is_some() && !has_elements {
        return Err(Error::input("--element-base does not apply to digits; leave it out"));
    }
    args.code(args.to_encoding, 0)?;
    let records = args.read(style.element_base.unwrap_or(1))?;
    let describe = || {
        let mut manifest = Manifest::new("convert");
        manifest.option("from-encoding", args.from_encoding.name());
        manifest.option("to-encoding", args.to_encoding.name());
        manifest.option("radix", args.radix).option("all", args.all).style(&style);
        manifest
    };
    args.document.write(describe, |out| args.write(records, &style, &context, out))
}

/// The style of a verb that has no family, and so neither items nor ranks.
pub(super) fn plain_style(document: &Document, notation: &Notation) -> Result<Style> {
    let family = Family::builder("set-partition").n(0).build()?;
    document.style(&Subject { family, items: None }, notation, false)
}

impl Args {
    fn code(&self, form: Form, n: usize) -> Result<Code> {
        let code = Code::new(form.encoding(), n)?;
        self.radix.map_or(Ok(code), |radix| code.with_radix(radix))
    }

    /// The objects as they are written, with elements from 1.
    fn read(&self, element_base: u32) -> Result<Records<Object>> {
        let source = match (self.objects.is_empty(), self.input.header()) {
            (true, _) => self.input.source(),
            (false, None) => Source::arguments(self.objects.clone()),
            (false, Some(_)) => {
                return Err(Error::input("--header does not apply to arguments; leave it out"));
            }
        };
        let form = self.from_encoding;
        if form == Form::Blocks {
            return input::partitions(source, element_base);
        }
        // Only in a large base can a lone 12 be a whole string as well as the digits 1 2.
        let compact = form != Form::Base || self.radix.is_none_or(|radix| radix <= 10);
        let shift = if form.has_elements() { 1 - element_base } else { 0 };
        Ok(Box::new(input::digit_strings(source, compact)?.map(move |record| {
            let Placed { mut value, place } = record?;
            value.iter_mut().for_each(|number| *number = number.saturating_add(shift));
            Ok(Placed { value: Object::from_values(value), place })
        })))
    }

    /// What one object becomes.
    fn convert(&self, object: Object, style: &Style) -> Result<Objects> {
        let (from, to, n) = (self.from_encoding, self.to_encoding, object.values().len());
        let (source, target) = (self.code(from, n)?, self.code(to, n)?);
        let present = move |string: Vec<u32>| match to {
            Form::Blocks => target.decode(&string),
            Form::Eulerian => to_eulerian(&string).map(Object::from_values),
            _ => Ok(Object::from_values(string)),
        };
        let string = match from {
            Form::Blocks => source.encode(&object)?,
            Form::Eulerian => {
                from_eulerian(object.values()).map_err(|error| match style.element_base {
                    Some(0) => error.at("counted from 1"),
                    _ => error,
                })?
            }
            _ => object.values,
        };
        let partition = source.decode(&string).map_err(|error| match from {
            Form::Eulerian => error.at("the permutation's factoradic is out of bounds"),
            _ => error,
        })?;
        let is_bijection = from != to && from.encoding() == to.encoding();
        Ok(match (self.all, is_bijection) {
            (true, _) => Box::new(target.strings_of(&partition)?.map(present)),
            (false, true) => Box::new(iter::once(present(string))),
            (false, false) => Box::new(iter::once(present(target.encode(&partition)?))),
        })
    }

    fn encoder(&self, n: usize, style: &Style) -> Result<Encoder> {
        let code = self.code(self.to_encoding, n)?;
        let layout = match self.to_encoding {
            Form::Blocks => Layout::blocks(Shape::SetPartition, n, code.most_blocks()),
            Form::Eulerian => Layout::flat(Shape::Word, n, n),
            Form::Base => Layout::flat(Shape::Digits, n, code.radix() as usize - 1),
            _ => Layout::flat(Shape::Digits, n, code.most_blocks().saturating_sub(1)),
        };
        let element_base = style.element_base.filter(|_| self.to_encoding.has_elements());
        Encoder::new(&layout, &Style { element_base, ..style.clone() })
    }

    /// Writes the conversions, and returns how many there were.
    ///
    /// An encoder is for one length. A format of bare lines takes a new one when the length
    /// changes, and any other format must refuse.
    fn write(
        &self,
        records: Records<Object>,
        style: &Style,
        context: &Context,
        out: &mut dyn Write,
    ) -> Result<u64> {
        let bare_lines = matches!(style.format, Format::Text | Format::JsonLines);
        let length =
            |record: &Result<Placed<Object>>| Some(record.as_ref().ok()?.value.values().len());
        let (mut records, mut rows) = (records.peekable(), 0);
        loop {
            let n = records.peek().and_then(length).unwrap_or(0);
            let belongs = |record: &_| !bare_lines || length(record).is_none_or(|other| other == n);
            let converted = iter::from_fn(|| records.next_if(belongs)).flat_map(|record| {
                let objects = record.and_then(|Placed { value, place }| {
                    require_length(&value, n, &place)?;
                    self.convert(value, style).map_err(|error| error.at(place))
                });
                objects.unwrap_or_else(|error| Box::new(iter::once(Err(error))))
            });
            let counted = converted.zip(rows..).map(|(object, row)| {
                context.report("converting", row, 0)?;
                Ok((object?, None))
            });
            rows += self.encoder(n, style)?.write_all(counted, out)?;
            if records.peek().is_none() {
                return Ok(rows);
            }
        }
    }
}

fn require_length(object: &Object, n: usize, place: &Place) -> Result<()> {
    match object.values().len() {
        length if length == n => Ok(()),
        length => Err(Error::input(format!(
            "{place}: it has {length} elements and the first has {n}; \
             only --format text and --format json take mixed lengths"
        ))),
    }
}
