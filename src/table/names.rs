//! Names and headings, whatever their case and spacing.

use itertools::Itertools;

/// A heading with nothing left of its case, spacing or punctuation.
pub(crate) fn folded(heading: &str) -> String {
    heading.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The position of `name`, or else of the only name that differs from it just in case or spacing.
pub(crate) fn find_name<T: AsRef<str>>(names: &[T], name: &str) -> Option<usize> {
    names.iter().position(|known| known.as_ref() == name).or_else(|| {
        names.iter().positions(|known| is_same_name(known.as_ref(), name)).exactly_one().ok()
    })
}

pub(crate) fn is_same_name(one: &str, other: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        text.chars().filter(|letter| !letter.is_whitespace()).flat_map(char::to_lowercase)
    }
    one == other || letters(one).eq(letters(other))
}
