//! The one error type, and the helpers that keep its messages short and useful.

use std::fmt::Display;
use std::io;

use rug::Integer;

/// The result of everything here that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for callers that react by kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A parameter, an object or a file is not acceptable.
    Input,
    /// A rank lies outside its family.
    OutOfRange,
    /// The job would not fit in the memory allowed.
    Memory,
    /// Reading or writing failed.
    Io,
    /// The reader of the output has gone away.
    ClosedPipe,
    /// [`Context::cancel`](crate::Context::cancel) was called.
    Cancelled,
    /// A result failed a check and was withheld: a fault of this library or of the hardware.
    Internal,
}

/// An error whose message names the value at fault and the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn internal(what: impl Display) -> Self {
        let message =
            format!("{what}; the result is withheld. Please report this with the command");
        Self::new(ErrorKind::Internal, message)
    }

    /// Says where it happened, such as a file and a line.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::new(self.kind, format!("{place}: {}", self.message))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let closed = error.kind() == io::ErrorKind::BrokenPipe;
        Self::new(if closed { ErrorKind::ClosedPipe } else { ErrorKind::Io }, error.to_string())
    }
}

/// A user's text as a message quotes it: the middle of a long one is left out, and control
/// characters are escaped.
pub(crate) fn shorten(text: &str) -> String {
    const KEPT: usize = 24;
    let length = text.chars().count();
    let part = |skip: usize, take: usize| -> String {
        let escape =
            |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
        text.chars().skip(skip).take(take).map(escape).collect()
    };
    if length <= 3 * KEPT {
        return part(0, length);
    }
    format!("{}…{} ({length} characters)", part(0, KEPT), part(length - KEPT, KEPT))
}

/// A number as a message quotes it: a huge one by its ends and its length.
pub(crate) fn shorten_integer(number: &Integer) -> String {
    const KEPT: usize = 12;
    // Writing out millions of digits would delay a refusal that should be immediate.
    let bits = number.significant_bits();
    if bits > 1 << 21 {
        return format!("(a number of {bits} bits)");
    }
    let text = number.to_string();
    let digits = text.trim_start_matches('-').len();
    if digits <= 4 * KEPT {
        return text;
    }
    format!("{}…{} ({digits} digits)", &text[..KEPT], &text[text.len() - KEPT..])
}

/// The `what` that `known` calls `given`.
pub(crate) fn find_named<T: Copy>(what: &str, given: &str, known: &[(T, &str)]) -> Result<T> {
    let found = known.iter().find(|(_, name)| *name == given).map(|(value, _)| *value);
    let names = || known.iter().map(|(_, name)| *name).collect::<Vec<_>>();
    found.ok_or_else(|| unknown_name(what, given, &names()))
}

/// The error for a `what` called `given` where only `known` exist, with the likeliest intention.
pub(crate) fn unknown_name(what: &str, given: &str, known: &[&str]) -> Error {
    let typed: String = given.chars().take(64).collect::<String>().to_lowercase();
    // Jaro's measure cannot see one slip in a short name, such as two letters swapped.
    let one_slip = |name: &str| name.len() > 2 && strsim::osa_distance(&typed, name) == 1;
    let likeness =
        |name| strsim::jaro_winkler(&typed, name).max(if one_slip(name) { 0.8 } else { 0.0 });
    let nearest = known
        .iter()
        .map(|&name| (likeness(name), name))
        .filter(|(likeness, _)| *likeness > 0.75)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    let hint = nearest.map(|(_, name)| format!(" did you mean '{name}'?")).unwrap_or_default();
    let choices = known.join(", ");
    Error::input(format!("unknown {what} '{}':{hint} choose from {choices}", shorten(given)))
}
