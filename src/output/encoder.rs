//! Turns objects and ranks into the bytes of a format.

use std::io::Write;

use super::Style;
use crate::{Error, Integer, Layout, Object, Result};

/// A [`Style`] that has been checked against a [`Layout`].
pub(crate) struct Encoder;

impl Encoder {
    /// The encoder of objects. It refuses options that cannot apply.
    pub(crate) fn new(_layout: &Layout, _style: &Style) -> Result<Self> {
        Err(Error::input("not built yet"))
    }

    /// The encoder of ranks alone; with [`Style::with_rank`], of ranks beside their objects.
    pub(crate) fn ranks(_layout: &Layout, _style: &Style) -> Result<Self> {
        Err(Error::input("not built yet"))
    }

    /// Writes a whole document, header and footer included, on this thread, and returns the number
    /// of rows. A rank is needed only where the encoder writes one.
    pub(crate) fn write_all(
        &self,
        _rows: impl IntoIterator<Item = Result<(Object, Option<Integer>)>>,
        _out: &mut dyn Write,
    ) -> Result<u64> {
        Err(Error::input("not built yet"))
    }
}
