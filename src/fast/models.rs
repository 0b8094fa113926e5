//! The models of one vector of facilities, in floats.

use pulp::Simd;

use super::lanes::{LaneMatrix, Shape, Vector};
use super::layout::FEW;

pub(super) struct Models<S: Simd, N: Shape> {
    pub shape: N,
    pub moves: LaneMatrix<S, N>,
    /// g, and G: the sum of the sizes of its terms, to which its error is relative.
    pub gain: Vector<S, N>,
    pub size: Vector<S, N>,
    /// 1 for the states that the facility may ever be in, and else 0.
    pub ahead: Vector<S, N>,
}

impl<S: Simd, N: Shape> Models<S, N> {
    /// Whether every path moves at most twice, and otherwise stays by a chance of at least 1/4. Then
    /// no mass that is positive falls below 10⁻¹⁰⁰ within 63 periods.
    #[inline(always)]
    pub fn fade_slowly(&self) -> bool {
        let mut brief = self.gain[0].nowhere();
        for at in 0..self.shape.states() {
            brief = brief | self.moves[at][at].faint(0.25);
        }
        self.shape.triangular() && self.shape.states() <= FEW && !brief.any()
    }
}
