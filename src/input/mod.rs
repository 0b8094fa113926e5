//! What every reader shares: a file's text, and errors that point into it.

mod error;
pub(crate) mod text;
pub(crate) mod toml;

pub use error::InputError;
pub(crate) use error::RowPlace;
