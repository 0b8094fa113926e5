//! A facility's identifier and name, in one word.

/// UTF-8 never has this byte.
const NOT_TEXT: u8 = u8::MAX;
const LENGTH_BITS: u32 = 12;

/// A short identifier with no name is here in full, padded with `NOT_TEXT`, and costs no look-up.
/// Otherwise this is `NOT_TEXT`, the two lengths, and where they start in a shared text.
#[derive(Clone, Copy, Default)]
pub(super) struct Names([u8; 8]);

impl Names {
    /// The identifier must not be empty, and each must be under 4,096 bytes.
    #[inline(always)]
    pub fn new(facility: &str, name: &str, text: &mut String) -> Self {
        let word = if facility.len() <= 8 && name.is_empty() {
            facility.bytes().rfold(u64::MAX, |word, byte| word << 8 | u64::from(byte))
        } else {
            let (start, lengths) =
                (text.len() as u64, (name.len() << LENGTH_BITS | facility.len()) as u64);
            text.extend([facility, name]);
            start << 32 | lengths << 8 | u64::from(NOT_TEXT)
        };
        Self(word.to_le_bytes())
    }

    /// The identifier and the name.
    #[inline(always)]
    pub fn get<'a>(&'a self, text: &'a str) -> (&'a str, &'a str) {
        match self.place() {
            Some([start, facility, name]) => text[start..][..facility + name].split_at(facility),
            None => {
                let padding = u64::from_le_bytes(self.0).leading_ones() as usize / 8;
                (str::from_utf8(&self.0[..8 - padding]).unwrap_or_default(), "")
            }
        }
    }

    /// Reads both ends of what is in the text, to bring it into the cache.
    #[inline(always)]
    pub fn touch(&self, text: &str) -> u8 {
        let byte = |at: usize| text.as_bytes().get(at).copied().unwrap_or(0);
        self.place()
            .map_or(0, |[start, facility, name]| byte(start) | byte(start + facility + name))
    }

    /// The start and the two lengths, if they are in the text.
    #[inline(always)]
    fn place(&self) -> Option<[usize; 3]> {
        let word = u64::from_le_bytes(self.0);
        let lengths = word as u32 >> 8;
        let place = [(word >> 32) as u32, lengths % (1 << LENGTH_BITS), lengths >> LENGTH_BITS];
        (self.0[0] == NOT_TEXT).then_some(place.map(|number| number as usize))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_come_back_as_they_went_in() {
        let (long, mut text) = ("é".repeat(500), String::new());
        let facilities = ["a", "\0", "a\0", "ÿ", "abcd\u{10ffff}", "12345678", "123456789", &long];
        for (facility, name) in itertools::iproduct!(facilities, ["", "b", &long]) {
            assert_eq!(Names::new(facility, name, &mut text).get(&text), (facility, name));
        }
    }
}
