//! Where a dot's name can stand clear of the curves and of other names, in the picture's units.

use itertools::{Itertools, iproduct};

use super::svg::Point;

/// Half the height of a line of text, with a little air.
const HALF_HEIGHT: f64 = 9.0;
/// In order of preference. Up is negative.
const DIRECTIONS: [Point; 8] = [
    (0.0, -1.0),
    (1.0, -1.0),
    (-1.0, -1.0),
    (0.0, 1.0),
    (1.0, 1.0),
    (-1.0, 1.0),
    (1.0, 0.0),
    (-1.0, 0.0),
];
/// Between a dot's centre and its name.
const GAPS: [f64; 4] = [7.0, 13.0, 20.0, 30.0];

#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    pub centre: Point,
    pub half: Point,
}

/// What is drawn so far, and the frame that names must stay in.
pub(super) struct Room {
    pub frame: Patch,
    pub strokes: Vec<(Point, Point)>,
    pub taken: Vec<Patch>,
}

impl Room {
    /// Takes the nearest free place beside a dot for a name so wide, or else the least crowded.
    pub fn take_beside(&mut self, (x, y): Point, width: f64) -> Point {
        let beside = |(gap, (right, down)): (f64, Point)| {
            Patch::of_text((x + right * (gap + width / 2.0), y + down * (gap + HALF_HEIGHT)), width)
        };
        let places = iproduct!(GAPS, DIRECTIONS).map(beside).collect_vec();
        let best = *places.iter().min_by_key(|place| self.clashes(place)).unwrap_or(&places[0]);
        self.taken.push(best);
        best.centre
    }

    /// Being cut off by the frame is worse than any crowding.
    fn clashes(&self, place: &Patch) -> (bool, usize) {
        let strokes = self.strokes.iter().filter(|&&stroke| place.is_crossed_by(stroke));
        let names = self.taken.iter().filter(|other| place.overlaps(other));
        (!self.frame.holds(place), strokes.count() + names.count())
    }
}

impl Patch {
    pub fn of_text(centre: Point, width: f64) -> Self {
        Self { centre, half: (width / 2.0, HALF_HEIGHT) }
    }

    pub fn between((x0, y0): Point, (x1, y1): Point) -> Self {
        let half = ((x1 - x0).abs() / 2.0, (y1 - y0).abs() / 2.0);
        Self { centre: (x0.midpoint(x1), y0.midpoint(y1)), half }
    }

    fn distance(&self, other: &Self) -> Point {
        ((self.centre.0 - other.centre.0).abs(), (self.centre.1 - other.centre.1).abs())
    }

    fn holds(&self, other: &Self) -> bool {
        let (across, down) = self.distance(other);
        across + other.half.0 <= self.half.0 && down + other.half.1 <= self.half.1
    }

    fn overlaps(&self, other: &Self) -> bool {
        let (across, down) = self.distance(other);
        across < self.half.0 + other.half.0 && down < self.half.1 + other.half.1
    }

    /// A stroke misses a patch if its own patch does, or if its line passes to one side.
    fn is_crossed_by(&self, (from, to): (Point, Point)) -> bool {
        let run = to.0 - from.0;
        let rise = to.1 - from.1;
        let aside = rise * (self.centre.0 - from.0) - run * (self.centre.1 - from.1);
        self.overlaps(&Self::between(from, to))
            && aside.abs() <= rise.abs() * self.half.0 + run.abs() * self.half.1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room(strokes: &[(Point, Point)]) -> Room {
        let frame = Patch::between((0.0, 0.0), (400.0, 400.0));
        Room { frame, strokes: strokes.to_vec(), taken: Vec::new() }
    }

    #[test]
    fn a_name_goes_above_a_peak_and_below_a_trough() {
        let dot = (200.0, 200.0);
        let peak = room(&[((100.0, 300.0), dot), (dot, (300.0, 300.0))]).take_beside(dot, 80.0);
        let trough = room(&[((100.0, 100.0), dot), (dot, (300.0, 100.0))]).take_beside(dot, 80.0);
        assert_eq!((peak, trough), ((200.0, 184.0), (200.0, 216.0)));
    }

    #[test]
    fn a_name_keeps_within_the_frame_and_off_another() {
        let mut room = room(&[]);
        let [first, second] = [(); 2].map(|()| room.take_beside((395.0, 200.0), 80.0));
        assert_eq!((first, second), ((348.0, 184.0), (348.0, 216.0)));
    }
}
