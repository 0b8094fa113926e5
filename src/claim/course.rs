//! A model's beliefs, chances and values up to period T, as the paper defines them.

use std::cell::OnceCell;

use super::number::Operation::{Add, Divide, Multiply, Subtract};
use super::number::{Exact, Meter, Number, to_exact};
use super::quantity::Quantity;
use super::survey::Sizes;
use crate::Model;

/// The numbers of a model, without its names.
pub(super) struct Numbers<N> {
    /// The rows of [Q R], one after another.
    pub rows: Vec<N>,
    pub start: Vec<N>,
    pub penalties: Vec<N>,
    pub closure_chances: Vec<N>,
    pub closure_penalty: N,
    pub recovers: bool,
}

/// What the formulas of a claim are evaluated on.
pub(super) struct Course<'a, N> {
    pub numbers: &'a Numbers<N>,
    pub meter: &'a Meter,
    pub sizes: Sizes,
    /// From period 1.
    periods: Vec<Period<N>>,
}

struct Period<N> {
    /// b^t, and then P\[e\]^t for each event.
    shares: Vec<N>,
    /// P\[nr\]^t and L^t. Like P\[e\]^t, they mean nothing in period 1.
    no_event: N,
    loss: N,
    /// q^t.
    closure: N,
    /// V^t(σ_0).
    inspection: N,
    /// V^t(σ_1) − V^t(σ_0), and V^t(σ_j) for each j. Few claims need all of them.
    score: OnceCell<N>,
    values: OnceCell<Vec<N>>,
}

impl Numbers<Exact> {
    pub fn of(model: &Model) -> Self {
        let rows = model.transitions().iter().zip(model.event_chances());
        let exactly = |numbers: &[_]| numbers.iter().map(to_exact).collect();
        Self {
            rows: rows.flat_map(|(moves, risks)| moves.iter().chain(risks)).map(to_exact).collect(),
            start: exactly(model.start()),
            penalties: exactly(model.penalties()),
            closure_chances: exactly(model.closure_chances()),
            closure_penalty: to_exact(model.closure_penalty()),
            recovers: model.recovering_state().is_some(),
        }
    }
}

impl<'a, N: Number> Course<'a, N> {
    /// Follows a model up to the horizon, or until an event is certain.
    pub fn new(numbers: &'a Numbers<N>, horizon: usize, meter: &'a Meter) -> Self {
        let sizes =
            Sizes { states: numbers.start.len(), events: numbers.penalties.len(), periods: 0 };
        let mut course = Self { numbers, meter, sizes, periods: Vec::with_capacity(horizon) };
        let mut next = Some(course.period(numbers.start.clone(), N::whole(1)));
        while let Some(period) = next.take() {
            if course.periods.len() + 1 < horizon && !meter.has_run_out() {
                next = course.after(&period);
            }
            course.periods.push(period);
        }
        course.sizes.periods = course.periods.len();
        course
    }

    /// Bayes' rule after no report. There is no belief if a report was certain.
    fn after(&self, period: &Period<N>) -> Option<Period<N>> {
        let Sizes { states, events, .. } = self.sizes;
        let column = |to: usize| self.numbers.rows[to..].iter().step_by(states + events);
        let mut shares: Vec<N> =
            (0..states + events).map(|to| self.dot(&period.shares, column(to))).collect();
        let add = |sum, share: &N| self.meter.apply(sum, Add, share.clone());
        let no_event = shares[..states].iter().fold(N::whole(0), add);
        if no_event.is_zero() {
            return None;
        }
        for share in &mut shares[..states] {
            *share = self.meter.apply(share.clone(), Divide, no_event.clone());
        }
        Some(self.period(shares, no_event))
    }

    fn period(&self, shares: Vec<N>, no_event: N) -> Period<N> {
        let loss = self.dot(&shares[self.sizes.states..], &self.numbers.penalties);
        let closure = self.dot(&shares, &self.numbers.closure_chances);
        let cost =
            self.meter.apply(self.numbers.closure_penalty.clone(), Multiply, closure.clone());
        let inspection = self.meter.apply(N::whole(1), Subtract, cost);
        let score = OnceCell::new();
        let values = OnceCell::new();
        Period { shares, no_event, loss, closure, inspection, score, values }
    }

