//! Signatures of the bulk calls; the bodies follow.

use std::fmt::Display;
use std::io::Write;

use super::cell::Cell;
use super::selection::Selection;
use crate::output::Encoder;
use crate::{Error, Family, Integer, Object, Result};

/// The objects that a [`Selection`] picks from a family, not yet made.
pub struct Run(Integer);

/// The iterator over a [`Run`].
pub struct Objects;

impl Iterator for Objects {
    type Item = Result<Object>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(Err(Error::input("not built yet")))
    }
}

impl IntoIterator for Run {
    type Item = Result<Object>;
    type IntoIter = Objects;

    fn into_iter(self) -> Objects {
        Objects
    }
}

impl Run {
    /// The exact number of objects still to come.
    pub fn remaining(&self) -> &Integer {
        &self.0
    }

    /// Writes the next objects as rows, as many as fit, and returns how many.
    pub fn fill<T: Cell>(&mut self, _cells: &mut [T], _element_base: u32) -> Result<usize> {
        Err(Error::input("not built yet"))
    }

    /// Writes a whole document, and returns the number of rows.
    pub(crate) fn write(self, _encoder: &Encoder, _out: &mut dyn Write) -> Result<u64> {
        Err(Error::input("not built yet"))
    }
}

impl Family {
    /// The objects that `selection` picks.
    pub fn select(&self, _selection: &Selection) -> Result<Run> {
        Err(Error::input("not built yet"))
    }

    /// Sample number `index` of `seed`.
    pub fn sample(&self, _seed: u64, _index: u64) -> Result<Object> {
        Err(Error::input("not built yet"))
    }

    /// The objects at `ranks`.
    pub fn unrank_many(&self, _ranks: &[Integer]) -> Result<Vec<Object>> {
        Err(Error::input("not built yet"))
    }

    /// The ranks of `objects`.
    pub fn rank_many(&self, _objects: &[Object]) -> Result<Vec<Integer>> {
        Err(Error::input("not built yet"))
    }

    /// Unranks `ranks` (from 0) into a whole document, and returns the number of rows. An error
    /// in a rank is prefixed with its place, if it has one.
    pub(crate) fn write_unranked<P: Display + Send + 'static>(
        &self,
        _ranks: impl Iterator<Item = Result<(Integer, Option<P>)>> + Send + 'static,
        _encoder: &Encoder,
        _out: &mut dyn Write,
    ) -> Result<u64> {
        Err(Error::input("not built yet"))
    }

    /// The inverse of [`Self::write_unranked`], for an [`Encoder::ranks`].
    pub(crate) fn write_ranked<P: Display + Send + 'static>(
        &self,
        _objects: impl Iterator<Item = Result<(Object, Option<P>)>> + Send + 'static,
        _encoder: &Encoder,
        _out: &mut dyn Write,
    ) -> Result<u64> {
        Err(Error::input("not built yet"))
    }
}
