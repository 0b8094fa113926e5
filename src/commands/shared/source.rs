//! An input: a file, or what a front end already holds in memory.

use std::ffi::OsString;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files;
use super::model::KeptModel;
use crate::claim::Claim;
use crate::formats::{
    InputError, Loaded, ModelOptions, TableOptions, certificate_from_bytes, model_from_bytes,
    model_from_frame, read_certificate, read_model,
};
use crate::table::Frame;
use crate::{Model, paper};

use super::error::{Error, Result};
use crate::diagnostics::{Note, NoteKind};

#[derive(Clone)]
pub struct Source {
    /// Its path. If it is in memory, this is only what messages call it.
    name: PathBuf,
    contents: Contents,
}

#[derive(Clone)]
pub enum Contents {
    /// They are in the file, on standard input, or built in.
    AsNamed,
    Text(String),
    Frame(Arc<dyn Frame>),
    Model(Arc<KeptModel>),
}

impl Source {
    pub fn new(name: impl Into<PathBuf>, contents: Contents) -> Self {
        Self { name: name.into(), contents }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.name
    }

    pub(crate) fn contents(&self) -> &Contents {
        &self.contents
    }

    pub(crate) fn is_standard_input(&self) -> bool {
        matches!(self.contents, Contents::AsNamed) && files::is_dash(&self.name)
    }

    /// The `p1` of `paper:p1`, if it is written so.
    pub(crate) fn built_in(&self) -> Option<&str> {
        self.name.to_str()?.strip_prefix("paper:")
    }

    pub(crate) fn read_model(&self, options: &ModelOptions) -> Result<Loaded<Model>> {
        let name = self.to_string();
        Ok(match (&self.contents, self.built_in()) {
            (Contents::Text(text), _) => model_from_bytes(&name, text.as_bytes(), options)?,
            (Contents::Frame(frame), _) => model_from_frame(&name, frame.as_ref(), options)?,
            (Contents::Model(kept), _) => options.change(&name, kept.loaded())?,
            (Contents::AsNamed, Some(built_in)) => self.read_built_in(built_in, options)?,
            (Contents::AsNamed, None) => read_model(&self.name, options)?,
        })
    }

    fn read_built_in(&self, name: &str, options: &ModelOptions) -> Result<Loaded<Model>> {
        let Some(text) = paper::source(name) else {
            let known = paper::MODELS.join(", paper:");
            let cause = format!("there is no built-in model {self}");
            return Err(Error::bad_request(cause, format!("use one of paper:{known}")));
        };
        // The encoding that was given is for the user's own files.
        let table = TableOptions { encoding: None, ..options.table.clone() };
        let options = ModelOptions { table, ..options.clone() };
        let mut loaded = model_from_bytes(&self.to_string(), text.as_bytes(), &options)?;
        let caveat = "is an illustration from the paper, not an estimate for any real site";
        loaded.add(Note::information(NoteKind::Model, format!("{self} {caveat}")));
        Ok(loaded)
    }

    pub(crate) fn read_certificate(&self) -> Result<Loaded<String>> {
        self.read_text(read_certificate, certificate_from_bytes)
    }

    pub(crate) fn read_claim(&self) -> Result<Loaded<Claim>> {
        self.read_text(Claim::read, Claim::from_bytes)
    }

    fn read_text<T>(
        &self,
        from_file: fn(&Path) -> std::result::Result<T, InputError>,
        from_bytes: fn(&str, &[u8]) -> std::result::Result<T, InputError>,
    ) -> Result<T> {
        Ok(match &self.contents {
            Contents::Text(text) => from_bytes(&self.to_string(), text.as_bytes())?,
            _ => from_file(&self.name)?,
        })
    }
}

/// This is how clap makes one of an argument.
impl From<OsString> for Source {
    fn from(name: OsString) -> Self {
        Self::new(name, Contents::AsNamed)
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.display().fmt(f)
    }
}
