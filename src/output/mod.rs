//! Writing: the formats, atomic files and manifests.

mod destination;
mod encoder;
mod manifest;
mod style;
mod temporary;

pub(crate) use destination::{Destination, Written};
pub(crate) use encoder::Encoder;
pub(crate) use manifest::Manifest;
pub(crate) use style::{Format, Style};
pub(crate) use temporary::remove_temporary_files;
