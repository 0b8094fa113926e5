//! Climbing to a peak by quasi-Newton steps (BFGS).
//!
//! A climb can go on from the curvature that another has learnt. That is what makes the thousands
//! of refits behind the intervals cheap.

use itertools::{Itertools, izip};
use nalgebra::DMatrix;

use super::space::Point;
use super::surface::{Spot, Surface};

/// A coordinate below this stands for less than a hundredth of a move in all the records.
const NEAR_ZERO: f64 = 0.2;
/// No coordinate starts closer to 0 than this, since the gradient vanishes there.
const LEAST_START: f64 = NEAR_ZERO / 4.0;
const MAX_STEPS: usize = 3000;
/// The most lengths that are tried for one step.
const MAX_TRIALS: usize = 40;
/// How often coordinates that are stuck at 0 are moved off it.
const MAX_REVIVALS: usize = 12;
/// A step's first trial moves no row by more than this share of its radius. A longer stride could
/// leave the hill that the climb began on.
const MAX_STRIDE: f64 = 0.2;
/// A step is long enough once the slope has eased to this share of what it was: Wolfe's c₂.
const EASED: f64 = 0.9;

/// Where a climb has got to.
#[derive(Clone, Debug)]
pub(super) struct Climb {
    pub spot: Spot,
    /// An estimate of the inverse of the curvature.
    pub covariance: DMatrix<f64>,
}

impl Surface<'_> {
    /// Climbs until the next step promises less than `tolerance`. It fails only if the records are
    /// impossible at the start.
    pub fn climb(&self, from: &Point, covariance: DMatrix<f64>, tolerance: f64) -> Option<Climb> {
        let tiny = (0..from.len()).filter(|&at| from[at].abs() < LEAST_START);
        let spot = self.at(revived(from, tiny, LEAST_START))?;
        let mut best = self.ascend(Climb { spot, covariance }, tolerance);
        // Steps cannot move a coordinate off 0, even where the likelihood would gain.
        for _ in 0..MAX_REVIVALS {
            let Spot { point, marginal_gain, .. } = &best.spot;
            let is_stuck =
                |&at: &usize| point[at].abs() < NEAR_ZERO && marginal_gain[at] > tolerance.sqrt();
            let stuck = (0..point.len()).filter(is_stuck).collect_vec();
            if stuck.is_empty() {
                break;
            }
            let Some(spot) = self.at(revived(point, stuck, NEAR_ZERO)) else { break };
            let next = self.ascend(Climb { spot, covariance: best.covariance.clone() }, tolerance);
            if next.spot.height <= best.spot.height + tolerance {
                break;
            }
            best = next;
        }
        Some(best)
    }

    fn ascend(&self, Climb { mut spot, mut covariance }: Climb, tolerance: f64) -> Climb {
        let mut is_fresh = false;
        let mut direction = &covariance * &spot.gradient;
        for _ in 0..MAX_STEPS {
            let promise = direction.dot(&spot.gradient);
            // The gradient must be small too, since a poor covariance can promise too little.
            if (0.0..tolerance).contains(&promise)
                && spot.gradient.norm_squared() < 100.0 * tolerance
            {
                break;
            }
            match self.step_along(&spot, &direction) {
                Some(next) => {
                    direction = learn(&mut covariance, &direction, &spot, &next);
                    spot = next;
                    is_fresh = false;
                }
                None if is_fresh => break,
                // What was learnt elsewhere is misleading here.
                None => {
                    covariance.fill_with_identity();
                    direction = spot.gradient.clone();
                    is_fresh = true;
                }
            }
        }
        Climb { spot, covariance }
    }

    /// A spot in that direction which is higher, and where the slope has eased: Wolfe's conditions.
    fn step_along(&self, from: &Spot, direction: &Point) -> Option<Spot> {
        let slope = Some(direction.dot(&from.gradient)).filter(|&slope| slope > 0.0)?;
        let strides =
            self.space.rows.iter().map(|row| MAX_STRIDE * row.radius / row.length(direction));
        let mut length = strides.fold(1.0, f64::min);
        // The lengths so far that were too short and too long.
        let mut short = 0.0;
        let mut long = f64::INFINITY;
        let mut fallback = None;
        for _ in 0..MAX_TRIALS {
            let trial = self.at(&from.point + direction * length);
            match trial.filter(|spot| self.has_risen(from, spot, direction)) {
                Some(spot) if direction.dot(&spot.gradient) < EASED * slope => return Some(spot),
                Some(spot) => {
                    short = length;
                    fallback = Some(spot);
                }
                None => long = length,
            }
            length = if long.is_finite() { short + (long - short) / 3.0 } else { 3.0 * length };
        }
        fallback.filter(|spot| spot.height > from.height)
    }

    /// Near a peak a rise is lost in rounding, and then the slopes at both ends tell.
    fn has_risen(&self, from: &Spot, to: &Spot, direction: &Point) -> bool {
        let rise = to.height - from.height;
        let noise = self.noise(from);
        rise > noise
            || rise > -noise && direction.dot(&to.gradient) > -EASED * direction.dot(&from.gradient)
    }
}

/// The point with these coordinates moved out to `size`.
fn revived(point: &Point, coordinates: impl IntoIterator<Item = usize>, size: f64) -> Point {
    let mut point = point.clone();
    for at in coordinates {
        point[at] = size.copysign(point[at]);
    }
    point
}

/// The BFGS update, after which the covariance maps the change of gradient to the step.
///
/// `direction` is the covariance times the old gradient. The same for the new gradient is returned,
/// so that a large covariance is read once and written once in each step.
fn learn(covariance: &mut DMatrix<f64>, direction: &Point, from: &Spot, to: &Spot) -> Point {
    let step = &to.point - &from.point;
    let change = &from.gradient - &to.gradient;
    let bend = step.dot(&change);
    let unlearnt = &*covariance * &to.gradient;
    // Unless the surface clearly curves down along the step, the update would spoil the covariance.
    if bend <= 1e-12 * step.norm() * change.norm() {
        return unlearnt;
    }
    let predicted = direction - &unlearnt;
    // The update is `half` times the step's transpose, plus the transpose of that.
    let half = (&step * ((1.0 + predicted.dot(&change) / bend) / 2.0) - predicted) / bend;
    for (column, &own_step, &own_half) in
        izip!(covariance.as_mut_slice().chunks_exact_mut(step.len()), &step, &half)
    {
        for (entry, step, half) in izip!(column, step.as_slice(), half.as_slice()) {
            *entry += half * own_step + step * own_half;
        }
    }
    unlearnt + &half * step.dot(&to.gradient) + &step * half.dot(&to.gradient)
}
