//! Solving for penalties that meet the hypotheses, and come closest to breaking the conclusion.
//!
//! Let the penalties of the events be s times the sketch's weights, and c̃ = ρ s. The hypotheses
//! then confine ρ to an interval. The score in period t is P\[nr\]^(t+1) − s cost_t(ρ), so the s
//! for which it is at most 0 in one period and positive in the next form an interval too.
//!
//! This is all in floats, and only proposes. Exact arithmetic judges what it proposes.

use itertools::Itertools;
use num_rational::BigRational;

use super::Search;
use super::chances::Penalties;
use super::sketch::Sketch;
use crate::audit::Hypothesis::*;
use crate::scalar::{Scalar, simplest_between, whole};

/// What rounding could explain. Sketches have small denominators, so true differences are larger.
const NOISE: f64 = 1e-11;

pub(super) struct Aim {
    pub penalties: Penalties,
    /// Whether these penalties seem to break the conclusion.
    pub promising: bool,
}

/// The paper's sequences for a sketch. Entry i is taken under the belief of period i + 1.
#[derive(Default)]
struct Sequences {
    events: Vec<Vec<f64>>,
    no_report: Vec<f64>,
    /// The expected penalty when s = 1.
    loss: Vec<f64>,
    closure: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Interval {
    low: f64,
    high: f64,
}

/// `None` if no penalties give this sketch the hypotheses that were asked for.
pub(super) fn aim(request: &Search, sketch: &Sketch) -> Option<Aim> {
    let penalties = |scale: BigRational, closure: BigRational| Penalties {
        events: sketch.weights.iter().map(|&weight| whole(weight) * &scale).collect(),
        closure: request.statement.has_closure().then_some(closure),
    };
    if request.wants(NoRecovery).is_some() {
        // The sum over paths is an identity, which does not depend on the penalties.
        return Some(Aim { penalties: penalties(whole(1), whole(1)), promising: true });
    }
    let sequences = Sequences::of(sketch);
    let turns = request.first_fair_period() - 1..sequences.closure.len().saturating_sub(2);
    if turns.is_empty() || !sequences.rise_as_wanted(request) {
        return None;
    }
    let allowed = if request.statement.has_closure() {
        sequences.ratios(request, sketch)?
    } else {
        Interval::at(0.0)
    };
    let edge = if allowed.high.is_finite() {
        allowed.high
    } else {
        allowed.low + 1.0 + (sketch.luck % 5) as f64
    };

    for (turn, ratio) in turns.clone().cartesian_product([edge, allowed.low]) {
        let [now, next] =
            [turn, turn + 1].map(|at| (sequences.no_report[at], sequences.cost(at, ratio)));
        let scales = Interval::ALL.meeting(-now.0, now.1).meeting(next.0 - 1e3 * NOISE, -next.1);
        let Some(scale) = scales.simplest() else { continue };
        // With the scale settled, c̃ has room of its own in which to be a simple number.
        let s = f64::from_exact(&scale);
        let score = |at: usize| {
            (sequences.no_report[at] - s * sequences.loss[at], sequences.closure_gain(at))
        };
        let now = score(turn);
        let next = score(turn + 1);
        let room = Interval { low: allowed.low * s, high: allowed.high * s };
        if let Some(closure) =
            room.meeting(-now.0, -now.1).meeting(next.0 - 1e2 * NOISE, next.1).simplest()
        {
            return Some(Aim { penalties: penalties(scale, closure), promising: true });
        }
    }

    // Nothing breaks, so take a near miss: a bound that is tight, and a score at or just below 0.
    let loosely = |tight: bool, exact: f64, factor: f64| {
        let other = if tight { exact } else { exact * factor };
        Interval { low: exact.min(other), high: exact.max(other) }
    };
    let ratios = loosely(sketch.luck.is_multiple_of(2), edge, 0.8);
    let ratio = Interval { low: ratios.low.max(allowed.low), ..ratios }.simplest()?;
    let balance =
        |turn: usize| sequences.no_report[turn] / sequences.cost(turn, f64::from_exact(&ratio));
    let balances = turns.map(balance).filter(|scale| (NOISE..1e6).contains(scale)).collect_vec();
    let balance = *balances.get((sketch.luck / 6).checked_rem(balances.len())?)?;
    let scale = loosely(sketch.luck.is_multiple_of(3), balance, 1.1).simplest()?;
    Some(Aim { penalties: penalties(scale.clone(), scale * ratio), promising: false })
}

impl Sequences {
    fn of(sketch: &Sketch) -> Self {
        let chance = |units: u32| f64::from(units) / f64::from(sketch.chances.grid);
        let mut belief = sketch.chances.start.iter().map(|&units| chance(units)).collect_vec();
        let mut sequences = Self::default();
        for _ in 0..sketch.horizon {
            let arriving = |to: usize| {
                belief.iter().zip(&sketch.chances.rows).map(|(b, row)| b * chance(row[to])).sum()
            };
            let mut next: Vec<f64> = (0..sketch.chances.rows[0].len()).map(arriving).collect();
            let events = next.split_off(sketch.chances.states());
            let no_report: f64 = next.iter().sum();
            sequences.closure.push(
                belief
                    .iter()
                    .zip(&sketch.chances.closure)
                    .map(|(b, &units)| b * chance(units))
                    .sum(),
            );
            sequences.loss.push(
                events.iter().zip(&sketch.weights).map(|(p, &weight)| p * f64::from(weight)).sum(),
            );
            sequences.no_report.push(no_report);
            sequences.events.push(events);
            if no_report == 0.0 {
                break;
            }
            belief = next.iter().map(|mass| mass / no_report).collect();
        }
        sequences
    }

