//! Reading a model for a front end to keep, as Python's `Model` does.

use super::options::ModelInput;
use super::{Error, Front, KeptModel, NoteKind, Result};
use crate::Model;
use crate::formats::{Loaded, ModelOptions, model_from_bytes, to_toml};

pub struct Request {
    pub model: ModelInput,
    /// Whether the front end wrote the model's text from the user's values. An error then names
    /// the number at fault, and no place in a text that the user never saw.
    pub is_generated: bool,
    /// For a matrix, sections of a model file that say what no matrix can.
    pub sections: Option<String>,
    /// Whether those give the start, so that the matrix's first row does not.
    pub has_own_start: bool,
}

impl Request {
    pub fn read(&self, front: &dyn Front) -> Result<KeptModel> {
        let ModelInput { source, changes } = &self.model;
        let mut loaded = source.read_model(&changes.options()).map_err(|error| match error {
            Error::Input(error) if self.is_generated => error.without_place().into(),
            error => error,
        })?;
        if self.has_own_start {
            loaded = loaded.without(NoteKind::Start);
        }
        front.tell_all(&loaded);
        if let Some(sections) = &self.sections {
            let extended = extend(&loaded.content, sections)?;
            front.tell_all(&extended);
            loaded.content = extended.content;
        }
        Ok(KeptModel::new(loaded))
    }
}

fn extend(matrix: &Model, sections: &str) -> Result<Loaded<Model>> {
    let text = format!("{sections}{}", to_toml(matrix));
    let extended = model_from_bytes("the model", text.as_bytes(), &ModelOptions::default())
        .map_err(|error| error.without_place())?;
    Ok(extended.map(|model| model.written_with_sums(matrix.written_sums())))
}
