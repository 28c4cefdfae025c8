//! Reads what users bring: numbers, ranks, objects, items, tables and specs.
//!
//! The readers stand on three layers: `decode` opens a source and finds its encoding, `lines`
//! splits it and applies the header rule, and `cells` splits rows of a table. Where input could
//! mean two things, a reader refuses it and says how to tell it which.

mod cells;
mod decode;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod items;
mod json;
mod labels;
mod lines;
mod notation;
mod npy;
mod number;
mod objects;
mod ranks;
mod reals;
mod rows;
mod source;
mod spec;
mod strings;
mod table;
#[cfg(test)]
mod tests;
mod tokens;

pub(crate) use items::items;
pub(crate) use number::{parse_integer, parse_list, parse_size, parse_u64};
pub(crate) use objects::{Format, objects};
pub(crate) use ranks::{RankText, ranks};
pub(crate) use reals::numbers;
pub(crate) use source::{Header, Place, Placed, Records, Source};
pub(crate) use strings::{digit_strings, partitions};
pub(crate) use table::{Row, table};
