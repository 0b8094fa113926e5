//! Facilities' identifiers, and what spreadsheets and data frames do to them.

use std::borrow::Cow;
use std::hash::BuildHasher;

use unicode_normalization::UnicodeNormalization;

use crate::diagnostics::ErrorKind::{Ambiguous, BadValue};
use crate::diagnostics::{NoteKind, Notes, Problem, listed, quoted};
use crate::scalar::{parse_number, ungrouped};
use crate::table::{as_seen, is_missing, whole_number};

/// A float holds no more digits than this.
const FLOAT_DIGITS: usize = 16;

/// What is the same in all the spellings of an identifier that is a number.
#[inline(always)]
pub(crate) fn identity(facility: &str) -> Cow<'_, str> {
    match (facility.as_bytes(), whole_number(facility)) {
        (_, Some(digits)) => digits.into(),
        // Only these can begin a formatted number.
        ([b'0'..=b'9' | b'\'' | b'=', ..], None) => {
            let facility = as_seen(facility);
            formatted_number(&facility).map_or(facility, Cow::from)
        }
        _ => as_seen(facility),
    }
}

/// What is the same in identifiers that differ only in case, spacing or leading zeros.
pub(crate) fn likeness(facility: &str) -> Vec<u8> {
    let mut likeness = Vec::with_capacity(facility.len());
    spell_likeness(facility, |byte| likeness.push(byte));
    likeness
}

/// A hash of the likeness. It needs no copy of that, which would take most of the time.
#[inline(always)]
pub(crate) fn likeness_hash(facility: &str) -> u64 {
    let mut sum = 0u64;
    // In an odd base, no digit is ever shifted out of the sum.
    spell_likeness(facility, |byte| sum = sum.wrapping_mul(257).wrapping_add(byte.into()));
    foldhash::fast::FixedState::default().hash_one(sum)
}

#[inline(always)]
fn spell_likeness(facility: &str, mut write: impl FnMut(u8)) {
    let identity =
        if facility.is_ascii() { identity(facility) } else { in_plain_lowercase(facility).into() };
    let mut is_in_number = false;
    for byte in identity.bytes() {
        // Zeros after a point are not leading ones.
        if byte.is_ascii_digit() || byte == b'.' {
            is_in_number |= byte != b'0';
            if is_in_number {
                write(byte);
            }
        } else {
            is_in_number = false;
            if !byte.is_ascii_whitespace() {
                write(byte.to_ascii_lowercase());
            }
        }
    }
}

/// With the usual letters and digits in place of wide ones, ligatures and the like.
#[cold]
fn in_plain_lowercase(facility: &str) -> String {
    identity(&facility.nfkc().collect::<String>()).to_lowercase()
}

/// Warns that two identifiers which are alike were taken for two facilities.
pub(crate) fn warn_of_lookalikes(spellings: [&str; 2], notes: &mut Notes) {
    let both = listed(spellings);
    let doubt = format!("took {both} for two facilities; if they are one, spell them alike");
    notes.warn(NoteKind::Identifiers, doubt);
}

/// What two rows share if they are about one facility.
pub(crate) fn facility_key(facility: &str, is_fei: bool) -> Cow<'_, str> {
    if is_fei { identity(facility) } else { as_seen(facility) }
}

/// The digits of `'0012`, `="0012"`, `3,002,808,123` or `3.002808123e+09`.
fn formatted_number(facility: &str) -> Option<String> {
    let bare = facility.trim_matches(['\'', '=', '"']);
    let digits = if bare.contains("e+") || bare.contains("E+") {
        parse_number(&bare.replace(',', ".")).ok().filter(|number| number.is_integer())?.to_string()
    } else {
        ungrouped(bare, [',', '.', ' '])
    };
    whole_number(&digits).map(str::to_owned)
}

#[inline(always)]
pub(crate) fn require_facility(facility: &str) -> Result<(), Box<Problem>> {
    if facility.is_empty() {
        Err(BadValue.because("the facility is blank", "name it"))
    } else {
        Ok(())
    }
}

/// Refuses a table's cell if it identifies nothing, or could stand for several facilities.
#[inline(always)]
pub(super) fn require_intact(facility: &str) -> Result<(), Box<Problem>> {
    require_facility(facility)?;
    if is_missing(facility) || matches!(facility, "." | "-" | "--" | "?" | "–" | "—") {
        let cause =
            format!("the facility is {}, which stands for a missing value", quoted(facility));
        return Err(BadValue.because(cause, "name it"));
    }
    // The first two bytes clear nearly every identifier.
    if let [b'0'..=b'9', b'.' | b',' | b'e' | b'E', ..] = facility.as_bytes()
        && has_lost_digits(facility)
    {
        return Err(Ambiguous.because(
            format!(
                "the facility {} has lost digits, so it may stand for several",
                quoted(facility)
            ),
            "go back to the original file, and save that column as text",
        ));
    }
    Ok(())
}

/// That a frame's identifiers are floats which are too large to be exact.
pub(super) fn rounded_identifiers(heading: &str) -> Box<Problem> {
    Ambiguous.because(
        format!("the identifiers in {heading} are floats, and have lost digits, so one may stand for several"),
        "go back to the original file, and read that column as text",
    )
}

/// Whether it is a number such as `3.00281E+09`, with fewer digits than its size needs.
fn has_lost_digits(facility: &str) -> bool {
    let Some((mantissa, exponent)) = facility.split_once(['e', 'E']) else { return false };
    let digits = mantissa.replacen(['.', ','], "", 1);
    // With neither a point nor a sign, `3E10` is more likely a code.
    let is_number = digits.bytes().all(|byte| byte.is_ascii_digit())
        && (digits != mantissa || exponent.starts_with('+'));
    is_number && exponent.parse().is_ok_and(|size: usize| size >= digits.len().min(FLOAT_DIGITS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_number_that_is_short_of_digits_has_lost_them() {
        for lost in ["3.00281E+09", "3,00281E+09", "3e+09", "3.00281e9", "1.2345678901234568E+16"] {
            assert_eq!(require_intact(lost).unwrap_err().kind, Ambiguous, "{lost}");
        }
        for intact in ["3.002808123E+09", "3E10", "1.5", "2.East", "#12", "Nan"] {
            assert_eq!(require_intact(intact), Ok(()), "{intact}");
        }
    }
}
