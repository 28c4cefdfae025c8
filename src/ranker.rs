//! The traits through which a family is ranked and stepped, and the names of the engines.

use std::fmt;
use std::str::FromStr;

use rug::Integer;

use crate::context::Context;
use crate::error::{Error, Result, find_named};
use crate::object::Object;

/// The read-only tables of a family that is not empty, shared among threads.
pub(crate) trait Ranker: Send + Sync {
    /// The number of objects.
    fn count(&self) -> &Integer;

    /// The object at `rank`, which is in range. It may use the threads of `context`.
    fn unrank(&self, rank: &Integer, context: &Context) -> Result<Object>;

    /// The rank of `object`, which is a member in normal form.
    fn rank(&self, object: &Object, context: &Context) -> Result<Integer>;

    /// A cursor at `rank`, in a family where one object may stand at several ranks. Elsewhere it
    /// is `None`, and the object alone places a cursor.
    fn cursor_at(&self, _rank: &Integer, _context: &Context) -> Result<Option<Box<dyn Cursor>>> {
        Ok(None)
    }
}

/// A position in a family's order. Callers never move it past the last object.
pub(crate) trait Cursor: Send {
    /// The object here.
    fn object(&self) -> &Object;

    /// Moves to the next object. Returns a position in [`Object::values`] before which neither
    /// a value nor the opening of a block has changed; the later, the less there is to rewrite.
    fn advance(&mut self) -> usize;

    /// Moves `steps` objects on, if that is cheaper than unranking. Otherwise it stays and
    /// returns `false`.
    fn jump(&mut self, _steps: u64) -> bool {
        false
    }

    /// A copy, if this came from [`Ranker::cursor_at`].
    fn fork(&self) -> Option<Box<dyn Cursor>> {
        None
    }
}

/// The method that ranks and unranks set partitions and ordered partitions in `lex` order.
///
/// Every engine gives the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The fastest tuned engine that fits in memory.
    #[default]
    Auto,
    /// Floats search, and one exact sum for each element decides.
    Guided,
    /// Scouts many elements on the top bits, and settles them against a Stirling column.
    Batched,
    /// Scouts many elements on the top bits, and settles them as a sum of powers.
    Power,
    /// Curiel and Genitrini's S_v1: the direct sum.
    V1,
    /// S_v2: the direct sum, folded.
    V2,
    /// S_v3: the alternating sum.
    V3,
    /// S_v4: the alternating sum, folded.
    V4,
    /// S_v5: the shorter of S_v2 and S_v4.
    V5,
    /// S_v6: S_v5 on a whole table of Stirling numbers.
    V6,
}

impl Engine {
    pub(crate) const NAMED: [(Self, &str); 10] = [
        (Self::Auto, "auto"),
        (Self::Guided, "guided"),
        (Self::Batched, "batched"),
        (Self::Power, "power"),
        (Self::V1, "v1"),
        (Self::V2, "v2"),
        (Self::V3, "v3"),
        (Self::V4, "v4"),
        (Self::V5, "v5"),
        (Self::V6, "v6"),
    ];

    /// Whether this is one of the paper's six variants.
    pub(crate) fn is_reference(self) -> bool {
        !matches!(self, Self::Auto | Self::Guided | Self::Batched | Self::Power)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(Self::NAMED[*self as usize].1)
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        find_named("engine", text, &Self::NAMED)
    }
}
