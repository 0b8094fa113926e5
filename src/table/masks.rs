//! Masks: words with a bit for each byte of a window of text, the first byte in the lowest bit.

/// How many bytes are searched together: one for each bit of a word.
pub const WINDOW: usize = 64;

/// Finds bytes in a window, by the quickest means that the processor has.
#[derive(Clone, Copy)]
pub struct Searcher {
    /// The proof that it has AVX2.
    #[cfg(target_arch = "x86_64")]
    avx2: Option<pulp::x86::V3>,
}

impl Searcher {
    pub fn new() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            avx2: pulp::x86::V3::try_new(),
        }
    }

    /// For each of the `wanted` bytes, the mask of its places in the text's first window.
    #[inline(always)]
    pub fn find(self, text: &[u8], wanted: [u8; 3]) -> [u64; 3] {
        let window: [u8; WINDOW] = match text.first_chunk() {
            Some(window) => *window,
            None => std::array::from_fn(|at| text.get(at).copied().unwrap_or(0)),
        };
        let mut masks = [0; 3];
        for (mask, byte) in masks.iter_mut().zip(wanted) {
            *mask = self.places_of(byte, &window);
        }
        masks
    }

    #[inline(always)]
    fn places_of(self, byte: u8, window: &[u8; WINDOW]) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if let Some(instructions) = self.avx2 {
            return places_by_avx2(instructions.avx2, byte, window);
        }
        places_by_words(byte, window)
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn places_by_avx2(avx2: pulp::core_arch::x86::Avx2, byte: u8, window: &[u8; WINDOW]) -> u64 {
    let mut mask = 0;
    for (at, &half) in window.as_chunks::<32>().0.iter().enumerate() {
        let matches = avx2._mm256_cmpeq_epi8(pulp::cast(half), pulp::cast([byte; 32]));
        mask |= u64::from(avx2._mm256_movemask_epi8(matches) as u32) << (32 * at);
    }
    mask
}

/// The same on any processor.
#[inline(always)]
fn places_by_words(byte: u8, window: &[u8; WINDOW]) -> u64 {
    /// A product with this gathers the lowest bits of a word's bytes in its highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut matches = [0; WINDOW];
    for (matched, &other) in matches.iter_mut().zip(window) {
        *matched = u8::from(other == byte);
    }
    let mut mask = 0;
    for (at, &eight) in matches.as_chunks::<8>().0.iter().enumerate() {
        mask |= (u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56) << (8 * at);
    }
    mask
}

/// A word with this bit set, and all higher ones.
#[inline(always)]
pub fn bits_from(bit: usize) -> u64 {
    if bit < WINDOW { u64::MAX << bit } else { 0 }
}

/// Adds an item for the place of each set bit, lowest first.
///
/// It adds `N` at a time and cuts off the excess, as a loop of varying length would be mispredicted.
#[inline(always)]
pub fn push_for_bits<const N: usize>(
    items: &mut Vec<u32>,
    mut word: u64,
    item: impl Fn(u32) -> u32,
) {
    let length = items.len() + word.count_ones() as usize;
    loop {
        let mut next = [0; N];
        for slot in &mut next {
            *slot = item(word.trailing_zeros());
            word &= word.wrapping_sub(1);
        }
        items.extend_from_slice(&next);
        if word == 0 {
            return items.truncate(length);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_means_finds_a_byte_just_where_it_was_put() {
        let single = (0..super::WINDOW).map(|bit| 1 << bit);
        for mask in single.chain([0, u64::MAX, 0xdead_beef_0bad_f00d]) {
            // The other bytes differ from a comma in one bit each.
            let byte = |at: usize| if mask >> at & 1 == 1 { b',' } else { b',' ^ 1 << (at % 8) };
            let window = std::array::from_fn(byte);
            assert_eq!(super::places_by_words(b',', &window), mask);
            assert_eq!(super::Searcher::new().places_of(b',', &window), mask);
        }
    }
}
