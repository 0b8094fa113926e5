//! What a command needs of whoever runs it.

use std::io;

use super::answer::Answer;
use super::error::Result;
use crate::diagnostics::{Loaded, Note, Severity};

/// The terminal, or a program that calls the commands.
pub trait Front {
    /// Tells the user something that is not the answer.
    fn tell(&self, note: &Note);

    fn show(&self, answer: Box<dyn Answer>) -> io::Result<()>;

    /// Takes the contents of a file that is named `-`.
    fn print(&self, contents: &[u8]) -> io::Result<()>;
}

impl dyn Front + '_ {
    pub(crate) fn answer(&self, answer: impl Answer + 'static) -> Result {
        let status = answer.status();
        self.show(Box::new(answer))?;
        Ok(status)
    }

    /// Tells the notes that need no action.
    pub(crate) fn inform<T>(&self, loaded: &Loaded<T>) {
        self.tell_those(Severity::Information, loaded);
    }

    pub(crate) fn warn<T>(&self, loaded: &Loaded<T>) {
        self.tell_those(Severity::Warning, loaded);
    }

    /// Tells all the notes, with the warnings last, where they are seen.
    pub(crate) fn tell_all<T>(&self, loaded: &Loaded<T>) {
        self.inform(loaded);
        self.warn(loaded);
    }

    fn tell_those<T>(&self, severity: Severity, loaded: &Loaded<T>) {
        let new = loaded.typed_notes().iter().filter(|note| !note.was_told);
        new.filter(|note| note.severity == severity).for_each(|note| self.tell(note));
    }
}
