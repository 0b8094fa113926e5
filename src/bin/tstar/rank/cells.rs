//! Numbers and text, appended to a line without the cost of `write!`.

use tstar::portfolio::{Due, Facility};
use tstar::scalar::decimal;

const EIGHT_DIGITS: u64 = 100_000_000;

#[inline(always)]
pub fn push_number(line: &mut Vec<u8>, number: u64) {
    match number {
        0..100 => {
            let (tens, is_short) = (number / 10, u32::from(number < 10));
            push_digits(line, (tens | (number - 10 * tens) << 8) >> (8 * is_short), 2 - is_short);
        }
        100..EIGHT_DIGITS => {
            let count = (number as u32).ilog10() + 1;
            push_digits(line, eight_digits(number) >> (8 * (8 - count)), count);
        }
        _ => line.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
    }
}

#[inline(always)]
pub fn push_due(line: &mut Vec<u8>, due_in: Due, quote: &str) {
    let word = match due_in {
        Due::In(waits) => return push_number(line, waits as u64),
        Due::Never => "never",
        Due::Undecided => "undecided",
    };
    [quote, word, quote].iter().for_each(|text| line.extend_from_slice(text.as_bytes()));
}

/// To ten decimals, without the zeros that end them.
#[inline(always)]
pub fn push_score(line: &mut Vec<u8>, site: &Facility) {
    const UNIT: u64 = 100 * EIGHT_DIGITS;
    if let Some(exact) = site.exact_score {
        line.extend(decimal(exact, 10).bytes());
    } else {
        let units = (site.score.abs() * UNIT as f64 + 0.5) as i64 as u64;
        if site.score < 0.0 && units > 0 {
            line.push(b'-');
        }
        match units / UNIT {
            digit @ 0..10 => line.push(b'0' + digit as u8),
            whole => push_number(line, whole),
        }
        let (hundredths, rest) = ((units % UNIT / EIGHT_DIGITS) as u8, units % EIGHT_DIGITS);
        line.extend_from_slice(&[b'.', b'0' + hundredths / 10, b'0' + hundredths % 10]);
        push_digits(line, eight_digits(rest), 8);
    }
    while line.pop_if(|byte| *byte == b'0').is_some() {}
    line.pop_if(|byte| *byte == b'.');
}

/// A spreadsheet would run a cell that starts like a formula, unless an apostrophe comes first.
#[inline(always)]
pub fn push_csv_text(line: &mut Vec<u8>, text: &str) {
    const NEEDS_QUOTES: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < 256 {
            table[byte] = matches!(byte as u8, b',' | b';' | b'"' | b'\n' | b'\r' | b'\t');
            byte += 1;
        }
        table
    };
    let is_formula = matches!(text.as_bytes(), [b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r', ..]);
    let (start, mut needs_quotes) = (line.len(), false);
    if is_formula {
        line.push(b'\'');
    }
    line.extend(text.bytes().inspect(|&byte| needs_quotes |= NEEDS_QUOTES[usize::from(byte)]));
    if needs_quotes {
        line.truncate(start);
        line.extend(quoted(text, is_formula).bytes());
    }
}

#[cold]
fn quoted(text: &str, is_formula: bool) -> String {
    format!("\"{}{}\"", if is_formula { "'" } else { "" }, text.replace('"', "\"\""))
}

/// The digits of a number below 10⁸ as the bytes of a word, the first lowest. Each step halves all
/// the groups of digits at once, and divides by multiplying.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = (fours.wrapping_mul(10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | fours.wrapping_sub(hundreds * 100) << 16;
    let tens = (pairs.wrapping_mul(103) >> 10) & 0x000f_000f_000f_000f;
    tens | pairs.wrapping_sub(tens * 10) << 8
}

/// Copying the whole word and cutting it short is quicker than a copy of unknown length.
#[inline(always)]
fn push_digits(line: &mut Vec<u8>, digits: u64, count: u32) {
    let end = line.len() + count as usize;
    line.extend_from_slice(&(digits | u64::from_le_bytes([b'0'; 8])).to_le_bytes());
    line.truncate(end);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let each_half = (0..10_000).flat_map(|half| [half, half * 10_000, half * 10_001]);
        for number in each_half.chain([EIGHT_DIGITS, u64::MAX]) {
            let mut line = Vec::new();
            push_number(&mut line, number);
            assert_eq!(line, number.to_string().as_bytes());
        }
    }
}
