//! From the text of a formula to a [`Formula`](super::formula::Formula): tokens, then syntax, then meaning.

mod error;
mod resolve;
mod syntax;
mod tokens;
mod variables;

pub(super) use self::resolve::read;
