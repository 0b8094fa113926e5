//! A model's worth of stopping and its gain from one more wait, exactly or in floats.

use crate::Model;
use crate::scalar::Scalar;

/// c̃ π: what an inspection is expected to cost in each state, by closing the facility.
pub(super) fn closure_costs<S: Scalar>(model: &Model<S>) -> Vec<S> {
    let chances = model.closure_chances().iter();
    chances.map(|chance| model.closure_penalty().clone() * chance.clone()).collect()
}

/// 1 − c̃ π: what inspecting is worth in each state.
pub(crate) fn worth_of_stopping<S: Scalar>(model: &Model<S>) -> Vec<S> {
    closure_costs(model).into_iter().map(|cost| S::one() - cost).collect()
}

/// What one wait can come to, for each column of [Q R]: a stop in that state, or that event's penalty.
pub(crate) fn outcomes<S: Scalar>(worth: &[S], penalties: &[S]) -> Vec<S> {
    let losses = penalties.iter().map(|penalty| S::zero() - penalty.clone());
    worth.iter().cloned().chain(losses).collect()
}

/// One state's entry of g = k + c̃ (π − Q π). A wait earns 1 and the mean of the [`outcomes`], and
/// gives up the worth of stopping now.
pub(crate) fn gain<S: Scalar>(mean_outcome: S, worth: &S) -> S {
    S::one() + mean_outcome - worth.clone()
}
