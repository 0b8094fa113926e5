//! Which states lead to which.

use itertools::Itertools;

use super::Model;
use crate::scalar::Scalar;

impl<S: Scalar> Model<S> {
    /// A state that the facility can leave and enter again, if it has one: the model then has
    /// *recovery*. States that cannot be reached from the start do not count.
    pub fn recovering_state(&self) -> Option<&str> {
        let recovers = |&state: &usize| self.can_return_to(state);
        self.reachable().into_iter().find(recovers).map(|state| self.states[state].as_str())
    }

    /// Whether the facility can leave `state` and enter it again.
    pub(crate) fn can_return_to(&self, state: usize) -> bool {
        let elsewhere = self.successors(state).filter(|&next| next != state);
        self.reachable_from(elsewhere).contains(&state)
    }

    /// The states that the facility can ever be in, in order.
    pub(crate) fn reachable(&self) -> Vec<usize> {
        self.reachable_from((0..self.states.len()).filter(|&state| !self.start[state].is_zero()))
    }

    /// `sources` and every state that they lead to, in order.
    pub(crate) fn reachable_from(&self, sources: impl IntoIterator<Item = usize>) -> Vec<usize> {
        self.spread(sources, |from, to| !self.transitions[from][to].is_zero())
    }

    /// Whether some state has a chance of an event.
    pub(crate) fn has_risk(&self) -> bool {
        !self.event_chances.iter().flatten().all(S::is_zero)
    }

    /// A reachable state from which no event can ever happen, if there is one.
    pub(crate) fn immortal_state(&self) -> Option<usize> {
        self.immortal_states().first().copied()
    }

    /// Every such state.
    pub(crate) fn immortal_states(&self) -> Vec<usize> {
        self.immortal_among(&self.reachable())
    }

    /// Those of some states from which no event can ever happen.
    pub(crate) fn immortal_among(&self, states: &[usize]) -> Vec<usize> {
        let at_risk = |&state: &usize| !self.event_chances[state].iter().all(S::is_zero);
        let at_risk = (0..self.states.len()).filter(at_risk);
        let mortal = self.spread(at_risk, |to, from| !self.transitions[from][to].is_zero());
        states.iter().copied().filter(|state| !mortal.contains(state)).collect()
    }

    /// The last period up to `horizon` that has a belief.
    pub(crate) fn last_belief(&self, horizon: usize) -> usize {
        let mut possible: Vec<usize> =
            (0..self.states().len()).filter(|&s| !self.start()[s].is_zero()).collect();
        // A facility that outlasts as many periods as there are states can last for ever.
        for period in 1..=horizon.min(self.states().len()) {
            possible =
                possible.into_iter().flat_map(|state| self.successors(state)).unique().collect();
            if possible.is_empty() {
                return period;
            }
        }
        horizon
    }

    /// The states that can follow `state`.
    pub(crate) fn successors(&self, state: usize) -> impl Iterator<Item = usize> {
        (0..self.states.len()).filter(move |&next| !self.transitions[state][next].is_zero())
    }

    pub(super) fn spread(
        &self,
        sources: impl IntoIterator<Item = usize>,
        linked: impl Fn(usize, usize) -> bool,
    ) -> Vec<usize> {
        let states = 0..self.states.len();
        let mut seen = vec![false; states.len()];
        let mut pending: Vec<usize> = sources.into_iter().collect();
        while let Some(state) = pending.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                pending.extend(states.clone().filter(|&next| !seen[next] && linked(state, next)));
            }
        }
        states.filter(|&state| seen[state]).collect()
    }
}
