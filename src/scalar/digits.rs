//! Writing numbers as text, for a long schedule or a frame's cells.

/// A word with 1 in each byte.
const ONES: u64 = u64::from_le_bytes([1; 8]);

/// Appends a whole number.
#[inline(always)]
pub fn push_whole(line: &mut Vec<u8>, number: u64) {
    // Most have one or two digits, for which a copy costs more than the printing.
    let digit = |value: u64| b'0' + value as u8;
    match number {
        0..10 => line.push(digit(number)),
        10..100 => line.extend_from_slice(&[digit(number / 10), digit(number % 10)]),
        _ => line.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
    }
}

/// Appends a float of less than 10⁹ to ten decimals, without the zeros that end them.
#[inline(always)]
pub fn push_ten_decimals(line: &mut Vec<u8>, number: f64) {
    /// 1, in units of the tenth decimal.
    const ONE: u64 = 10_000_000_000;
    let units = (number.abs() * ONE as f64 + 0.5) as u64;
    if number < 0.0 && units > 0 {
        line.push(b'-');
    }
    push_whole(line, units / ONE);
    let decimals = units % ONE;
    if decimals > 0 {
        // A leading 1 keeps the zeros that begin the decimals, and then gives its place to the point.
        let point = line.len();
        push_whole(line, ONE + decimals);
        line[point] = b'.';
        while line.last() == Some(&b'0') {
            line.pop();
        }
    }
}

/// Appends the shortest decimal that reads as a float.
pub fn push_shortest(line: &mut Vec<u8>, number: f64) {
    // ryu would end a whole number with `.0`. One of up to fifteen digits is exact as a float.
    if (0.0..1e15).contains(&number) && number as i64 as f64 == number {
        push_whole(line, number as u64);
    } else {
        line.extend_from_slice(ryu::Buffer::new().format(number).as_bytes());
    }
}

/// The same decimal as the low bytes of a word, if it is below 10 and has at most six places, as
/// most chances are. Any other float gives 0. It has no branch, so a column goes quickly.
#[inline(always)]
pub fn shortest_word(number: f64) -> u64 {
    // Floats this large are whole, so adding it rounds, and leaves the result in the low bits.
    const WHOLE: f64 = (1u64 << 52) as f64;
    let shifted = number * 1e6 + WHOLE;
    // No other decimal of so few digits has the same float.
    let is_short = ((shifted - WHOLE) / 1e6 == number) & (0.0..10.0).contains(&number);
    // Ten million is less than 2²⁴.
    let millionths = shifted.to_bits() & 0xff_ffff;
    // The bytes are a 0, the units and six decimals. The units move down, to make room for the point.
    let digits = eight_digits(millionths);
    let units = digits >> 8 & 0xff;
    let decimals = digits & !0xffff;
    // Each byte takes in those above it. Adding 15 then carries into its bit 4, unless all were 0.
    let smeared = [8, 16, 32].iter().fold(decimals, |bits, shift| bits | bits >> shift);
    let kept = smeared.wrapping_add(15 * ONES) >> 4 & ONES;
    // The units and each byte that is kept become text, by an exclusive or with the digit 0.
    let point = (kept & 0x100).wrapping_mul(u64::from(b'.' ^ b'0'));
    let word = (units | point | decimals) ^ (kept | 1).wrapping_mul(u64::from(b'0'));
    if is_short { word } else { 0 }
}

/// A digit in each byte, the first in the lowest. Each step splits every group of digits in two.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    // These products and shifts divide each group by 100, and then by 10. No group overflows.
    let hundreds = (fours.wrapping_mul(10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | fours.wrapping_sub(hundreds.wrapping_mul(100)) << 16;
    let tens = (pairs.wrapping_mul(103) >> 10) & 0x000f_000f_000f_000f;
    tens | pairs.wrapping_sub(tens.wrapping_mul(10)) << 8
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_print_as_the_standard_library_prints_them() {
        let small = (0..10_000).flat_map(|four| [four, four * 10_001, four * 10_000_000]);
        for number in small.chain([99_999_999, 100_000_000, 123_456_789_012_345]) {
            let mut whole = Vec::new();
            let mut decimal = Vec::new();
            super::push_whole(&mut whole, number);
            assert_eq!(whole, number.to_string().as_bytes());
            let float = (number as f64 - 5000.0) / 1e10;
            super::push_ten_decimals(&mut decimal, float);
            assert_eq!(decimal, float.to_string().as_bytes());
        }
    }

    #[test]
    fn a_float_prints_as_a_decimal_that_is_as_short_as_the_standard_one() {
        let chances = (0..10_200_000).step_by(17).map(|millionths| f64::from(millionths) / 1e6);
        for number in chances.chain([0.1 + 0.2, 0.0625001, -0.5, 3_002_808_123.0, 10.0]) {
            let word = super::shortest_word(number).to_le_bytes();
            let mut text: Vec<u8> = word.into_iter().take_while(|&byte| byte != 0).collect();
            let expected = number.to_string();
            assert_eq!(text.is_empty(), expected.len() > 8 || !(0.0..10.0).contains(&number));
            if text.is_empty() {
                super::push_shortest(&mut text, number);
            }
            assert_eq!(String::from_utf8(text).unwrap(), expected);
        }
    }
}
