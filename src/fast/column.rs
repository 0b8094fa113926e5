//! One number for each facility of a batch.

/// Decimals of up to 15 digits have distinct floats, and these powers are exact.
pub(crate) const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// Fresh memory costs more than a division, so the usual short decimals take two bytes each.
pub(crate) enum Column {
    Floats(Vec<f64>),
    /// Multiples of 1 / `scale`, which is one of the powers of ten. Both are exact as floats, so
    /// their quotient is the decimal's nearest float.
    Fixed {
        units: Vec<u16>,
        scale: f64,
    },
}

impl Column {
    /// The decimals that have these digits, and these numbers of places, up to 15.
    #[inline(always)]
    pub fn of_decimals(digits: &[u32], places: &[u8]) -> Self {
        let most = places.iter().fold(0, |most, &next| next.max(most));
        let least = places.iter().fold(most, |least, &next| next.min(least));
        let power = |places: u8| POWERS_OF_TEN[usize::from(places)];
        let fixed = |units: &[u32]| {
            (units.iter().fold(0, |all, &next| all | next) <= u16::MAX.into()).then(|| {
                let units = units.iter().map(|&units| units as u16).collect();
                Self::Fixed { units, scale: power(most) }
            })
        };
        let decimals = || digits.iter().map(|&digits| f64::from(digits)).zip(places);
        let column = if least == most {
            fixed(digits)
        } else {
            // The cast saturates, so what is too large stays so.
            let units = decimals().map(|(digits, &places)| (digits * power(most - places)) as u32);
            fixed(&units.collect::<Vec<_>>())
        };
        column.unwrap_or_else(|| {
            Self::Floats(decimals().map(|(digits, &places)| digits / power(places)).collect())
        })
    }

    #[inline]
    pub fn get(&self, row: usize) -> f64 {
        match self {
            Self::Floats(floats) => floats[row],
            Self::Fixed { units, scale } => f64::from(units[row]) / scale,
        }
    }

    #[inline]
    pub fn push(&mut self, float: f64) {
        match self {
            Self::Floats(floats) => floats.push(float),
            Self::Fixed { units, .. } => {
                *self = Self::Floats(
                    (0..units.len()).map(|row| self.get(row)).chain([float]).collect(),
                );
            }
        }
    }

    pub fn has_zero(&self) -> bool {
        match self {
            Self::Floats(floats) => floats.contains(&0.0),
            Self::Fixed { units, .. } => units.contains(&0),
        }
    }

    /// Adds each row's number to that row's sum.
    #[inline(always)]
    pub fn add_to(&self, sums: &mut [f64]) {
        match self {
            Self::Floats(floats) => {
                for (sum, float) in sums.iter_mut().zip(floats) {
                    *sum += float;
                }
            }
            Self::Fixed { units, scale } => {
                for (sum, &units) in sums.iter_mut().zip(units) {
                    *sum += f64::from(units) / scale;
                }
            }
        }
    }

    /// Brings some rows into the cache. In a loop this tight the misses overlap.
    pub(super) fn fetch(&self, first: usize, rows: usize) {
        fn touch<T: Copy>(values: &[T], rows: usize) {
            for line in values[..rows.min(values.len())].chunks(64 / size_of::<T>()) {
                std::hint::black_box(line[0]);
            }
        }
        match self {
            Self::Floats(floats) => touch(&floats[first..], rows),
            Self::Fixed { units, .. } => touch(&units[first..], rows),
        }
    }
}
