//! Set partitions as strings of digits, after Torres-Jimenez et al., *Three Representations for
//! Set Partitions*.
//!
//! A string puts two elements in one block when their digits are equal. An [`Encoding`] says
//! which digits may stand at each position, and a [`Code`] is an encoding with a length and a
//! radix. Positions and digits start at 0. A [`Conversion`] goes from any [`Form`] to any other.
//!
//! ```
//! use twelvefold::encoding::{Code, Encoding, to_eulerian};
//!
//! let code = Code::new(Encoding::Factoradic, 5)?;
//! let partition = code.decode(&[0, 0, 0, 3, 3])?;
//! assert_eq!(partition.to_string(), "1 2 3/4 5");
//! assert_eq!(code.encode(&partition)?, [0, 0, 0, 1, 1]);
//! assert_eq!(code.strings_of(&partition)?.count(), 3);
//! assert_eq!(to_eulerian(&[0, 0, 0, 3, 3])?, [2, 1, 5, 4, 3]);
//! # Ok::<(), twelvefold::Error>(())
//! ```

mod code;
mod conversion;
mod counts;
mod eulerian;
mod operators;
mod random;
mod repair;
mod strings;

pub use code::{Code, Encoding, relabel};
pub use conversion::{Conversion, Conversions, Form};
pub use counts::{eulerian_number, factoradics_with_sizes, power_sum};
pub use eulerian::{from_eulerian, to_eulerian};
pub use operators::Operators;
pub(crate) use random::Source;
pub use random::{Draw, RandomStrings};
pub use strings::Strings;

#[cfg(test)]
mod tests;
