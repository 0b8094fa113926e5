//! A model as a sequence of cycles, each of which begins from a *result*: a state found, or an event.

use itertools::{Itertools, izip};
use num_rational::BigRational;
use num_traits::Zero;

use super::error::PolicyError;
use crate::Model;
use crate::diagnostics::quoted;
use crate::engine::Chain;
use crate::model::GapLimits;
use crate::scalar::{Cleared, weigh};
use crate::stopping::Stopping;

/// Results are numbered as the states are, and an event comes last.
pub(crate) struct Renewal<'a> {
    pub model: &'a Model,
    pub limits: GapLimits,
    /// β: the chance of each state in period 0 of a cycle, by the result that began it.
    pub beginnings: Vec<Cleared>,
    /// ℓ: what a period in each state costs, in harm and in the penalties of events.
    pub period_costs: Vec<BigRational>,
    /// a: what a visit costs that finds each state, with the penalty of any closure.
    pub visit_costs: Vec<BigRational>,
    /// Q, on the states that a cycle can pass through. It has no gains.
    pub chain: Chain<'a>,
}

impl<'a> Renewal<'a> {
    pub fn of(model: &'a Model) -> Self {
        let mut beginnings = model.after();
        beginnings.push(model.start().to_vec());
        let states = model.states().len();
        let zeros = vec![BigRational::zero(); states];
        let can_begin_in = |state: usize| beginnings.iter().any(|row| !row[state].is_zero());
        let start = (0..states)
            .map(|state| BigRational::from_integer(u8::from(can_begin_in(state)).into()));
        let chain = Chain::of(&Stopping {
            moves: model.transitions(),
            gain: zeros.clone(),
            worth: zeros,
            start: start.collect(),
            first_period: 1,
            horizon: None,
        });
        Self {
            model,
            limits: model.gap_limits(),
            beginnings: beginnings.iter().map(Cleared::new).collect(),
            period_costs: period_costs(model),
            visit_costs: visit_costs(model),
            chain,
        }
    }

    /// The same, if every visit costs this much more.
    pub fn with_surcharge(mut self, surcharge: &BigRational) -> Self {
        self.visit_costs.iter_mut().for_each(|cost| *cost += surcharge);
        self
    }

    pub fn states(&self) -> usize {
        self.model.states().len()
    }

    /// The number of the result that is an event.
    pub fn event(&self) -> usize {
        self.states()
    }

    pub fn results(&self) -> std::ops::Range<usize> {
        0..self.beginnings.len()
    }

    /// A result, as a message names it.
    pub fn name(&self, result: usize) -> String {
        self.model.states().get(result).map_or_else(|| "an event".to_owned(), |state| quoted(state))
    }

    /// Refuses a model in which there is nothing to choose, or no end to a cycle.
    pub fn require_a_choice(&self) -> Result<(), PolicyError> {
        if self.model.changed_by_visits().next().is_none() {
            return Err(PolicyError::NothingChanges);
        }
        let min_gap = self.limits.min;
        match self.limits.max {
            Some(last) if last < min_gap => Err(PolicyError::NoGap { horizon: last + 1, min_gap }),
            Some(_) => Ok(()),
            None => match self.chain.endless_state() {
                Some(state) => Err(PolicyError::MayNeverEnd(self.model.states()[state].clone())),
                None => Ok(()),
            },
        }
    }
}

fn period_costs(model: &Model) -> Vec<BigRational> {
    let rows = izip!(model.harm(), model.event_chances());
    rows.map(|(harm, chances)| harm + weigh(chances, model.penalties())).collect_vec()
}

fn visit_costs(model: &Model) -> Vec<BigRational> {
    let closures = model.closure_chances().iter();
    closures.map(|chance| model.visit_cost() + model.closure_penalty() * chance).collect_vec()
}
