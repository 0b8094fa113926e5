//! What every reader shares: a file's text, errors that point into it, and notes on how it was read.

mod error;
mod note;
pub(crate) mod text;
pub(crate) mod toml;

pub use error::InputError;
pub(crate) use error::RowPlace;
pub use note::Loaded;
pub(crate) use note::Notes;
