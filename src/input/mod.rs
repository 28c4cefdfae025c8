//! Reads what users bring: numbers, ranks, objects, items, tables and specs.

mod number;
mod source;

use std::path::Path;
use std::str::FromStr;

use rug::Integer;

pub(crate) use number::{parse_integer, parse_list, parse_size, parse_u64};
use source::pending;
pub(crate) use source::{Header, Place, Placed, Records, Source};

use crate::nested::Spec;
use crate::{Error, Family, Layout, Object, Result};

/// What the crate root exports.
pub(crate) mod api {}

/// A rank or `last` as an option gives it, with its syntax checked.
#[derive(Clone, Debug)]
pub(crate) struct RankText(String);

impl FromStr for RankText {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(Self(text.into()))
    }
}

impl RankText {
    /// The rank counted from 0, where the user counts from `base`. Only a rank that is far too
    /// long is refused: the range is left to `Family::check_rank(&rank, base)`.
    pub(crate) fn resolve(&self, _family: &Family, base: u32) -> Result<Integer> {
        Ok(parse_integer(&self.0)? - base)
    }
}

/// Ranks, each as [`RankText::resolve`] gives it.
pub(crate) fn ranks(_source: Source, _family: &Family, _base: u32) -> Result<Records<Integer>> {
    pending()
}

/// The format of a file of objects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Format {
    #[default]
    Auto,
    Text,
    Json,
    Csv,
    Npy,
    Labels,
}

/// Objects with elements from 1. Membership is left to `Family::rank`.
pub(crate) fn objects(
    _source: Source,
    _format: Format,
    _family: &Family,
    _items: Option<&[String]>,
    _element_base: u32,
) -> Result<Records<Object>> {
    pending()
}

/// The labels of `--items`, all different.
pub(crate) fn items(_source: Source, _column: Option<&str>) -> Result<Vec<String>> {
    pending()
}

/// Finite real numbers, at least one: a column, or one row.
pub(crate) fn numbers(_source: Source, _column: Option<&str>) -> Result<Vec<f64>> {
    pending()
}

/// Strings of numbers such as `0 1 0 2`. With `compact`, a lone `0102` is four digits.
pub(crate) fn digit_strings(_source: Source, _compact: bool) -> Result<Records<Vec<u32>>> {
    pending()
}

/// Set partitions of any size, checked and in normal form, with elements from 1.
pub(crate) fn partitions(_source: Source, _element_base: u32) -> Result<Records<Object>> {
    pending()
}

/// The rows below the first header that names every `required` column.
pub(crate) fn table(_source: Source, _required: &[&str]) -> Result<Vec<Row>> {
    pending()
}

/// A row of a table. Errors name the place and the column.
pub(crate) struct Row {
    pub(crate) place: Place,
}

impl Row {
    /// The trimmed cell; empty if the table has no such column.
    pub(crate) fn text(&self, _column: &str) -> &str {
        ""
    }

    pub(crate) fn whole(&self, _column: &str) -> Result<u64> {
        pending()
    }

    /// A finite number.
    pub(crate) fn real(&self, _column: &str) -> Result<f64> {
        pending()
    }
}

impl Layout {
    /// Reads an object of this form from any notation that the program accepts.
    pub fn parse(&self, _text: &str) -> Result<Object> {
        pending()
    }
}

impl Spec {
    /// Reads a spec from a JSON file.
    pub fn from_file(_path: impl AsRef<Path>) -> Result<Self> {
        pending()
    }
}
