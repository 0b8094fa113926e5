//! What is wrong with some input, in words that each front end can make its own.

use super::message::Message;
use super::phrases::{did_you_mean, quoted};

/// The kinds of bad input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be opened or read.
    Unreadable,
    /// It is not text in the encoding that was named or found.
    Encoding,
    /// It does not have the form of a model or a table, or a part is missing.
    Malformed,
    /// There is nothing in it to work on.
    Empty,
    /// It could mean two things.
    Ambiguous,
    /// A name is not that of any state, event, key, column or sheet.
    UnknownName,
    /// A number, a date or a name is not a valid one.
    BadValue,
    /// Chances do not sum to 1.
    BadSum,
    /// It is past a stated limit.
    TooLarge,
    /// A workbook's cell is a formula whose result was never stored.
    Uncomputed,
}

/// A cause and its remedy, not yet tied to a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub kind: ErrorKind,
    pub cause: Message,
    pub remedy: Message,
}

impl ErrorKind {
    #[cold]
    pub(crate) fn because(
        self,
        cause: impl Into<Message>,
        remedy: impl Into<Message>,
    ) -> Box<Problem> {
        Box::new(Problem { kind: self, cause: cause.into(), remedy: remedy.into() })
    }
}

/// That `name` is not `what` it should be, such as "a state".
pub(crate) fn unknown<T: AsRef<str>>(
    name: &str,
    what: &str,
    known: impl IntoIterator<Item = T>,
) -> Box<Problem> {
    let cause = format!("{} is not {what}", quoted(name));
    ErrorKind::UnknownName.because(cause, did_you_mean(name, known))
}
