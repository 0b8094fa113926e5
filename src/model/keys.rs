//! Names as the keys of a model file.

use super::Place;

/// Where a chance or a penalty is in a model file, as in `transitions.V.D`.
pub(crate) fn dotted_key(place: &Place) -> String {
    match place {
        Place::Entry(from, to) => format!("transitions.{}.{}", key(from), key(to)),
        Place::Penalty(event) => format!("penalties.{}", key(event)),
        other => other.to_string(),
    }
}

pub(crate) fn key(name: &str) -> String {
    if name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte)) {
        name.to_owned()
    } else {
        string(name)
    }
}

/// Text in TOML's quotes.
pub(super) fn string(text: &str) -> String {
    let escaped = text.chars().map(|letter| match letter {
        '\\' | '"' => format!("\\{letter}"),
        _ if letter.is_control() => format!("\\u{:04X}", u32::from(letter)),
        _ => letter.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
