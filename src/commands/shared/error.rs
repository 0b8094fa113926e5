//! Why a command has no answer.

use std::io;

use super::answer::Status;
use crate::diagnostics::{Message, Setting, say};
use crate::formats::InputError;
use crate::search::SearchError;
use crate::study::StudyError;

pub type Result<T = Status> = std::result::Result<T, Error>;

#[derive(Debug)]
pub enum Error {
    /// A file, or what stands for one, cannot be used.
    Input(InputError),
    /// The request cannot be carried out as it was made.
    BadRequest(Message),
    /// A certificate that was to be built on is false.
    Rejected(Message),
    /// Nothing can be given within the work limit.
    Undecided(Message),
    /// The answer could not be written out.
    Output(io::Error),
}

impl Error {
    pub(crate) fn bad_request(cause: impl Into<Message>, remedy: impl Into<Message>) -> Self {
        Self::BadRequest(with_help(cause, remedy))
    }

    /// That two settings were given which exclude each other.
    pub(crate) fn conflict(one: Setting, other: Setting) -> Self {
        Self::bad_request(say!(one, " cannot be used with ", other), "leave one out")
    }

    pub fn status(&self) -> Status {
        match self {
            Self::Input(_) | Self::BadRequest(_) | Self::Output(_) => Status::BadInput,
            Self::Rejected(_) => Status::Refuted,
            Self::Undecided(_) => Status::Undecided,
        }
    }

    /// The place, the cause and the remedy, for a front end to respell.
    pub fn message(&self) -> Message {
        match self {
            Self::Input(error) => error.message(),
            Self::BadRequest(message) | Self::Rejected(message) | Self::Undecided(message) => {
                message.clone()
            }
            Self::Output(error) => error.to_string().into(),
        }
    }
}

pub fn with_help(cause: impl Into<Message>, remedy: impl Into<Message>) -> Message {
    say!(cause, "\nhelp: ", remedy)
}

impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<SearchError> for Error {
    fn from(error: SearchError) -> Self {
        Self::BadRequest(error.to_string().into())
    }
}

impl From<StudyError> for Error {
    fn from(error: StudyError) -> Self {
        match error {
            StudyError::Invalid(message) => Self::BadRequest(message.into()),
            StudyError::Undecided(limit) => Self::Undecided(limit.to_string().into()),
        }
    }
}
