//! A 95% interval for an entry, by profile likelihood: the values at which the other entries can
//! still make the records plausible. Unlike a standard error, that stays sound at and near 0.

use std::f64::consts::FRAC_PI_2;

use super::climb::Climb;
use super::peaks::{PLAUSIBLE, Peaks};
use super::space::{FreeRow, Point};
use super::surface::{Pull, STIFFNESS, Spot, Surface};

/// The most probes in the search for one end of an interval.
const MAX_PROBES: usize = 40;
/// A probe climbs until a step promises less than this.
const TOLERANCE: f64 = 1e-5;
/// A quarter of the way to an interval's end, a parabola has a depth of a quarter. A profile that
/// has less than this there is flat.
const FLAT_DEPTH: f64 = 0.04;
/// A probe whose depth is within this of 1 is at the interval's end.
const CLOSE_DEPTH: f64 = 0.003;
/// The first probe is two standard errors out, where a parabola's end would be, but at most this angle.
const MAX_FIRST_STEP: f64 = 0.2;
/// Until some probe is outside the interval, each is at most this many times as far out as the last.
const MAX_GROWTH: f64 = 2.5;
/// The search ends once its bracket is narrower than this share of its distance from the peak.
const NARROW: f64 = 1e-4;

/// What the records say of one entry.
pub(super) struct Profile {
    pub low: f64,
    pub high: f64,
    /// Whether values well away from the estimate fit just as well.
    pub is_flat: bool,
    /// The likeliest spot on the way, which may be on a higher hill than any start was.
    pub highest: Spot,
    /// The point on the way that was plausible, and had the most of the entry.
    pub furthest: Point,
}

/// The walk away from a peak along one entry. Entries are measured as angles, in which the
/// profile is close to a parabola.
struct Profiler<'a> {
    surface: Surface<'a>,
    coordinate: usize,
    row: &'a FreeRow,
    /// The highest log-likelihood.
    top: f64,
    highest: Spot,
    furthest: Point,
}

/// A point of the profile.
#[derive(Clone)]
struct ProfilePoint {
    /// The angle that the entry was pulled towards.
    aim: f64,
    /// That at which it came to rest.
    angle: f64,
    /// The root of the fall in log-likelihood, as a share of that at the interval's end.
    depth: f64,
    climb: Climb,
}

pub(super) fn profile(surface: Surface, peaks: &Peaks, coordinate: usize) -> Profile {
    let row = surface.space.row_of(coordinate);
    let best = peaks.best();
    let mut profiler = Profiler {
        surface,
        coordinate,
        row,
        top: best.log_likelihood,
        highest: best.clone(),
        furthest: best.point.clone(),
    };
    let (first, error) = profiler.at_peak(&peaks.plausible[0]);
    let [mut low, mut high] = [0.0, FRAC_PI_2].map(|limit| profiler.end(&first, error, limit));
    let far = if high - first.angle > first.angle - low { high } else { low };
    let is_flat = profiler
        .probe(&first, first.angle + (far - first.angle) / 4.0)
        .is_some_and(|probe| probe.depth < FLAT_DEPTH);
    for peak in &peaks.plausible[1..] {
        let (other, error) = profiler.at_peak(peak);
        low = low.min(profiler.end(&other, error, 0.0));
        high = high.max(profiler.end(&other, error, FRAC_PI_2));
    }
    let [low, high] = [low, high].map(|angle| row.room * angle.sin().powi(2));
    Profile { low, high, is_flat, highest: profiler.highest, furthest: profiler.furthest }
}

