//! How far a model is from making a formula true, in floats.
//!
//! A comparison that is false is as far as its sides are apart. An `or` and an `exists` take their
//! nearest part. An `and` and a `for` add theirs up, so that mending any part counts as progress.

use super::candidate::Candidate;
use super::hunt::{Hunt, Unmet};
use crate::claim::course::Course;
use crate::claim::formula::{Formula, ONE_STEP_PERIOD, OPTIMAL_PERIOD, Relation};
use crate::claim::instance::Instance;
use crate::claim::number::Meter;
use crate::claim::survey::Survey;

/// A difference that rounding could explain, as a share of the sides.
const NOISE: f64 = 1e-13;
/// A strict comparison needs more than this, so that a climb cannot win on what `NOISE` forgives.
const CLEAR: f64 = 1e-10;

/// A formula that a search tries to make true.
pub(super) struct Goal {
    formula: Formula,
    best_periods: [bool; 2],
    /// The distance of a strict comparison whose sides are equal.
    tie: f64,
    /// That of a `for` with no instance that is defined.
    empty: f64,
}

/// The distances of one model.
#[derive(Clone, Copy)]
pub(super) struct Distances {
    pub to_conditions: f64,
    pub to_target: f64,
}

impl Distances {
    pub fn total(self) -> f64 {
        self.to_conditions + self.to_target
    }
}

impl Goal {
    pub fn meeting(formula: &Formula) -> Self {
        let best_periods = Survey::of([formula]).best_periods();
        Self { formula: formula.clone(), best_periods, tie: 0.01, empty: 0.0 }
    }

    /// Many instances are equalities whatever the model, as x ≥ x is. If those counted as nearly
    /// broken, they would hide every instance that can be. So here a tie is far.
    pub fn breaking(formula: &Formula) -> Self {
        Self { tie: 1e4, empty: f64::INFINITY, ..Self::meeting(&formula.clone().negated()) }
    }

    /// The optimal period moves in jumps, which give no direction. So each period is tried in its
    /// place, at the distance that the model is from making it optimal. So is the one-step period.
    fn distance(&self, instance: &Instance<f64>) -> f64 {
        let course = instance.course;
        let choices = |is_named: bool, distance: fn(&Self, &Course<f64>, usize) -> f64| {
            let periods = 1..=if is_named { course.sizes.periods } else { 0 };
            periods
                .map(|period| (period as i64, distance(self, course, period)))
                .collect::<Vec<_>>()
        };
        let optimal = choices(self.best_periods[0], Self::to_optimal);
        let one_step = choices(self.best_periods[1], Self::to_one_step);
        let mut nearest = self.of(instance, &self.formula).unwrap_or(f64::INFINITY);
        if self.best_periods == [false; 2] {
            return nearest;
        }
        let unnamed = [(0, 0.0)];
        let [optimal, one_step] =
            [&optimal, &one_step].map(|list| if list.is_empty() { &unnamed[..] } else { list });
        for ((best, to_best), (stop, to_stop)) in itertools::iproduct!(optimal, one_step) {
            if to_best + to_stop < nearest {
                let supposed = instance.with(OPTIMAL_PERIOD, *best).with(ONE_STEP_PERIOD, *stop);
                let rest = self.of(&supposed, &self.formula).unwrap_or(f64::INFINITY);
                nearest = nearest.min(to_best + to_stop + rest);
            }
        }
        nearest
    }

    fn to_optimal(&self, course: &Course<f64>, period: usize) -> f64 {
        let values = course.values(1).unwrap_or_default();
        let (earlier, later) = values.split_at(period - 1);
        let beats = |rivals: &[f64], relation| -> f64 {
            rivals.iter().map(|&rival| self.between(later[0], relation, rival)).sum()
        };
        beats(earlier, Relation::Above) + beats(later, Relation::AtLeast)
    }

    fn to_one_step(&self, course: &Course<f64>, period: usize) -> f64 {
        let sign = |at: usize, relation| {
            course.score(at).map_or(0.0, |&score| self.between(score, relation, 0.0))
        };
        (1..period).map(|at| sign(at, Relation::Above)).sum::<f64>()
            + sign(period, Relation::AtMost)
    }

