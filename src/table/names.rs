//! Names and headings, however a program or a person has respelled them.

pub(crate) use crate::diagnostics::spelling::{
    as_seen, find_name, is_r_name_for, is_same_name, whole_number, without_zero_decimals,
};

/// A heading with nothing left of its case, spacing or punctuation.
pub(crate) fn folded(heading: &str) -> String {
    heading.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The words of a heading, in lower case. A capital after a small letter begins one.
pub(crate) fn words(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for letter in heading.chars() {
        spaced.extend((last.is_lowercase() && letter.is_uppercase()).then_some(' '));
        spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
        last = letter;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// Whether a cell is what a program writes where it has no value, or a spreadsheet's error.
#[inline(always)]
pub(crate) fn is_missing(cell: &str) -> bool {
    match cell.as_bytes() {
        b"NA" | b"N/A" | b"n/a" | b"<NA>" | b"NaN" | b"nan" | b"NaT" | b"NULL" | b"null"
        | b"None" => true,
        // Errors have other names in other languages, and most end as `#REF!` does.
        [b'#', b'N', b'/', b'A' | b'D' | b'B', ..]
        | b"#NV"
        | b"#NA"
        | [b'#', .., b'!' | b'?' | b'#'] => true,
        // LibreOffice's, such as `Err:502`.
        [b'E', b'r', b'r', b':', code @ ..] => code.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}
