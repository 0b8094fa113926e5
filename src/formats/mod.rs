//! Reading and writing files.

mod error;
mod options;
mod text;
mod toml_reader;
mod toml_writer;

use std::path::Path;

pub use error::InputError;
pub use options::ModelOptions;
pub use toml_writer::to_toml;

use crate::Model;

/// The largest model file, in bytes.
const MAX_MODEL_BYTES: u64 = 16 << 20;

/// What was read from a file, and what its reader wants the user to know.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// What was read.
    pub content: T,
    /// Each way in which the file was interpreted or adjusted, as a sentence.
    pub notes: Vec<String>,
}

/// Reads a model from the text of a TOML file.
pub fn parse_model(text: &str) -> Result<Model, InputError> {
    Ok(model_from_bytes("model.toml", text.as_bytes(), &ModelOptions::default())?.content)
}

/// Reads a model file.
pub fn read_model(path: &Path, options: &ModelOptions) -> Result<Loaded<Model>, InputError> {
    model_from_bytes(
        &path.display().to_string(),
        &text::read_bytes(path, MAX_MODEL_BYTES)?,
        options,
    )
}

/// Reads the text of a certificate, for [`check`](crate::check::check).
pub fn read_certificate(path: &Path) -> Result<Loaded<String>, InputError> {
    let (bytes, mut notes) =
        (text::read_bytes(path, crate::check::format::MAX_BYTES as u64)?, Vec::new());
    let content = text::decode(&path.display().to_string(), &bytes, None, &mut notes)?.into_owned();
    Ok(Loaded { content, notes })
}

/// Reads a model from the contents of a file, which errors call `name`.
pub fn model_from_bytes(
    name: &str,
    bytes: &[u8],
    options: &ModelOptions,
) -> Result<Loaded<Model>, InputError> {
    let mut notes = Vec::new();
    let text = text::decode(name, bytes, options.encoding.as_deref(), &mut notes)?;
    let content = toml_reader::read(name, &text, options, &mut notes)?;
    Ok(Loaded { content, notes })
}