    fn dot(&self, left: &[N], right: impl IntoIterator<Item = &'a N>) -> N {
        let pairs =
            left.iter().zip(right).filter(|(one, other)| !one.is_zero() && !other.is_zero());
        pairs.fold(N::whole(0), |sum, (one, other)| {
            self.meter.apply(sum, Add, self.meter.apply(one.clone(), Multiply, other.clone()))
        })
    }

    /// V^t(σ_1) − V^t(σ_0), by Eq. (1): V^t(σ_1) = 1 − L^(t+1) + P\[nr\]^(t+1) V^(t+1)(σ_0).
    pub fn score(&self, period: usize) -> Option<&N> {
        let now = self.at(period)?;
        let next = self.at(period + 1)?;
        Some(now.score.get_or_init(|| {
            let earned = self.meter.apply(N::whole(1), Subtract, next.loss.clone());
            let later = self.meter.apply(next.no_event.clone(), Multiply, next.inspection.clone());
            self.meter.apply(self.meter.apply(earned, Add, later), Subtract, now.inspection.clone())
        }))
    }

    /// V^t(σ_j) for each j. By Eq. (1), one more wait adds the score of the period in which it is
    /// made, times the chance of getting there.
    pub fn values(&self, period: usize) -> Option<&[N]> {
        let first = self.at(period)?;
        Some(first.values.get_or_init(|| {
            let mut value = first.inspection.clone();
            let mut reach = N::whole(1);
            let mut values = Vec::with_capacity(self.periods.len() + 1 - period);
            for (now, next) in (period..).zip(&self.periods[period..]) {
                let score = self.score(now).cloned().unwrap_or_else(|| N::whole(0));
                values.push(value.clone());
                value =
                    self.meter.apply(value, Add, self.meter.apply(reach.clone(), Multiply, score));
                reach = self.meter.apply(reach, Multiply, next.no_event.clone());
            }
            values.push(value);
            values
        }))
    }

    /// The first period with the highest value.
    pub fn optimal_period(&self) -> usize {
        let values = self.values(1).unwrap_or_default().iter().zip(1..);
        let best = values.min_by(|(one, _), (other, _)| self.meter.order(*other, *one));
        best.map_or(1, |(_, period)| period)
    }

    /// The first period whose score is at most 0, or else T.
    pub fn one_step_period(&self) -> usize {
        let stops = |&period: &usize| {
            self.score(period).is_some_and(|score| score.order(&N::whole(0)).is_le())
        };
        (1..self.sizes.periods).find(stops).unwrap_or(self.sizes.periods)
    }

    /// A quantity at its arguments, counted as in a formula, or `None` where it is undefined.
    pub fn look_up(&self, quantity: Quantity, [first, second]: [usize; 2]) -> Option<&N> {
        let Sizes { states, events, .. } = self.sizes;
        let state = |number: usize| number.checked_sub(1).filter(|&state| state < states);
        let event = |number: usize| number.checked_sub(1).filter(|&event| event < events);
        let observed = |period: usize| self.at(period).filter(|_| period >= 2);
        let entry = |from: usize, to: usize| &self.numbers.rows[from * (states + events) + to];
        Some(match quantity {
            Quantity::Value => self.values(first)?.get(second)?,
            Quantity::Score => self.score(first)?,
            Quantity::Belief => &self.at(second)?.shares[state(first)?],
            Quantity::Closure => &self.at(first)?.closure,
            Quantity::Chance => &observed(second)?.shares[states + event(first)?],
            Quantity::NoEvent => &observed(first)?.no_event,
            Quantity::Loss => &observed(first)?.loss,
            Quantity::Move => entry(state(first)?, state(second)?),
            Quantity::Risk => entry(state(first)?, states + event(second)?),
            Quantity::ClosureChance => &self.numbers.closure_chances[state(first)?],
            Quantity::Penalty => &self.numbers.penalties[event(first)?],
            Quantity::ClosurePenalty => &self.numbers.closure_penalty,
            // These are counts, which an instance holds.
            Quantity::OptimalPeriod | Quantity::OneStepPeriod | Quantity::Horizon => return None,
        })
    }

    fn at(&self, period: usize) -> Option<&Period<N>> {
        self.periods.get(period.checked_sub(1)?)
    }
}
