//! Numbers as tables have them: with a decimal point or a decimal comma, and thousands apart.

use num_rational::BigRational;

use super::compact::Compact;
use super::parse::{NumberError, parse_number};
use super::short::{ShortCells, short_decimal};
use crate::diagnostics::ErrorKind::{Ambiguous, BadValue};
use crate::diagnostics::{Problem, say, setting};

/// What may stand between thousands, and never marks decimals: three kinds of space, and a Swiss apostrophe.
const SPACERS: [char; 4] = [' ', '\u{a0}', '\u{202f}', '\''];

/// What separates a number's units from its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// Reads one table's numbers. Most show by their form which mark is the decimal one. For those like
/// `1,234` that do not, the others in the table decide, or the user.
#[derive(Clone)]
pub(crate) struct NumberReader {
    /// The mark that this table is known to use.
    mark: Option<u8>,
    /// Whether the user said so. The other mark may then separate thousands.
    declared: bool,
}

impl NumberReader {
    pub fn new<'a>(
        sample: impl Iterator<Item = &'a str>,
        delimiter: u8,
        declared: Option<DecimalMark>,
    ) -> Self {
        let mut shows_point = false;
        let mut shows_comma = false;
        for cell in sample {
            shows_point |= shows_mark(cell, '.');
            shows_comma |= shows_mark(cell, ',');
        }
        let mark = match (declared, shows_point, shows_comma) {
            (Some(DecimalMark::Point), ..) | (None, true, false) => Some(b'.'),
            (Some(DecimalMark::Comma), ..) | (None, false, true) => Some(b','),
            // Semicolons are the sign of a country that writes thousands with points.
            (None, ..) => (delimiter != b';').then_some(b'.'),
        };
        Self { mark, declared: declared.is_some() }
    }

    /// The floats and places of [short cells](super::short). Any that is not plainly a decimal has
    /// [`MANY_PLACES`](super::MANY_PLACES), and must be read alone.
    pub fn short_column(&self, words: &[u64]) -> (Vec<f64>, Vec<u8>) {
        // With no mark known, only whole numbers are plain: text never has this byte.
        pulp::Arch::new().dispatch(ShortCells(words, self.mark.unwrap_or(u8::MAX)))
    }

    /// A short cell, if it is just digits.
    #[inline(always)]
    pub fn short_count(&self, word: u64) -> Option<usize> {
        let (digits, places) = short_decimal(word, u8::MAX);
        (places == 0).then_some(digits as usize)
    }

    /// Whether the cell is a number by some convention.
    pub fn could_read(&self, cell: &str) -> bool {
        let is_form = |text: &String| {
            text.parse().is_ok_and(f64::is_finite)
                || parse_number(text) != Err(NumberError::Malformed)
        };
        cell.contains(|letter: char| letter.is_ascii_digit())
            && self.with_point(cell).map_or(true, |text| is_form(&text))
    }

    /// [`Self::exact`], without big integers where a float will do.
    pub fn compact(&self, cell: &str) -> Result<Compact, Box<Problem>> {
        match Compact::read(&self.with_point(cell)?) {
            Some(number) => Ok(number),
            None => self.exact(cell).map(|number| Compact::of(&number)),
        }
    }

    /// The number, or a problem whose cause follows the cell: "is not a number".
    pub fn exact(&self, cell: &str) -> Result<BigRational, Box<Problem>> {
        parse_number(&self.with_point(cell)?)
            .map_err(|error| BadValue.because(error.to_string(), error.remedy()))
    }

    /// The number with a decimal point, and nothing between its thousands.
    fn with_point(&self, cell: &str) -> Result<String, Box<Problem>> {
        let (digits, suffix) =
            cell.split_at(cell.trim_end_matches(['%', ' ', '\u{a0}', '\u{202f}']).len());
        let Some(last) = digits.rfind(['.', ',']) else {
            return Ok(ungrouped(digits, SPACERS) + suffix);
        };
        let mark = digits.as_bytes()[last];
        let units = &digits[..last];
        if self.mark != Some(mark) && is_grouped(digits, mark.into()) {
            if self.declared || units.contains(char::from(mark)) {
                return Ok(digits.replace(char::from(mark), "") + suffix);
            }
            return Err(Ambiguous.because(
                "could have decimals or thousands",
                say!(
                    "pass ",
                    setting("decimal").set_to("point"),
                    " or ",
                    setting("decimal").set_to("comma"),
                    ", to say which marks decimals"
                ),
            ));
        }
        let other_mark = if mark == b'.' { ',' } else { '.' };
        let units = ungrouped(units, std::iter::once(other_mark).chain(SPACERS));
        Ok(format!("{units}.{}", &cell[last + 1..]))
    }
}

/// Whether the cell is a number in which `mark` can only be the decimal one.
fn shows_mark(cell: &str, mark: char) -> bool {
    let cell = cell.trim_end_matches(['%', ' ']);
    cell.contains(mark)
        && !is_grouped(cell, mark)
        && cell.replacen(mark, ".", 1).parse::<f64>().is_ok()
}

/// The text without whichever of the `spacers` stands between its thousands, if any does.
pub(crate) fn ungrouped(text: &str, spacers: impl IntoIterator<Item = char>) -> String {
    let spacer = spacers.into_iter().find(|&spacer| is_grouped(text, spacer));
    spacer.map_or_else(|| text.to_owned(), |spacer| text.replace(spacer, ""))
}

/// Whether the text could be a whole number with `spacer` between its thousands.
fn is_grouped(text: &str, spacer: char) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once(spacer).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && digits(first)
            && !first.starts_with('0')
            && rest.split(spacer).all(|group| group.len() == 3 && digits(group))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(
        others: &[&str],
        delimiter: u8,
        declared: Option<DecimalMark>,
        cell: &str,
    ) -> Option<String> {
        let reader = NumberReader::new(others.iter().copied(), delimiter, declared);
        reader.exact(cell).ok().map(|number| number.to_string())
    }

    #[test]
    fn a_number_that_shows_its_mark_needs_no_help() {
        let cases = [
            ("0,125", "1/8"),
            ("12,5 %", "1/8"),
            ("1.234,5", "2469/2"),
            ("1,234.5", "2469/2"),
            ("1 234", "1234"),
            ("1,234,567", "1234567"),
            ("2,5E-1", "1/4"),
            ("10", "10"),
        ];
        for ((cell, exact), delimiter) in itertools::iproduct!(cases, *b",;") {
            assert_eq!(read(&[], delimiter, None, cell).as_deref(), Some(exact), "{cell}");
        }
    }

    #[test]
    fn an_ambiguous_number_follows_its_table_or_is_refused() {
        assert_eq!(read(&[], b',', None, "1.500").as_deref(), Some("3/2"));
        assert_eq!(read(&["0,5"], b';', None, "1,500").as_deref(), Some("3/2"));
        assert_eq!(read(&[], b';', Some(DecimalMark::Comma), "1.500").as_deref(), Some("1500"));
        for (others, delimiter, cell) in [
            (&[][..], b';', "1.500"),
            (&[], b';', "1,500"),
            (&["0,5"], b'\t', "1.500"),
            (&["0.5"], b',', "1,500"),
        ] {
            assert_eq!(read(others, delimiter, None, cell), None, "{cell}");
        }
    }
}
