//! Count, rank, unrank, list and uniformly sample set partitions and the whole Twelvefold Way.
//!
//! A [`Family`] is a finite set of [`Object`]s in a fixed order. Counts and ranks are exact
//! [`Integer`]s of any size. Ranks start at 0 and elements at 1.
//!
//! ```
//! use twelvefold::{Family, Integer};
//!
//! let family = Family::builder("set-partition").n(5).k(3).build()?;
//! assert_eq!(*family.count()?, 25);
//! let partition = family.unrank(&Integer::from(16))?;
//! assert_eq!(partition.to_string(), "1 3 4/2/5");
//! assert_eq!(family.rank(&partition)?, 16);
//! # Ok::<(), twelvefold::Error>(())
//! ```

mod bulk;
#[doc(hidden)]
pub mod cli;
mod context;
pub mod encoding;
mod engine;
mod error;
pub mod evolve;
mod family;
mod input;
mod kernel;
mod layout;
mod limits;
mod measure;
mod memory;
pub mod nested;
mod numbers;
mod object;
mod output;
mod plot;
mod random;
mod ranker;
mod reference;
mod tuning;

pub use bulk::api::*;
pub use context::{Context, Progress};
pub use error::{Error, ErrorKind, Result};
pub use family::api::*;
#[cfg(fuzzing)]
pub use input::fuzzing;
pub use layout::{Layout, Shape};
pub use object::Object;
pub use ranker::Engine;
/// The integer type of counts and ranks, from the `rug` crate.
pub use rug::Integer;
