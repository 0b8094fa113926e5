//! What the kernel takes, and what it gives.

use super::column::Column;
use super::layout::Layout;

/// Facilities that share a layout, by columns.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub layout: &'a Layout,
    pub states: &'a [u8],
    pub elapsed: &'a [u16],
    /// The waits that each horizon leaves, or `u32::MAX` if there is none. Empty if no row has one.
    pub waits_left: &'a [u32],
    /// One for each of the layout's overridden parameters.
    pub columns: &'a [Column],
    /// At most how many decimal places a facility's chances of staying have, or `u8::MAX` if unknown.
    pub places: &'a [u8],
}

/// What floats can say about a facility.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    pub score: f64,
    /// At least twice the most by which the score can be wrong.
    pub error: f32,
    /// The optimal number of waits, or one of the constants.
    pub due_in: u32,
}

impl Estimate {
    pub const NEVER: u32 = u32::MAX;
    /// Nothing in the estimate can be relied on.
    pub const UNSURE: u32 = u32::MAX - 1;

    /// A lower bound on the score.
    #[inline(always)]
    pub fn low(&self) -> f64 {
        if self.error < f32::INFINITY {
            self.score - f64::from(self.error)
        } else {
            f64::NEG_INFINITY
        }
    }

    /// An upper bound on the score.
    #[inline(always)]
    pub fn high(&self) -> f64 {
        if self.error < f32::INFINITY { self.score + f64::from(self.error) } else { f64::INFINITY }
    }
}
