//! The [`Stopping`](crate::stopping::Stopping) problems of one vector of facilities, in floats.
//!
//! The kernel finds only scores and waits, which do not depend on the worth of stopping.

use pulp::Simd;

use super::lanes::{LaneMatrix, Lanes, Shape, Vector, dot, total};
use super::layout::FEW;

pub(super) struct Problems<S: Simd, N: Shape> {
    pub shape: N,
    pub moves: LaneMatrix<S, N>,
    /// g, and G: the sum of the sizes of its terms, to which its error is relative.
    pub gain: Vector<S, N>,
    pub size: Vector<S, N>,
    /// 1 for the states that the facility may ever be in, and else 0.
    pub ahead: Vector<S, N>,
}

impl<S: Simd, N: Shape> Problems<S, N> {
    /// Sets one state's gain as [`Stopping::of`](crate::stopping::Stopping::of) defines it, given that
    /// state's mean `penalty` in a period, and c̃ π. Nothing else in the kernel knows that formula.
    ///
    /// It is arranged as (Σ Q + c̃ π) − (Σ penalty R + c̃ Q π), because the error bound needs its one
    /// subtraction to come last.
    #[inline(always)]
    pub fn set_gain(&mut self, state: usize, penalty: Lanes<S>, closure_costs: &[Lanes<S>]) {
        let earned = total(&self.moves[state]) + closure_costs[state];
        let lost = penalty + dot(&self.moves[state], closure_costs);
        self.gain[state] = earned - lost;
        self.size[state] = earned + lost + lost.with(1.0);
    }

    /// Whether every path moves at most twice, and otherwise stays by a chance of at least 1/4. Then
    /// no mass that is positive falls below 10⁻¹¹⁵ within 63 periods.
    #[inline(always)]
    pub fn fade_slowly(&self) -> bool {
        let mut brief = self.gain[0].nowhere();
        for at in 0..self.shape.states() {
            brief = brief | self.moves[at][at].faint(0.25);
        }
        self.shape.triangular() && self.shape.states() <= FEW && !brief.any()
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use crate::fast::{Batch, InstructionSet, Layout};
    use crate::formats::parse_model;
    use crate::scalar::Scalar;
    use crate::stopping::Stopping;

    /// A facility that has just been seen has its state's gain as its score.
    #[test]
    fn the_gains_are_those_of_the_exact_problem() {
        let recovering = parse_model(
            "transitions = { A = { A = 0.5, B = 0.4, D = 0.1 }, B = { A = 0.3, B = 0.5, D = 0.2 } }
             penalties.D = 4
             inspection = { penalty = 10, closure = { A = 0.1, B = 0.3 } }",
        );
        for model in [crate::paper::model("p1").unwrap(), recovering.unwrap()] {
            let gains = Stopping::of(&model).gain;
            let batch = Batch {
                layout: &Layout::new(&model, &[], false),
                states: &(0..gains.len() as u8).collect_vec(),
                elapsed: &vec![0; gains.len()],
                waits_left: &[],
                columns: &[],
                places: &vec![u8::MAX; gains.len()],
            };
            for instructions in InstructionSet::available() {
                for (estimate, gain) in instructions.estimate(batch).iter().zip_eq(&gains) {
                    assert!(estimate.error < 1e-12);
                    assert!((estimate.low()..=estimate.high()).contains(&f64::from_exact(gain)));
                }
            }
        }
    }
}
