//! One number for each facility of a batch.

use crate::scalar::POWERS_OF_TEN;

/// Adding this to a float below it rounds that to a whole number, which is then the sum's low bits.
pub(super) const TWO_TO_52: f64 = (1u64 << 52) as f64;

/// In bytes.
const CACHE_LINE: usize = 64;

/// Fresh memory costs more than a division, so the usual short decimals take two bytes each.
#[derive(Debug)]
pub(crate) enum Column {
    Floats(Vec<f64>),
    /// Multiples of 1 / `scale`, which is one of the powers of ten. Both are exact as floats, so
    /// their quotient is the decimal's nearest float.
    Fixed {
        units: Vec<u16>,
        scale: f64,
    },
}

impl Default for Column {
    fn default() -> Self {
        Self::Floats(Vec::new())
    }
}

impl Column {
    /// Adds the floats of numbers that are not negative, and have at most this many decimal places.
    pub fn extend(&mut self, more: &[f64], places: u8) {
        let scale = POWERS_OF_TEN.get(usize::from(places)).filter(|&&scale| all_fit(more, scale));
        match (&mut *self, scale) {
            (Self::Floats(floats), Some(&scale)) if floats.is_empty() => {
                let units = more.iter().map(|float| (float * scale + TWO_TO_52).to_bits() as u16);
                *self = Self::Fixed { units: units.collect(), scale };
            }
            (Self::Floats(floats), _) => floats.extend(more),
            (Self::Fixed { units, scale }, _) => {
                let earlier = units.iter().map(|&units| f64::from(units) / *scale);
                *self = Self::Floats(earlier.chain(more.iter().copied()).collect());
            }
        }
    }

    #[inline]
    pub fn get(&self, row: usize) -> f64 {
        match self {
            Self::Floats(floats) => floats[row],
            Self::Fixed { units, scale } => f64::from(units[row]) / scale,
        }
    }

    /// A column of only these rows.
    pub fn select(&self, rows: &[u16]) -> Self {
        let rows = rows.iter().map(|&row| usize::from(row));
        match self {
            Self::Floats(floats) => Self::Floats(rows.map(|row| floats[row]).collect()),
            Self::Fixed { units, scale } => {
                Self::Fixed { units: rows.map(|row| units[row]).collect(), scale: *scale }
            }
        }
    }

    /// Whether some row from `first` on is 0.
    pub fn has_zero(&self, first: usize) -> bool {
        match self {
            Self::Floats(floats) => floats[first..].contains(&0.0),
            Self::Fixed { units, .. } => units[first..].contains(&0),
        }
    }

    /// Brings some rows into the cache. In a loop this tight the misses overlap.
    pub(super) fn fetch(&self, first: usize, rows: usize) {
        fn touch<T: Copy>(values: &[T], rows: usize) {
            for line in values[..rows.min(values.len())].chunks(CACHE_LINE / size_of::<T>()) {
                std::hint::black_box(line[0]);
            }
        }
        match self {
            Self::Floats(floats) => touch(&floats[first..], rows),
            Self::Fixed { units, .. } => touch(&units[first..], rows),
        }
    }
}

/// Whether each float, times the scale, fits two bytes. With no early exit, the loop is vectorised.
fn all_fit(floats: &[f64], scale: f64) -> bool {
    floats.iter().fold(true, |all, float| all & (float * scale < f64::from(u16::MAX)))
}