    /// `None` if it is undefined.
    fn of(&self, instance: &Instance<f64>, formula: &Formula) -> Option<f64> {
        match formula {
            Formula::Compare(comparison) => {
                let [left, right] = instance.sides(comparison)?;
                let distance = self.between(left, comparison.relation, right);
                // No change of the chances or penalties mends a comparison of counts.
                Some(if comparison.is_guard && distance > 0.0 { f64::INFINITY } else { distance })
            }
            Formula::Recovers(recovers) if instance.course.numbers.recovers == *recovers => {
                Some(0.0)
            }
            Formula::Recovers(true) => Some(1.0),
            Formula::Recovers(false) => Some(chances_of_going_back(instance.course)),
            Formula::All(parts) => parts.iter().map(|part| self.of(instance, part)).sum(),
            Formula::Any(parts) => parts.iter().try_fold(f64::INFINITY, |nearest, part| {
                Some(nearest.min(self.of(instance, part)?))
            }),
            Formula::Unless(excuse, conclusion) => {
                Some(self.of(instance, excuse)?.min(self.of(instance, conclusion)?))
            }
            Formula::For(..) => Some(self.of_instances(instance, formula).unwrap_or(self.empty)),
            Formula::Exists(..) => {
                Some(self.of_instances(instance, formula).unwrap_or(f64::INFINITY))
            }
        }
    }

    /// Likewise, but `None` too for a quantifier that has no instance, which an outer one skips.
    fn of_instances(&self, instance: &Instance<f64>, formula: &Formula) -> Option<f64> {
        let (Formula::For(variable, body) | Formula::Exists(variable, body)) = formula else {
            return self.of(instance, formula);
        };
        let distances = instance.each(variable).filter_map(|each| self.of_instances(&each, body));
        match formula {
            Formula::For(..) => distances.reduce(|sum, distance| sum + distance),
            _ => distances.reduce(f64::min),
        }
    }

    fn between(&self, left: f64, relation: Relation, right: f64) -> f64 {
        let scale = 1.0 + left.abs() + right.abs();
        let (shortfall, is_strict) = match relation {
            Relation::AtLeast | Relation::Above => (right - left, relation == Relation::Above),
            Relation::AtMost | Relation::Below => (left - right, relation == Relation::Below),
            Relation::Equal => ((left - right).abs(), false),
            Relation::Unequal => (-(left - right).abs(), true),
        };
        if !scale.is_finite() {
            f64::INFINITY
        } else if is_strict && shortfall.abs() <= CLEAR * scale {
            self.tie
        } else if shortfall <= NOISE * scale {
            0.0
        } else {
            shortfall
        }
    }
}

/// Every cycle has a move to an earlier state, so without those there is no recovery.
fn chances_of_going_back(course: &Course<f64>) -> f64 {
    let rows = course.numbers.rows.chunks(course.sizes.states + course.sizes.events);
    rows.enumerate().flat_map(|(state, row)| &row[..state]).sum()
}

impl Hunt<'_> {
    pub fn distances(&self, candidate: &Candidate, target: &Goal) -> Distances {
        self.in_floats(candidate, |instance| Distances {
            to_conditions: self.conditions.iter().map(|goal| goal.distance(instance)).sum(),
            to_target: target.distance(instance),
        })
    }

    pub fn unmet_in_floats(&self, candidate: &Candidate) -> Unmet {
        self.in_floats(candidate, |instance| {
            Unmet::of(self.conditions.iter().map(|goal| goal.distance(instance) > 0.0))
        })
    }

    fn in_floats<T>(&self, candidate: &Candidate, look: impl FnOnce(&Instance<f64>) -> T) -> T {
        let numbers = candidate.numbers();
        let meter = Meter::new(0);
        look(&Instance::new(&Course::new(&numbers, candidate.horizon, &meter), &self.claim.survey))
    }
}
