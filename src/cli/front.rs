//! What a command needs of whoever runs it, and what it gives back.

use std::io::{self, Write};
use std::sync::Arc;

use super::{Result, Status};
use crate::diagnostics::Notes;
use crate::formats::{Loaded, parse_model, to_toml};
use crate::portfolio::Schedule;
use crate::table::Frame;
use crate::{BigRational, Model};

/// The terminal, or a program that calls the commands.
pub trait Front {
    /// Tells the user something that is not the answer.
    fn note(&self, message: &str);

    /// Tells of something that may make the answer wrong.
    fn warn(&self, message: &str);

    fn show(&self, answer: Box<dyn Answer>, form: Form) -> io::Result<()>;

    /// Takes the contents of a file that is named `-`.
    fn print(&self, contents: &[u8]) -> io::Result<()>;

    /// Hears how many threads were asked for, before any is needed.
    fn start_threads(&self, count: Option<u16>) -> io::Result<()>;

    /// What to read in place of the model's file, whose name then only serves in messages.
    fn given_model(&self) -> Option<&Given> {
        None
    }

    /// The same for the command's other input: a table, a certificate or a claim.
    fn given_input(&self) -> Option<&Given> {
        None
    }
}

/// An input that is already in memory.
pub enum Given {
    Text(String),
    Frame(Box<dyn Frame>),
    Model(Arc<Held>),
}

/// A model that was read earlier, with the notes on it.
pub struct Held(pub(super) Loaded<Model>);

/// How the terminal is to print an answer.
#[derive(Clone, Copy)]
pub struct Form {
    pub json: bool,
    /// Whether it goes to standard error, because a file has standard output to itself.
    pub aside: bool,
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
    fn model(&self) -> Option<Held> {
        None
    }

    fn schedule(&self) -> Option<&Schedule> {
        None
    }
}

impl dyn Front + '_ {
    pub(super) fn answer(&self, answer: impl Answer + 'static, form: Form) -> Result {
        let status = answer.status();
        self.show(Box::new(answer), form)?;
        Ok(status)
    }

    /// Tells those of the notes that are not warnings.
    pub(super) fn notes<T>(&self, loaded: &Loaded<T>) {
        let plain = loaded.typed_notes().iter().filter(|note| !note.is_warning());
        plain.for_each(|note| self.note(&note.message.text));
    }

    pub(super) fn warnings<T>(&self, loaded: &Loaded<T>) {
        loaded.warnings.iter().for_each(|warning| self.warn(warning));
    }
}

impl Form {
    pub(super) fn new(json: bool) -> Self {
        Self { json, aside: false }
    }

    /// The form for an answer that is printed while these files are written.
    pub(super) fn beside(
        json: bool,
        files: impl IntoIterator<Item = impl AsRef<std::path::Path>>,
    ) -> Self {
        Self { json, aside: files.into_iter().any(super::files::is_dash) }
    }
}

/// A model file, what its rows summed to as they were first written, its notes and its warnings.
pub type Stored = (String, Vec<String>, Vec<String>, Vec<String>);

impl Held {
    pub(super) fn of(model: &Model) -> Self {
        Self(Notes::default().on(model.clone()))
    }

    pub fn loaded(&self) -> &Loaded<Model> {
        &self.0
    }

    /// All of it as text, to send to another process.
    pub fn store(&self) -> Stored {
        let Loaded { content: model, notes, warnings, .. } = &self.0;
        let sums = model.written_sums().iter().map(BigRational::to_string).collect();
        (to_toml(model), sums, notes.clone(), warnings.clone())
    }

    pub fn restore((file, sums, notes, warnings): Stored) -> Option<Self> {
        let sums = sums.iter().map(|sum| sum.parse().ok()).collect::<Option<_>>()?;
        let mut loaded = Notes::default().on(parse_model(&file).ok()?.written_with_sums(sums));
        (loaded.notes, loaded.warnings) = (notes, warnings);
        Some(Self(loaded))
    }
}
