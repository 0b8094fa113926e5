//! What the user should know, besides the answer.

use super::message::{Message, Setting, say};

/// One thing to tell the user. Code tells notes apart by their kind, and never by their words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// Whether it casts doubt on the answer.
    pub severity: Severity,
    /// What it is about.
    pub kind: NoteKind,
    /// What it says.
    pub message: Message,
    /// Whether the user heard it when an earlier command read its model.
    pub(crate) was_told: bool,
}

/// How much a note matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It says how an input was taken, and needs no action.
    Information,
    /// The answer may be wrong.
    Warning,
}

/// What a note is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoteKind {
    /// How a file was opened: its encoding, its sheet or its delimiter.
    File,
    /// Which column has which role.
    Columns,
    /// Which rows were kept, merged or left out.
    Rows,
    /// Which rows are one facility.
    Identifiers,
    /// Dates, and the length of a period.
    Time,
    /// Which states and events there are, and their order.
    States,
    /// The state in which a matrix starts.
    Start,
    /// How the cells of a matrix were laid out.
    Layout,
    /// A number that was changed as it was read.
    Numbers,
    /// Which model an answer rests on, and what that is.
    Model,
    /// How far the records support a fit.
    Fit,
    /// What a fitted model still lacks, and its user must add.
    Unfinished,
    /// The warnings of an earlier fit, which its model holds.
    Stored,
    /// A model's intervals, and the bound that rests on them.
    Intervals,
    /// A setting that changed nothing.
    Unused,
    /// Keys of a model that an answer does not use.
    LeftOut,
    /// A file that was asked for.
    Output,
    /// How an answer was computed.
    Method,
}

/// The notes so far, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(pub(super) Vec<Note>);

impl Note {
    pub(crate) fn information(kind: NoteKind, message: impl Into<Message>) -> Self {
        Self { severity: Severity::Information, kind, message: message.into(), was_told: false }
    }

    pub(crate) fn warning(kind: NoteKind, message: impl Into<Message>) -> Self {
        Self { severity: Severity::Warning, kind, message: message.into(), was_told: false }
    }

    /// Whether the answer may be wrong.
    pub fn is_warning(&self) -> bool {
        self.severity == Severity::Warning
    }
}

impl Extend<Note> for Notes {
    fn extend<I: IntoIterator<Item = Note>>(&mut self, notes: I) {
        self.0.extend(notes);
    }
}

impl Notes {
    /// Tells how something was taken.
    pub fn tell(&mut self, kind: NoteKind, message: impl Into<Message>) {
        self.0.push(Note::information(kind, message));
    }

    /// Tells of something that may make the answer wrong.
    pub fn warn(&mut self, kind: NoteKind, message: impl Into<Message>) {
        self.0.push(Note::warning(kind, message));
    }

    /// Adds other notes, but for any that it has already.
    pub fn add_those_untold(&mut self, others: Self) {
        for note in others.0 {
            if !self.0.iter().any(|told| told.message.text == note.message.text) {
                self.0.push(note);
            }
        }
    }

    pub fn first_warning(&self, kinds: &[NoteKind]) -> Option<&Message> {
        let found = self.0.iter().find(|note| note.is_warning() && kinds.contains(&note.kind));
        found.map(|note| &note.message)
    }

    /// The words of the warnings so far, each on one line, but for those that an edit will outdate, or
    /// that are of one answer alone.
    pub fn lasting_warnings(&self) -> Vec<String> {
        let lasts = |note: &Note| !matches!(note.kind, NoteKind::Unfinished | NoteKind::LeftOut);
        let warnings = self.0.iter().filter(|note| note.is_warning() && lasts(note));
        warnings.map(|note| note.message.text.replace(char::is_control, " ")).collect()
    }

    /// Tells that a setting changed nothing, so that the answer may not be the one that was asked for.
    pub fn warn_unused(&mut self, setting: Setting, reason: &str) {
        self.warn(NoteKind::Unused, say!(setting, " was not used, since ", reason));
    }
}
