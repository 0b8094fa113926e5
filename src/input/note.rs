//! What a reader wants the user to know.

use crate::problem::Message;

/// What was read from a file, and what its reader wants the user to know.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// What was read.
    pub content: T,
    /// Each way in which the file was interpreted or adjusted, as a sentence.
    pub notes: Vec<String>,
}

/// The notes so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(Vec<Message>);

impl Notes {
    pub fn tell(&mut self, message: impl Into<Message>) {
        self.0.push(message.into());
    }

    pub fn on<T>(self, content: T) -> Loaded<T> {
        Loaded { content, notes: self.0.into_iter().map(|note| note.text).collect() }
    }
}
