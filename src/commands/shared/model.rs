//! A model that a front end keeps from one command to the next.

use crate::diagnostics::{Loaded, Note, NoteKind};
use crate::formats::{parse_model, to_toml};
use crate::{BigRational, Model};

/// A model with the notes on how it was read. Later answers list those, but do not tell them again.
pub struct KeptModel(Loaded<Model>);

/// A model file, what its rows summed to as they were first written, its notes, and those of them
/// that are warnings. Python's pickles hold this.
pub type StoredModel = (String, Vec<String>, Vec<String>, Vec<String>);

impl KeptModel {
    pub(crate) fn new(loaded: Loaded<Model>) -> Self {
        // The model itself holds these, and every answer tells them anew.
        let loaded = loaded.without(NoteKind::Stored);
        let told = loaded.typed_notes().iter().map(|note| Note { was_told: true, ..note.clone() });
        let told: Vec<_> = told.collect();
        Self(Loaded::new(loaded.content, told))
    }

    /// A model that was made or found, and so has no notes.
    pub(crate) fn of(model: &Model) -> Self {
        Self(Loaded::new(model.clone(), []))
    }

    pub fn loaded(&self) -> &Loaded<Model> {
        &self.0
    }

    /// A group's whole model, with the same notes.
    pub fn group(&self, name: &str) -> Option<Self> {
        Some(Self(self.0.with(self.0.content.group(name)?)))
    }

    /// The text of its file, less any warnings.
    pub fn numbers(&self) -> String {
        to_toml(&self.0.content.clone().with_warnings(Vec::new()))
    }

    /// All of it as text, to send to another process.
    pub fn store(&self) -> StoredModel {
        let Loaded { content: model, notes, warnings, .. } = &self.0;
        let own_sums = model.written_sums();
        let sums = own_sums.iter().chain(model.written_sums_of_groups());
        let sums = sums.map(BigRational::to_string).collect();
        (to_toml(model), sums, notes.clone(), warnings.clone())
    }

    pub fn restore((file, sums, notes, warnings): StoredModel) -> Option<Self> {
        let mut sums = sums.iter().map(|sum| sum.parse().ok()).collect::<Option<Vec<_>>>()?;
        let model = parse_model(&file).ok()?;
        let of_groups = sums.split_off(model.states().len().min(sums.len()));
        let model = model.written_with_sums(sums).groups_written_with_sums(of_groups);
        let mut warnings = warnings.iter().peekable();
        let notes = notes.iter().map(|note| match warnings.next_if_eq(&note) {
            Some(_) => Note::warning(NoteKind::Model, note),
            None => Note::information(NoteKind::Model, note),
        });
        Some(Self::new(Loaded::new(model, notes)))
    }
}
