//! Where input comes from, and how a place in it is named.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use crate::error::{Error, Result};

/// Whether the first line is a header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Header {
    /// Only if it does not parse and starts with a letter; a note then says so.
    #[default]
    Auto,
    Yes,
    No,
}

#[derive(Clone)]
pub(super) enum Origin {
    Stdin,
    File(PathBuf),
    Arguments(Vec<String>),
    #[cfg(test)]
    Bytes(&'static str, Vec<u8>),
}

/// A file, standard input or command-line arguments, not yet opened.
#[derive(Clone)]
pub(crate) struct Source {
    pub(super) origin: Origin,
    pub(super) header: Header,
    pub(super) on_note: Arc<dyn Fn(&str) + Send + Sync>,
}

impl Source {
    /// The file at `path`; standard input for `None` or `-`.
    pub(crate) fn file_or_stdin(path: Option<impl Into<PathBuf>>) -> Self {
        let path = path.map(Into::into).filter(|path| path.as_os_str() != "-");
        Self::new(path.map_or(Origin::Stdin, Origin::File))
    }

    /// The file at `path`; standard input for `-`.
    pub(crate) fn file(path: impl Into<PathBuf>) -> Self {
        Self::file_or_stdin(Some(path))
    }

    /// One record in each argument. None is a header, a comment or a blank.
    pub(crate) fn arguments(arguments: Vec<String>) -> Self {
        Self::new(Origin::Arguments(arguments))
    }

    pub(super) fn new(origin: Origin) -> Self {
        Self { origin, header: Header::Auto, on_note: Arc::new(|_| ()) }
    }

    pub(crate) fn header(self, header: Header) -> Self {
        Self { header, ..self }
    }

    /// Has `listener` told of what the user should know but is no error, such as a skipped title.
    /// A note starts with its place and has no final newline.
    pub(crate) fn on_note(self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { on_note: Arc::new(listener), ..self }
    }
}

/// A place in the input, such as `ranks.txt, line 3` or `argument 2`.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    /// All but the number.
    pub(super) prefix: Arc<str>,
    pub(super) number: u64,
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}", self.prefix, self.number)
    }
}

/// A value with the place where it was read, for `error.at(&place)`.
#[derive(Clone, Debug)]
pub(crate) struct Placed<T> {
    pub(crate) value: T,
    pub(crate) place: Place,
}

/// Values handed over as their lines arrive. An error names its own place and ends the stream.
pub(crate) type Records<T> = Box<dyn Iterator<Item = Result<Placed<T>>> + Send>;

pub(super) fn pending<T>() -> Result<T> {
    Err(Error::input("not built yet"))
}
