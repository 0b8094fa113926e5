//! Observation probabilities, and the belief after a period with no report.

use crate::Model;
use crate::scalar::Scalar;

/// The chance of each thing that can be observed in a period.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Observation<S> {
    /// The chance of each event: the paper's P\[(dr)\] and P\[(cr)\].
    pub events: Vec<S>,
    /// P\[(nr)\]: the chance that nothing is reported.
    pub no_report: S,
}

/// The beliefs b¹, b², … of someone who waits and hears of no event.
#[derive(Clone, Debug)]
pub struct Trajectory<S> {
    beliefs: Vec<Vec<S>>,
    observations: Vec<Observation<S>>,
}

impl<S: Scalar> Trajectory<S> {
    /// Follows the model up to period `last`, or until an event is certain.
    pub fn new(model: &Model<S>, last: usize) -> Self {
        let mut beliefs = vec![model.start().to_vec()];
        let mut observations = Vec::new();
        while beliefs.len() < last {
            let belief = &beliefs[beliefs.len() - 1];
            let observation = observe(model, belief);
            let next = update_belief(model, belief, &observation);
            observations.push(observation);
            let Some(next) = next else { break };
            beliefs.push(next);
        }
        Self { beliefs, observations }
    }

    /// The last period that has a belief.
    pub fn last_period(&self) -> usize {
        self.beliefs.len()
    }

    /// b^t, for t from 1 to the last period.
    pub fn belief(&self, period: usize) -> Option<&[S]> {
        self.beliefs.get(period.checked_sub(1)?).map(Vec::as_slice)
    }

    /// P\[·\]^t, which follows from b^(t−1) and so starts in period 2.
    pub fn observation(&self, period: usize) -> Option<&Observation<S>> {
        self.observations.get(period.checked_sub(2)?)
    }

    pub(super) fn beliefs(&self) -> &[Vec<S>] {
        &self.beliefs
    }

    pub(super) fn observations(&self) -> &[Observation<S>] {
        &self.observations
    }
}

/// The mean of a quantity that depends on the state.
pub(super) fn expect<S: Scalar>(belief: &[S], by_state: impl IntoIterator<Item = S>) -> S {
    crate::diagnostics::interrupt::poll();
    let terms = belief.iter().zip(by_state).filter(|(b, x)| !b.is_zero() && !x.is_zero());
    terms.fold(S::zero(), |sum, (chance, quantity)| sum + chance.clone() * quantity)
}

fn observe<S: Scalar>(model: &Model<S>, belief: &[S]) -> Observation<S> {
    let chance_of =
        |event: usize| expect(belief, model.event_chances().iter().map(|row| row[event].clone()));
    let operating = |row: &Vec<S>| row.iter().cloned().fold(S::zero(), S::add);
    Observation {
        events: (0..model.events().len()).map(chance_of).collect(),
        no_report: expect(belief, model.transitions().iter().map(operating)),
    }
}

/// Bayes' rule after no report. There is no belief if a report was certain.
fn update_belief<S: Scalar>(
    model: &Model<S>,
    belief: &[S],
    observation: &Observation<S>,
) -> Option<Vec<S>> {
    let posterior = |state: usize| {
        let arriving = expect(belief, model.transitions().iter().map(|row| row[state].clone()));
        arriving / observation.no_report.clone()
    };
    (!observation.no_report.is_zero()).then(|| (0..belief.len()).map(posterior).collect())
}
