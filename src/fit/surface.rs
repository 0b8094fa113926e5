//! The height that the fit climbs: the log-likelihood, as a function of a point of the space.

use nalgebra::DMatrix;

use super::likelihood::Likelihood;
use super::space::{Point, Space};

/// How hard a [`Pull`] is, beside the log-likelihood's curvature of at most about 1.
pub(super) const STIFFNESS: f64 = 20.0;
/// A slope below this counts as none. With a curvature of 1, it is a thousandth of a standard error from the peak.
const LEVEL_SLOPE: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Surface<'a> {
    pub likelihood: &'a Likelihood,
    pub space: &'a Space,
    pub pull: Option<Pull>,
}

/// A spring that draws one entry towards an angle. Wherever the entry comes to rest, the other
/// entries are the best for it, so that is a point of its profile likelihood.
#[derive(Clone, Copy)]
pub(super) struct Pull {
    pub coordinate: usize,
    pub angle: f64,
}

/// A point, and what the surface is like there.
#[derive(Clone, Debug)]
pub(super) struct Spot {
    pub point: Point,
    pub log_likelihood: f64,
    /// That, less what the pull takes and what it costs to be off the spheres.
    pub height: f64,
    pub gradient: Point,
    /// What each entry gains by growing at its row's expense, for each period spent in that row.
    /// Unlike the gradient, it does not vanish at an entry of 0.
    pub marginal_gain: Point,
}

impl Surface<'_> {
    /// The surface at a point, unless the records are impossible there.
    pub fn at(&self, point: Point) -> Option<Spot> {
        let (log_likelihood, mut slopes) =
            self.likelihood.with_gradient(&self.space.matrix(&point))?;
        let mut height = log_likelihood;
        if let Some(Pull { coordinate, angle }) = self.pull {
            let row = self.space.row_of(coordinate);
            let now = row.angle(&point, coordinate);
            let stiffness = STIFFNESS * row.radius.powi(2);
            height -= stiffness * (now - angle).powi(2) / 2.0;
            // The slope of room × sin², kept above 0 to divide by.
            let chance_per_angle = row.room * (2.0 * now).sin().max(1e-12);
            slopes[self.space.entries[coordinate]] -= stiffness * (now - angle) / chance_per_angle;
        }
        let mut gradient = Point::zeros(point.len());
        let mut marginal_gain = Point::zeros(point.len());
        for row in &self.space.rows {
            let length = row.length(&point);
            let slope = |at: usize| slopes[self.space.entries[at]];
            let mean: f64 =
                row.coordinates.clone().map(|at| slope(at) * (point[at] / length).powi(2)).sum();
            // The likelihood is the same at any length, so this holds the row to its sphere.
            height -= (length - row.radius).powi(2) / 2.0;
            for at in row.coordinates.clone() {
                marginal_gain[at] = 4.0 * row.room * (slope(at) - mean) / length.powi(2);
                gradient[at] =
                    point[at] * (marginal_gain[at] / 2.0 - (length - row.radius) / length);
            }
        }
        let is_finite = height.is_finite() && gradient.iter().all(|slope| slope.is_finite());
        is_finite.then_some(Spot { point, log_likelihood, height, gradient, marginal_gain })
    }

    /// About how far rounding may move a height: a little for each period that the records span.
    pub fn noise(&self, spot: &Spot) -> f64 {
        let periods: f64 = self.space.rows.iter().map(|row| row.radius.powi(2)).sum();
        4.0 * f64::EPSILON * (periods + 10.0 * spot.log_likelihood.abs())
    }

    /// The inverse of the curvature at a peak, from differences of the gradient.
    pub fn covariance(&self, peak: &Spot) -> DMatrix<f64> {
        const STEP: f64 = 1e-4;
        /// A flat direction is taken to curve this much, so that there is an inverse.
        const LEAST: f64 = 1e-3;
        let size = peak.point.len();
        let mut curvature = DMatrix::identity(size, size);
        for at in 0..size {
            let mut point = peak.point.clone();
            point[at] += STEP;
            if let Some(near) = self.at(point) {
                curvature.set_column(at, &((&peak.gradient - near.gradient) / STEP));
            }
        }
        let symmetric = (&curvature + curvature.transpose()) / 2.0;
        let eigen = (size > 0).then(|| symmetric.try_symmetric_eigen(1e-12, 100 * size)).flatten();
        let Some(mut eigen) = eigen else { return DMatrix::identity(size, size) };
        eigen.eigenvalues.apply(|value| *value = 1.0 / value.abs().max(LEAST));
        eigen.recompose()
    }
}

impl Spot {
    /// The first-order conditions: no slope, and no entry at 0 that would gain by growing.
    pub fn is_stationary(&self) -> bool {
        self.gradient.iter().all(|slope| slope.abs() < LEVEL_SLOPE)
            && self.marginal_gain.iter().all(|&gain| gain < LEVEL_SLOPE)
    }
}
