//! What a reader wants the user to know.

use serde::Serialize;

use crate::problem::Message;

/// What was read from a file, or worked out from it, and what its reader wants the user to know.
///
/// It serialises as its content does, with two more fields: `notes` and `warnings`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// What was read.
    #[serde(flatten)]
    pub content: T,
    /// Each way in which the file was interpreted or adjusted, as a sentence.
    pub notes: Vec<String>,
    /// Those of the notes that may mean that the file was not read as its author meant.
    pub warnings: Vec<String>,
    /// The notes again, knowing where they name a setting.
    #[serde(skip)]
    messages: Vec<Message>,
}

/// The notes so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    all: Vec<Message>,
    warnings: Vec<String>,
}

impl<T> Loaded<T> {
    /// The same notes on something else, such as the answer to a question about the content.
    pub fn with<U>(&self, content: U) -> Loaded<U> {
        let Self { notes, warnings, messages, .. } = self;
        Loaded {
            content,
            notes: notes.clone(),
            warnings: warnings.clone(),
            messages: messages.clone(),
        }
    }

    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Loaded<U> {
        let Self { content, notes, warnings, messages } = self;
        Loaded { content: change(content), notes, warnings, messages }
    }

    /// The same, with the notes on another file before its own.
    #[must_use]
    pub fn after<U>(self, earlier: &Loaded<U>) -> Self {
        let mut joined = earlier.with(self.content);
        joined.notes.extend(self.notes);
        joined.warnings.extend(self.warnings);
        joined.messages.extend(self.messages);
        joined
    }

    /// The same notes in a front end's own words, as
    /// [`InputError::naming`](super::InputError::naming) gives errors.
    #[must_use]
    pub fn naming(mut self, spell: impl Fn(&str) -> Option<String>) -> Self {
        for message in &mut self.messages {
            let renamed = message.renamed(&spell);
            let texts = self.notes.iter_mut().chain(&mut self.warnings);
            texts
                .filter(|text| **text == message.text)
                .for_each(|text| text.clone_from(&renamed.text));
            *message = renamed;
        }
        self
    }
}

impl Notes {
    pub fn tell(&mut self, message: impl Into<Message>) {
        self.all.push(message.into());
    }

    /// Tells of something that may make the answer wrong.
    pub fn warn(&mut self, message: impl Into<Message>) {
        let message = message.into();
        self.warnings.push(message.text.clone());
        self.all.push(message);
    }

    pub fn on<T>(self, content: T) -> Loaded<T> {
        let notes = self.all.iter().map(|note| note.text.clone()).collect();
        Loaded { content, notes, warnings: self.warnings, messages: self.all }
    }
}
