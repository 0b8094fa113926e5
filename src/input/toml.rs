//! TOML whose every part remembers where it stood.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::InputError;
use crate::diagnostics::ErrorKind::Malformed;

/// A key, where it stands, and its value.
pub(crate) struct Entry<'a> {
    pub key: &'a str,
    pub offset: usize,
    pub value: &'a Spanned<DeValue<'a>>,
}

/// `remedy` is what to say if the text is not TOML.
pub(crate) fn document<'a>(text: &'a str, remedy: &str) -> Result<DeTable<'a>, InputError> {
    DeTable::parse(text).map(Spanned::into_inner).map_err(|error| {
        let cause = format!("is not valid TOML: {}", error.message());
        let unplaced = InputError::from(Malformed.because(cause, remedy));
        match error.span() {
            Some(span) => unplaced.at(text, span.start),
            None => unplaced,
        }
    })
}

/// In the order in which they were written.
pub(crate) fn entries<'a>(table: &'a DeTable<'a>) -> Vec<Entry<'a>> {
    let mut entries: Vec<_> = table
        .iter()
        .map(|(key, value)| Entry { key: key.get_ref(), offset: key.span().start, value })
        .collect();
    entries.sort_by_key(|entry| entry.offset);
    entries
}
