//! What a command gives back.

use std::io::{self, Write};

use super::model::KeptModel;
use crate::portfolio::Schedule;

/// How a command ended, as its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Answered = 0,
    Refuted = 1,
    BadInput = 2,
    Undecided = 3,
}

impl Status {
    pub(crate) fn of(is_refuted: bool, is_undecided: bool) -> Self {
        match (is_refuted, is_undecided) {
            (true, _) => Self::Refuted,
            (_, true) => Self::Undecided,
            _ => Self::Answered,
        }
    }

    pub(crate) fn undecided_if(is_undecided: bool) -> Self {
        Self::of(false, is_undecided)
    }
}

/// What a command found. Each way of putting it is made only when it is asked for.
pub trait Answer: Send + Sync {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()>;

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()>;

    fn status(&self) -> Status {
        Status::Answered
    }

    /// The text, cut to what fits a screen.
    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_text(out)
    }

    /// A sentence and a figure for a notebook, in HTML.
    fn figure(&self) -> Option<String> {
        None
    }

    /// The certificate, theorem or page that comes with it.
    fn document(&self) -> Option<String> {
        None
    }

    /// The model that was read, made or found.
    fn model(&self) -> Option<KeptModel> {
        None
    }

    fn schedule(&self) -> Option<&Schedule> {
        None
    }
}
