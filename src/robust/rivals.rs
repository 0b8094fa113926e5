//! How far another period can lead the chosen one, state by state, as seen from the earlier of the two.

use dashu_int::IBig;
use itertools::{Itertools, izip};
use num_rational::BigRational;

use super::periods::NEVER;
use super::worst::{Vector, WorstMove};
use crate::engine::Work;
use crate::model::{MAX_PERIOD, Model, Parameter};
use crate::scalar::whole;
use crate::stopping::payoffs::worth_of_stopping;

/// Without a horizon, what can happen after the span is worth less than 10^−11.
const TAIL_PLACES: usize = 11;
/// A tail's error is up to the square of 100,000 roundings, times the stake. These places hide it.
const GUARD_PLACES: usize = 14;
/// The most states times periods that are kept, for each side.
const MAX_KEPT: usize = 1_000_000;

pub(super) struct Rivals {
    pub worst: WorstMove,
    pub has_horizon: bool,
    /// The horizon. Without one, a period by which the facility has all but surely failed.
    pub span: usize,
    pub later: Side,
    pub earlier: Side,
    /// 0 for each event: one that comes before both periods costs them the same.
    pub no_ends: Vector,
}

/// The rivals on one side. Later ones have W_k, and earlier ones U_k, where k is the lag.
pub(super) struct Side {
    /// What each event is worth to the rival.
    pub ends: Vector,
    /// W_0, W_1, and so on. Without a horizon, the last bounds all that would follow it too.
    pub totals: Vec<Vector>,
    /// −W_0.
    forgone: Vector,
    reward: IBig,
}

impl Rivals {
    /// With no horizon, the span reaches `latest`, and the facility must be sure to fail.
    /// `None` is past the work limit.
    pub fn new(model: &Model, latest: usize, work: &mut Work) -> Option<Self> {
        let penalties =
            (0..model.events().len()).map(|at| model.range(Parameter::Penalty(at))).collect_vec();
        let dearest = penalties.iter().map(|range| range.high.clone()).fold(whole(0), Ord::max);
        // No single wait changes a value by more than this.
        let stake = (dearest + model.closure_penalty() + whole(2)).ceil();
        let places = TAIL_PLACES + GUARD_PLACES + stake.numer().to_string().len();
        let worst = WorstMove::new(model, places);
        let no_ends = vec![IBig::ZERO; penalties.len()];
        let (span, lifetime) = match model.horizon() {
            Some(horizon) => (horizon, None),
            None => {
                let (span, lifetime) = outlast(&worst, model, &stake, work)?;
                (span.max(latest), Some(lifetime))
            }
        };
        if span * model.states().len() > MAX_KEPT || !work.spend(2 * span as u64 * worst.cost) {
            return None;
        }
        let worth = worth_of_stopping(model);
        let mut later = Side::new(&worth, &worst, 1, penalties.iter().map(|range| -&range.low));
        let mut earlier =
            Side::new(&worth, &worst, -1, penalties.into_iter().map(|range| range.high));
        for side in [&mut later, &mut earlier] {
            for _ in 0..span {
                side.totals.push(side.next(&worst));
            }
            if let Some(lifetime) = &lifetime {
                side.close(&worst, lifetime);
            }
        }
        Some(Self { worst, has_horizon: lifetime.is_none(), span, later, earlier, no_ends })
    }

    /// Without a horizon, this rival stands for all that follow it too.
    pub fn last_rival(&self, period: usize) -> usize {
        if self.has_horizon || period == NEVER { self.span } else { period + self.span }
    }

    /// The most that V(rival) − V(period) can be, from each state in the earlier of the two.
    pub fn lead(&self, period: usize, rival: usize) -> Vector {
        let side = if rival > period { &self.later } else { &self.earlier };
        let total = &side.totals[rival.abs_diff(period).min(self.span)];
        let lead = total.iter().zip(&side.forgone).map(|(total, forgone)| total + forgone);
        if rival == period {
            vec![IBig::ZERO; total.len()]
        } else if period == NEVER && rival == self.span {
            vec![self.worst.highest(&lead.collect_vec()); total.len()]
        } else {
            lead.collect()
        }
    }

    /// The same lead, from one period before.
    pub fn carried_back(&self, lead: &[IBig]) -> Vector {
        self.worst.after_move(&IBig::ZERO, lead, &self.no_ends)
    }
}

impl Side {
    /// `worth` is that of stopping. `sign` is 1 if it is the rival that waits, and −1 if it is the
    /// chosen period.
    fn new(
        worth: &[BigRational],
        worst: &WorstMove,
        sign: i8,
        ends: impl Iterator<Item = BigRational>,
    ) -> Self {
        // Each sign is rounded up by itself, so that both are upper bounds.
        let stopping = |sign: i8| -> Vector {
            worth.iter().map(|worth| worst.round_up(&(worth * whole(sign)))).collect()
        };
        Self {
            ends: ends.map(|end| worst.round_up(&end)).collect(),
            totals: vec![stopping(sign)],
            forgone: stopping(-sign),
            reward: &worst.one * sign,
        }
    }

    pub fn last(&self) -> &Vector {
        &self.totals[self.totals.len() - 1]
    }

    fn next(&self, worst: &WorstMove) -> Vector {
        worst.after_move(&self.reward, self.last(), &self.ends)
    }

    /// Raises the last total to a vector u that a further step does not exceed. If a step adds at
    /// most δ, then adding δ ℓ does that, since T ℓ ≤ ℓ − 1.
    fn close(&mut self, worst: &WorstMove, lifetime: &[IBig]) {
        let rises = izip!(self.next(worst), self.last()).map(|(next, last)| next - last);
        let rise = worst.highest(&rises.collect_vec());
        let tail = izip!(self.last(), lifetime).map(|(last, life)| last + &rise * life).collect();
        self.totals.pop();
        self.totals.push(tail);
    }
}

/// The span, and whole numbers ℓ with T ℓ ≤ ℓ − 1: about four times the longest mean lifetime.
fn outlast(
    worst: &WorstMove,
    model: &Model,
    stake: &BigRational,
    work: &mut Work,
) -> Option<(usize, Vector)> {
    let states = model.states().len();
    let no_ends = vec![IBig::ZERO; model.events().len()];
    let scaled_stake = worst.round_up(stake) / &worst.one * IBig::from(10).pow(TAIL_PLACES);
    let mut surviving = vec![worst.one.clone(); states];
    let mut lived = vec![IBig::ZERO; states];
    for span in 1..=MAX_PERIOD.min(MAX_KEPT / states) {
        if !work.spend(worst.cost) {
            return None;
        }
        izip!(&mut lived, &surviving).for_each(|(lived, surviving)| *lived += surviving);
        surviving = worst.after_move(&IBig::ZERO, &surviving, &no_ends);
        let lifetime = |lived: &IBig| lived * 4 / &worst.one + 1;
        let still_at_stake =
            worst.highest(&surviving) * lifetime(&worst.highest(&lived)) * &scaled_stake;
        if still_at_stake <= worst.one {
            return Some((span, lived.iter().map(lifetime).collect()));
        }
    }
    None
}
