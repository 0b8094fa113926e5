//! The polygon of two penalties for which a period is optimal.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use rayon::prelude::*;

use super::error::{StudyError, undecided};
use super::sensitivity::{Contest, MAX_CUTS, Requirement, find_event, or_undecided};
use crate::Model;
use crate::scalar::{Scalar, whole};

type Point = [BigRational; 2];

/// The pairs of penalties, within a box, for which a period is as good as any.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Region {
    /// The period.
    pub period: usize,
    /// The corners, anticlockwise. There are none if no such pair is in the box.
    pub corners: Vec<[BigRational; 2]>,
    /// What bounds it, beside the box.
    pub inequalities: Vec<Requirement>,
    /// False if the work limit came first. The region is then unknown, and both lists are empty.
    pub decided: bool,
}

/// For each of `periods`, the region of two events' penalties, each from 0 up to its `highest`.
pub fn regions(
    model: &Model,
    events: [&str; 2],
    highest: &[BigRational; 2],
    periods: &[usize],
) -> Result<Vec<Region>, StudyError> {
    let events = [find_event(model, events[0])?, find_event(model, events[1])?];
    if events[0] == events[1] || !highest.iter().all(Signed::is_positive) {
        return Err(StudyError::Invalid(
            "a region needs two different events, and a highest penalty above 0 for each"
                .to_owned(),
        ));
    }
    let region = |&period: &usize| region(model, &events, highest, period);
    // All are collected first, so that the error reported does not depend on the threads.
    periods.par_iter().map(region).collect::<Vec<_>>().into_iter().collect()
}

/// One period's region. The work limit leaves it undecided, and spoils no others.
fn region(
    model: &Model,
    events: &[usize],
    highest: &Point,
    period: usize,
) -> Result<Region, StudyError> {
    let found = Contest::new(model, events, period).and_then(|contest| {
        contest.map_or(Ok(Default::default()), |contest| outline(&contest, highest))
    });
    let ((corners, inequalities), decided) = or_undecided(found)?;
    Ok(Region { period, corners, inequalities, decided })
}

/// Starts from the box, and cuts off each corner at which a rival wins, until none is left.
fn outline(
    contest: &Contest,
    [right, top]: &Point,
) -> Result<(Vec<Point>, Vec<Requirement>), StudyError> {
    let zero = &BigRational::zero();
    let mut corners = [[zero, zero], [right, zero], [right, top], [zero, top]]
        .map(|corner| corner.map(Clone::clone))
        .to_vec();
    let mut cuts = contest.first_requirements()?;
    corners = cuts.iter().fold(corners, clip);
    let mut confirmed: Vec<Point> = Vec::new();
    while let Some(corner) = corners.iter().find(|corner| !is_among(&confirmed, corner)).cloned() {
        match contest.beaten_at(&corner)? {
            None => confirmed.push(corner),
            Some(_) if cuts.len() >= MAX_CUTS => {
                return Err(undecided("a region with so many edges"));
            }
            Some(cut) => {
                corners = clip(corners, &cut);
                cuts.push(cut);
            }
        }
    }
    // A polygon needs only its edges. A segment or a point needs whatever touches it.
    let touches =
        |cut: &Requirement| corners.iter().filter(|corner| cut.excess(*corner).is_zero()).count();
    let least_touches = if corners.len() > 2 { 2 } else { 1 };
    cuts.retain(|cut| touches(cut) >= least_touches && !cut.coefficients.iter().all(Zero::is_zero));
    Ok((corners, cuts))
}

/// The part of a convex polygon that meets a requirement.
fn clip(corners: Vec<Point>, cut: &Requirement) -> Vec<Point> {
    let excesses = corners.iter().map(|corner| cut.excess(corner)).collect_vec();
    let mut kept: Vec<Point> = Vec::new();
    for here in 0..corners.len() {
        let next = (here + 1) % corners.len();
        let from = &excesses[here];
        let to = &excesses[next];
        if !from.is_positive() {
            push_if_new(&mut kept, corners[here].clone());
        }
        let is_crossed = (from.signum() * to.signum()).is_negative();
        if is_crossed {
            push_if_new(&mut kept, part_way(&corners[here], &corners[next], &(from / (from - to))));
        }
    }
    kept
}

/// The point that is a share of the way from one to another.
fn part_way(from: &Point, to: &Point, share: &BigRational) -> Point {
    [0, 1].map(|axis| &from[axis] + (&to[axis] - &from[axis]) * share)
}

fn push_if_new(points: &mut Vec<Point>, point: Point) {
    if !is_among(points, &point) {
        points.push(point);
    }
}

fn is_among(points: &[Point], point: &Point) -> bool {
    points.iter().any(|known| same(known, point))
}

fn same(one: &Point, other: &Point) -> bool {
    one.iter().zip(other).all(|(a, b)| a.compare(b).is_eq())
}

/// A round highest penalty for a plot or a box: about four times the model's, and at least 10.
pub(crate) fn default_highest(penalty: &BigRational) -> BigRational {
    let powers = itertools::iterate(whole(10), |power| power * whole(10));
    let mut round =
        powers.flat_map(|power| [1, 2, 3, 4, 5, 6, 8].map(|digit| &power * whole(digit)));
    round.find(|highest| *highest >= penalty * whole(4)).unwrap_or_default()
}