impl Profiler<'_> {
    /// The probe that a peak is, ready to be pulled, and the angle's standard error there.
    fn at_peak(&self, peak: &Climb) -> (ProfilePoint, f64) {
        let angle = self.row.angle(&peak.spot.point, self.coordinate);
        let turning = self.turning(&peak.spot.point, angle);
        let response = &peak.covariance * &turning;
        let variance = response.dot(&turning);
        // The spring stiffens that direction: Sherman and Morrison's formula.
        let mut climb = peak.clone();
        climb.covariance.ger(-STIFFNESS / (1.0 + STIFFNESS * variance), &response, &response, 1.0);
        let error = variance.max(1e-2).sqrt() / self.row.radius;
        (ProfilePoint { aim: angle, angle, depth: self.depth(&peak.spot), climb }, error)
    }

    /// The direction in which the angle grows.
    fn turning(&self, point: &Point, angle: f64) -> Point {
        // The length of the rest of the row, kept above 0 to divide by.
        let others = (self.row.length(point) * angle.cos()).max(1e-9);
        let mut direction = Point::zeros(point.len());
        for at in self.row.coordinates.clone() {
            direction[at] = -angle.sin() * point[at] / others;
        }
        direction[self.coordinate] = angle.cos();
        direction
    }

    fn depth(&self, spot: &Spot) -> f64 {
        ((self.top - spot.log_likelihood).max(0.0) / PLAUSIBLE).sqrt()
    }

    fn probe(&mut self, from: &ProfilePoint, aim: f64) -> Option<ProfilePoint> {
        let pull = Some(Pull { coordinate: self.coordinate, angle: aim });
        let Climb { spot, covariance } = &from.climb;
        let climb =
            Surface { pull, ..self.surface }.climb(&spot.point, covariance.clone(), TOLERANCE)?;
        if climb.spot.log_likelihood > self.highest.log_likelihood {
            self.highest = climb.spot.clone();
        }
        let angle = self.row.angle(&climb.spot.point, self.coordinate);
        let depth = self.depth(&climb.spot);
        if depth < 1.0 + CLOSE_DEPTH && angle > self.row.angle(&self.furthest, self.coordinate) {
            self.furthest = climb.spot.point.clone();
        }
        Some(ProfilePoint { aim, angle, depth, climb })
    }

    /// The interval's end between a peak and `limit`. Where in doubt, it errs outwards.
    fn end(&mut self, peak: &ProfilePoint, error: f64, limit: f64) -> f64 {
        let room = (limit - peak.aim).abs();
        let side = (limit - peak.aim).signum();
        let distance = |probe: &ProfilePoint| (probe.aim - peak.aim).abs();
        let mut inside = peak.clone();
        let mut outside = None::<ProfilePoint>;
        let mut next = (2.0 * error).min(MAX_FIRST_STEP);
        for _ in 0..MAX_PROBES {
            let is_last = next >= room;
            let aim = if is_last { limit } else { peak.aim + side * next };
            let Some(probe) = self.probe(&inside, aim).filter(|_| room > 0.0) else { break };
            if probe.depth <= 1.0 && is_last {
                return limit;
            }
            if (probe.depth - 1.0).abs() < CLOSE_DEPTH {
                return angle_at_end(peak, &probe);
            }
            let before = if probe.depth < 1.0 {
                std::mem::replace(&mut inside, probe)
            } else {
                outside = Some(probe);
                inside.clone()
            };
            let near = distance(&inside);
            let other = outside.as_ref().unwrap_or(&before);
            // Where the line through the two probes reaches a depth of 1.
            let secant = near
                + (distance(other) - near) * (1.0 - inside.depth) / (other.depth - inside.depth);
            next = match &outside {
                Some(outside) if distance(outside) - near < NARROW * near => break,
                // Kept off the bracket's ends, where a secant can creep.
                Some(outside) => secant
                    .max(0.97 * near + 0.03 * distance(outside))
                    .min(0.03 * near + 0.97 * distance(outside)),
                None if secant > near => secant.min(MAX_GROWTH * near),
                None => MAX_GROWTH * near,
            };
        }
        outside.map_or(limit, |outside| outside.angle)
    }
}

/// The angle at which the depth is 1, by the line from a peak through a probe that is nearly there.
fn angle_at_end(peak: &ProfilePoint, probe: &ProfilePoint) -> f64 {
    // From a peak that is itself deep, the line is too short to be trusted.
    let stretch =
        if peak.depth < 0.5 { (1.0 - peak.depth) / (probe.depth - peak.depth) } else { 1.0 };
    (peak.angle + (probe.angle - peak.angle) * stretch).clamp(0.0, FRAC_PI_2)
}
