//! A value with the notes on it.

use serde::Serialize;

use super::message::Message;
use super::note::{Note, NoteKind, Notes};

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
    /// The notes themselves. The two lists above are their words.
    #[serde(skip)]
    typed: Vec<Note>,
}

impl Notes {
    pub fn on<T>(self, content: T) -> Loaded<T> {
        Loaded::new(content, self.0)
    }
}

impl<T> Loaded<T> {
    pub(crate) fn new(content: T, notes: impl IntoIterator<Item = Note>) -> Self {
        let mut loaded =
            Self { content, notes: Vec::new(), warnings: Vec::new(), typed: Vec::new() };
        loaded.add_all(notes);
        loaded
    }

    pub(crate) fn add(&mut self, note: Note) {
        self.notes.push(note.message.to_string());
        if note.is_warning() {
            self.warnings.push(note.message.to_string());
        }
        self.typed.push(note);
    }

    pub(crate) fn add_all(&mut self, notes: impl IntoIterator<Item = Note>) {
        notes.into_iter().for_each(|note| self.add(note));
    }

    pub(crate) fn typed_notes(&self) -> &[Note] {
        &self.typed
    }

    /// The same, less the notes of one kind.
    pub(crate) fn without(self, kind: NoteKind) -> Self {
        Self::new(self.content, self.typed.into_iter().filter(|note| note.kind != kind))
    }

    /// The same notes on something else, such as the answer to a question about the content.
    pub fn with<U>(&self, content: U) -> Loaded<U> {
        let Self { notes, warnings, typed, .. } = self;
        Loaded { content, notes: notes.clone(), warnings: warnings.clone(), typed: typed.clone() }
    }

    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Loaded<U> {
        let Self { content, notes, warnings, typed } = self;
        Loaded { content: change(content), notes, warnings, typed }
    }

    /// The same, with the notes on another file before its own.
    #[must_use]
    pub fn after<U>(self, earlier: &Loaded<U>) -> Self {
        let mut joined = earlier.with(self.content);
        joined.notes.extend(self.notes);
        joined.warnings.extend(self.warnings);
        joined.typed.extend(self.typed);
        joined
    }

    /// The same notes in a front end's own words, as
    /// [`InputError::naming`](crate::formats::InputError::naming) gives errors.
    #[must_use]
    pub fn naming(self, spell: impl Fn(&str) -> Option<String>) -> Self {
        self.rewording(|message| message.with_flags(&spell))
    }

    pub(crate) fn rewording(mut self, reword: impl Fn(&Message) -> Message) -> Self {
        for note in &mut self.typed {
            note.message = reword(&note.message);
        }
        // In place, so that a sentence which the caller has added stays.
        let warnings = self.typed.iter().filter(|note| note.is_warning());
        let listed = self.notes.iter_mut().zip(&self.typed);
        for (sentence, note) in listed.chain(self.warnings.iter_mut().zip(warnings)) {
            *sentence = note.message.to_string();
        }
        self
    }
}
