//! A model's beliefs, chances and values up to period T, as the paper defines them.

use std::cell::OnceCell;

use super::model_numbers::ModelNumbers;
use super::number::Operation::{Add, Divide, Multiply, Subtract};
use super::number::{Meter, Number};
use super::quantity::Quantity;
use crate::search::candidate::Sizes;

/// What the formulas of a claim are evaluated on.
pub(super) struct QuantityTable<'a, N> {
    pub numbers: &'a ModelNumbers<N>,
    pub meter: &'a Meter,
    pub sizes: Sizes,
    /// From period 1.
    periods: Vec<PeriodRow<N>>,
}

/// The quantities of one period t.
struct PeriodRow<N> {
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

impl<'a, N: Number> QuantityTable<'a, N> {
    /// Follows a model up to the horizon, or until an event is certain.
    pub fn new(numbers: &'a ModelNumbers<N>, horizon: usize, meter: &'a Meter) -> Self {
        let sizes =
            Sizes { states: numbers.start.len(), events: numbers.penalties.len(), periods: 0 };
        let mut table = Self { numbers, meter, sizes, periods: Vec::with_capacity(horizon) };
        let mut next = Some(table.period_row(numbers.start.clone(), N::whole(1)));
        while let Some(period) = next.take() {
            if table.periods.len() + 1 < horizon && !meter.has_run_out() {
                next = table.after(&period);
            }
            table.periods.push(period);
        }
        table.sizes.periods = table.periods.len();
        table
    }

    /// Bayes' rule after no report. There is no belief if a report was certain.
    fn after(&self, period: &PeriodRow<N>) -> Option<PeriodRow<N>> {
        let Sizes { states, events, .. } = self.sizes;
        let mut shares: Vec<N> =
            (0..states + events).map(|to| self.dot(&period.shares, self.column(to))).collect();
        let no_event = shares[..states]
            .iter()
            .fold(N::whole(0), |sum, share| self.meter.apply(sum, Add, share.clone()));
        if no_event.is_zero() {
            return None;
        }
        for share in &mut shares[..states] {
            *share = self.meter.apply(share.clone(), Divide, no_event.clone());
        }
        Some(self.period_row(shares, no_event))
    }

    /// A column of [Q R].
    fn column(&self, to: usize) -> impl Iterator<Item = &'a N> + use<'a, N> {
        self.numbers.rows[to..].iter().step_by(self.sizes.states + self.sizes.events)
    }

    fn period_row(&self, shares: Vec<N>, no_event: N) -> PeriodRow<N> {
        let loss = self.dot(&shares[self.sizes.states..], &self.numbers.penalties);
        let closure = self.dot(&shares, &self.numbers.closure_chances);
        let cost =
            self.meter.apply(self.numbers.closure_penalty.clone(), Multiply, closure.clone());
        let inspection = self.meter.apply(N::whole(1), Subtract, cost);
        PeriodRow {
            shares,
            no_event,
            loss,
            closure,
            inspection,
            score: OnceCell::new(),
            values: OnceCell::new(),
        }
    }

    /// It stops at the end of the shorter list, so a belief needs no cutting from its events.
    fn dot(&self, left: &[N], right: impl IntoIterator<Item = &'a N>) -> N {
        let pairs =
            left.iter().zip(right).filter(|(one, other)| !one.is_zero() && !other.is_zero());
        pairs.fold(N::whole(0), |sum, (one, other)| {
            let product = self.meter.apply(one.clone(), Multiply, other.clone());
            self.meter.apply(sum, Add, product)
        })
    }

    /// V^t(σ_1) − V^t(σ_0), by Eq. (1): V^t(σ_1) = 1 − L^(t+1) + P\[nr\]^(t+1) V^(t+1)(σ_0).
    pub fn score(&self, period: usize) -> Option<&N> {
        let now = self.at(period)?;
        let next = self.at(period + 1)?;
        Some(now.score.get_or_init(|| {
            let earned = self.meter.apply(N::whole(1), Subtract, next.loss.clone());
            let later = self.meter.apply(next.no_event.clone(), Multiply, next.inspection.clone());
            let one_wait = self.meter.apply(earned, Add, later);
            self.meter.apply(one_wait, Subtract, now.inspection.clone())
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
                let gain = self.meter.apply(reach.clone(), Multiply, score);
                value = self.meter.apply(value, Add, gain);
                reach = self.meter.apply(reach, Multiply, next.no_event.clone());
            }
            values.push(value);
            values
        }))
    }

    /// The first period with the highest value.
    pub fn optimal_period(&self) -> usize {
        let values = self.values(1).unwrap_or_default().iter().zip(1..);
        // Of equals, `min_by` takes the first and `max_by` the last. So the order is reversed.
        let best = values.min_by(|(one, _), (other, _)| self.meter.order(*other, *one));
        best.map_or(1, |(_, period)| period)
    }

    /// The first period whose score is at most 0, or else T.
    pub fn one_step_period(&self) -> usize {
        let last = self.sizes.periods;
        (1..last).find(|&period| self.waiting_does_not_pay(period)).unwrap_or(last)
    }

    fn waiting_does_not_pay(&self, period: usize) -> bool {
        self.score(period).is_some_and(|score| score.order(&N::whole(0)).is_le())
    }

    /// A quantity at its arguments, counted as in a formula, or `None` where it is undefined.
    pub fn look_up(&self, quantity: Quantity, [first, second]: [usize; 2]) -> Option<&N> {
        let Sizes { states, events, .. } = self.sizes;
        let state = |number: usize| position(number, states);
        let event = |number: usize| position(number, events);
        Some(match quantity {
            Quantity::Value => self.values(first)?.get(second)?,
            Quantity::Score => self.score(first)?,
            Quantity::Belief => &self.at(second)?.shares[state(first)?],
            Quantity::Closure => &self.at(first)?.closure,
            Quantity::Chance => &self.observed(second)?.shares[states + event(first)?],
            Quantity::NoEvent => &self.observed(first)?.no_event,
            Quantity::Loss => &self.observed(first)?.loss,
            Quantity::Move => self.entry(state(first)?, state(second)?),
            Quantity::Risk => self.entry(state(first)?, states + event(second)?),
            Quantity::ClosureChance => &self.numbers.closure_chances[state(first)?],
            Quantity::Penalty => &self.numbers.penalties[event(first)?],
            Quantity::ClosurePenalty => &self.numbers.closure_penalty,
            // These are counts, which an instance holds.
            Quantity::OptimalPeriod | Quantity::OneStepPeriod | Quantity::Horizon => return None,
        })
    }

    fn at(&self, period: usize) -> Option<&PeriodRow<N>> {
        self.periods.get(period.checked_sub(1)?)
    }

    /// A period in which an event can be seen: any but the first.
    fn observed(&self, period: usize) -> Option<&PeriodRow<N>> {
        self.at(period).filter(|_| period >= 2)
    }

    /// An entry of [Q R].
    fn entry(&self, from: usize, to: usize) -> &N {
        &self.numbers.rows[from * (self.sizes.states + self.sizes.events) + to]
    }
}

/// The place in a list of `count` things of the one that a formula numbers from 1.
fn position(number: usize, count: usize) -> Option<usize> {
    number.checked_sub(1).filter(|&position| position < count)
}
