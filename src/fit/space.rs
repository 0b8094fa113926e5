//! The matrices among which the fit chooses, in coordinates that have no constraints.
//!
//! The free entries of a row are in proportion to the squares of their coordinates. So they are
//! never negative, they keep their sum, and 0 is an ordinary point instead of an edge. A row's
//! coordinates lie on a sphere, whose radius makes one unit about one standard error.

use std::ops::Range;

use itertools::Itertools;
use nalgebra::DVector;

pub(super) type Point = DVector<f64>;

#[derive(Clone, Debug)]
pub(super) struct Space {
    /// The entries that are not free, with 0 for those that are.
    held: Vec<f64>,
    pub rows: Vec<FreeRow>,
    /// The entry of the matrix that each coordinate stands for.
    pub entries: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct FreeRow {
    pub coordinates: Range<usize>,
    /// What its free entries sum to.
    pub room: f64,
    pub radius: f64,
}

impl Space {
    /// `held` has each entry that is not free, and `exposures` the periods spent in each state.
    pub fn new(held: &[Option<f64>], exposures: &[f64]) -> Self {
        let width = held.len() / exposures.len();
        let known = held.iter().map(|entry| entry.unwrap_or(0.0)).collect();
        let mut space = Self { held: known, rows: Vec::new(), entries: Vec::new() };
        for ((row, exposure), start) in held.chunks(width).zip(exposures).zip((0..).step_by(width))
        {
            let free = row.iter().positions(Option::is_none).map(|at| start + at).collect_vec();
            let room = (1.0 - row.iter().flatten().sum::<f64>()).max(0.0);
            if free.len() < 2 || room == 0.0 {
                // There is nothing to choose.
                for entry in free {
                    space.held[entry] = room;
                }
                continue;
            }
            let coordinates = space.entries.len()..space.entries.len() + free.len();
            // From n trials, the root of a chance has a standard error of about 1 / (2√n).
            let radius = 2.0 * exposure.max(1.0).sqrt();
            space.rows.push(FreeRow { coordinates, room, radius });
            space.entries.extend(free);
        }
        space
    }

    pub fn matrix(&self, point: &Point) -> Vec<f64> {
        let mut matrix = self.held.clone();
        for row in &self.rows {
            let scale = row.room / row.length(point).powi(2);
            for at in row.coordinates.clone() {
                matrix[self.entries[at]] = scale * point[at].powi(2);
            }
        }
        matrix
    }

    /// The point whose free entries are in proportion to these, row by row.
    pub fn point(&self, weights: &[f64]) -> Point {
        let roots = self.entries.iter().map(|&entry| weights[entry].sqrt());
        let mut point = Point::from_iterator(self.entries.len(), roots);
        for row in &self.rows {
            let scale = row.radius / row.length(&point);
            row.coordinates.clone().for_each(|at| point[at] *= scale);
        }
        point
    }

    /// A matrix in which every free entry is positive.
    pub fn middle(&self) -> Vec<f64> {
        self.matrix(&Point::repeat(self.entries.len(), 1.0))
    }

    /// How many chances can be chosen freely.
    pub fn freedom(&self) -> usize {
        self.entries.len() - self.rows.len()
    }

    pub fn row_of(&self, coordinate: usize) -> &FreeRow {
        &self.rows[self.rows.partition_point(|row| row.coordinates.end <= coordinate)]
    }
}

impl FreeRow {
    pub fn length(&self, point: &Point) -> f64 {
        point.rows_range(self.coordinates.clone()).norm()
    }

    /// The angle whose squared sine is a coordinate's share of the row's room.
    pub fn angle(&self, point: &Point, coordinate: usize) -> f64 {
        let others = self.coordinates.clone().filter(|&at| at != coordinate);
        point[coordinate].abs().atan2(others.map(|at| point[at].powi(2)).sum::<f64>().sqrt())
    }
}