    /// Whether the hypotheses that do not involve penalties hold and fail as asked.
    fn rise_as_wanted(&self, request: &Search) -> bool {
        let waits = self.closure.len() - 1;
        let rises = |count: usize, term: &dyn Fn(usize) -> f64| {
            (1..count).all(|at| term(at) >= term(at - 1) - NOISE)
        };
        let found = [
            (
                EventsRising,
                (0..self.events[0].len()).all(|event| rises(waits, &|at| self.events[at][event])),
            ),
            (ClosureRising, rises(waits + 1, &|at| self.closure[at])),
            (JointClosureRising, rises(waits, &|at| self.no_report[at] * self.closure[at + 1])),
        ];
        found.into_iter().all(|(hypothesis, holds)| {
            request.wants(hypothesis).is_none_or(|wanted| wanted == holds)
        })
    }

    /// The ρ for which the hypotheses that involve penalties hold and fail as asked.
    fn ratios(&self, request: &Search, sketch: &Sketch) -> Option<Interval> {
        let rise = |sequence: &[f64], at: usize| sequence[at + 1] - sequence[at];
        let alpha = |lead: usize| {
            let bound = |ratios: Interval, at| {
                ratios.meeting(rise(&self.loss, at), -rise(&self.closure, at + lead))
            };
            (0..self.closure.len() - 2).fold(Interval::ALL, bound)
        };
        let least_weight = f64::from(*sketch.weights.iter().min()?);
        let narrow = |ratios: Interval, (hypothesis, holds)| {
            ratios.narrowed(holds, request.wants(hypothesis))
        };
        let holding = [
            (PenaltyOrder, Interval { low: 0.0, high: least_weight }),
            (AlphaBound, alpha(1)),
            (AlphaBoundShifted, alpha(0)),
        ];
        Some(holding.into_iter().fold(Interval::ALL, narrow))
            .filter(|ratios| ratios.low.is_finite() && ratios.low <= ratios.high + NOISE)
    }

    /// What each unit of c̃ adds to the score.
    fn closure_gain(&self, at: usize) -> f64 {
        self.closure[at] - self.no_report[at] * self.closure[at + 1]
    }

    /// What each unit of s takes from the score.
    fn cost(&self, at: usize, ratio: f64) -> f64 {
        self.loss[at] - ratio * self.closure_gain(at)
    }
}

impl Interval {
    const ALL: Self = Self { low: 0.0, high: f64::INFINITY };

    fn at(point: f64) -> Self {
        Self { low: point, high: point }
    }

    /// The part where `constant + slope x ≥ 0`.
    fn meeting(self, constant: f64, slope: f64) -> Self {
        if slope > NOISE {
            Self { low: self.low.max(-constant / slope), ..self }
        } else if slope < -NOISE {
            Self { high: self.high.min(-constant / slope), ..self }
        } else if constant >= -NOISE {
            self
        } else {
            Self { high: -1.0, ..self }
        }
    }

    /// The part in which a hypothesis that `holds` on an interval is as `wanted`. For it to fail,
    /// that is safely above the interval.
    fn narrowed(self, holds: Self, wanted: Option<bool>) -> Self {
        match wanted {
            None => self,
            Some(true) => Self { low: self.low.max(holds.low), high: self.high.min(holds.high) },
            Some(false) => Self { low: self.low.max(holds.high * 1.01 + 1e-3), ..self },
        }
    }

    /// The fraction in it with the least denominator. An end that is a simple fraction is found
    /// exactly, in spite of rounding.
    fn simplest(self) -> Option<BigRational> {
        let low = self.low * (1.0 - NOISE) - NOISE;
        let high = self.high * (1.0 + NOISE) + NOISE;
        let (above, below) = simplest_between(low, high)?.into_raw();
        Some(BigRational::new(above.into(), below.into()))
    }
}
