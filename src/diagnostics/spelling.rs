//! Whether two spellings are of one name.

use std::borrow::Cow;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

/// A name without what no reader could see: which kind its spaces are, and how its accents are stored.
#[inline(always)]
pub(crate) fn as_seen(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return name.into();
    }
    let is_odd_space = |letter: char| letter.is_whitespace() && !letter.is_ascii();
    name.nfc().map(|letter| if is_odd_space(letter) { ' ' } else { letter }).collect()
}

/// The position of `name`; or else of the only name that differs from it just in case or spacing;
/// or else of the only one that a program could have turned into it, or it into.
pub(crate) fn find_name<T: AsRef<str>>(names: &[T], name: &str) -> Option<usize> {
    let only = |is_same: fn(&str, &str) -> bool| {
        names.iter().positions(|known| is_same(known.as_ref(), name)).exactly_one().ok()
    };
    (names.iter().position(|known| known.as_ref() == name))
        .or_else(|| only(is_same_name))
        .or_else(|| only(is_respelling))
}

/// Whether two names differ in nothing but case and spacing.
pub(crate) fn is_same_name(one: &str, other: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        text.chars().filter(|letter| !letter.is_whitespace()).flat_map(char::to_lowercase)
    }
    one == other || letters(&as_seen(one)).eq(letters(&as_seen(other)))
}

fn is_respelling(one: &str, other: &str) -> bool {
    whole_number(one).is_some_and(|digits| whole_number(other) == Some(digits))
        || is_r_name_for(one, other)
        || is_r_name_for(other, one)
}

/// Whether R would head a data frame's column so: `State.1` for `State 1`, and `X9` for `9`.
pub(crate) fn is_r_name_for(heading: &str, name: &str) -> bool {
    let prefix =
        (!name.starts_with(|first: char| first.is_alphabetic() || first == '.')).then_some('X');
    let dotted = name.chars().map(|c| if c.is_alphanumeric() || c == '_' { c } else { '.' });
    !name.is_empty() && heading.chars().eq(prefix.into_iter().chain(dotted))
}

/// A whole number's digits without the zeros that lead them: `12` for `0012` and for `12.0`.
#[inline(always)]
pub(crate) fn whole_number(name: &str) -> Option<&str> {
    let digits = without_zero_decimals(name);
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| digits.trim_start_matches('0'))
}

/// A name without the `.0` that it gains in a column of floats.
#[inline(always)]
pub(crate) fn without_zero_decimals(name: &str) -> &str {
    let (digits, rest) = name.split_at(name.bytes().take_while(u8::is_ascii_digit).count());
    match rest.as_bytes() {
        [b'.' | b',', b'0'] | [b'.' | b',', b'0', b'0'] if !digits.is_empty() => digits,
        _ => name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_as_programs_respell_it_and_no_further() {
        let names = ["1", "State.2", "AA-", "X0.49", "1.5", "very good", "usé"];
        let found =
            [("1.0", 0), ("01", 0), ("X1", 0), ("State 2", 1), ("0-49", 3), ("Very Good", 5)];
        for (name, at) in found {
            assert_eq!(find_name(&names, name), Some(at), "{name}");
        }
        assert_eq!(find_name(&names, "use\u{301}"), Some(6));
        for name in ["10", "1.05", "AA+", "AA", "State2", ""] {
            assert_eq!(find_name(&names, name), None, "{name}");
        }
    }
}
