//! Eq. (1): the value of a plan, by recursion on the belief.

use super::belief::{Observation, Trajectory, expect};
use crate::Model;
use crate::scalar::Scalar;

/// V^t(b^t, σ_(period − t)) for t = 1, 2, …, up to `period` or the last belief.
///
/// The recursion is unwound from its base case, so that a long plan needs no deep stack. The
/// trajectory must have been asked to reach `period`.
pub(crate) fn values_of_inspecting_in<S: Scalar>(
    model: &Model<S>,
    trajectory: &Trajectory<S>,
    period: usize,
) -> Vec<S> {
    let inspection = trajectory.beliefs().get(period - 1).map(|belief| inspect(model, belief));
    let mut values: Vec<S> = inspection.into_iter().collect();
    for observation in trajectory.observations().iter().take(period - 1).rev() {
        // There is no later value only where P[nr] = 0 would multiply it.
        let later = values.last().cloned().unwrap_or_else(S::zero);
        values.push(wait(model, observation, later));
    }
    values.reverse();
    values
}

/// V^t(b^t, (i)) = 1 − c̃ Σ_S p_SIC b^t_S.
fn inspect<S: Scalar>(model: &Model<S>, belief: &[S]) -> S {
    let closure = expect(belief, model.closure_chances().iter().cloned());
    S::one() - model.closure_penalty().clone() * closure
}

/// V^t = 1 − P\[(dr)\]^(t+1) d − P\[(cr)\]^(t+1) c + P\[(nr)\]^(t+1) V^(t+1).
fn wait<S: Scalar>(model: &Model<S>, next: &Observation<S>, later: S) -> S {
    let penalty = expect(&next.events, model.penalties().iter().cloned());
    S::one() - penalty + next.no_report.clone() * later
}
