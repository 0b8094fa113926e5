//! What each figure shows.

use itertools::Itertools;

use super::axis::Axis;
use super::chart::{Chart, Mark};
use super::svg::Point;
use crate::engine::Near;
use crate::paper::{Gain, Reproduction};
use crate::scalar::Scalar;
use crate::stopping::floats::{FloatRows, dot};
use crate::stopping::payoffs::worth_of_stopping;
use crate::study::floats::worth;
use crate::study::{PenaltyRange, Region, Spread};
use crate::{BigRational, Model, Period, Solution};

/// A figure is about as many pixels wide.
const MOST_POINTS: usize = 400;
/// There are as many styles of line.
const MOST_STATES: usize = 6;
/// The periods that are drawn if no period is best: ten years of months.
const DRAWN_FOR_NEVER: usize = 120;

/// The model's trajectory over the periods that are worth drawing, in floats.
pub(super) struct Trajectory {
    values: Vec<Point>,
    scores: Vec<Point>,
    beliefs: Vec<Vec<Point>>,
}

/// The paper's result figures, recomputed: each file's name and its SVG.
pub fn paper_figures(reproduction: &Reproduction) -> Vec<(String, String)> {
    let plots = &reproduction.plots;
    let gains = gains(&plots.gains);
    let highest = plots
        .steps
        .iter()
        .flat_map(|(_, ranges)| ranges)
        .filter_map(|range| range.ends.as_ref())
        .map(|(_, high)| worth(high));
    let steps = steps(
        "d",
        highest.fold(0.0, f64::max),
        plots.steps.iter().map(|(matrix, ranges)| (*matrix, ranges.as_slice())),
    );
    let histograms = plots
        .histograms
        .iter()
        .map(|(noise, spread)| (format!("expected-time-noise-{noise}"), histogram(*noise, spread)));
    let charts =
        [("relative-gain".to_owned(), gains), ("optimal-period-by-penalty".to_owned(), steps)]
            .into_iter()
            .chain(histograms);
    charts.map(|(name, chart)| (name + ".svg", chart.svg())).collect()
}

fn gains(gains: &[(f64, Gain)]) -> Chart {
    let line = |part: fn(&Gain) -> &BigRational| {
        gains.iter().map(|(d, gain)| (*d, 100.0 * f64::from_exact(part(gain)))).collect_vec()
    };
    let open = line(|gain| &gain.without_closure);
    let closing = line(|gain| &gain.with_closure);
    Chart {
        title: "The gain over the expected-time rule, for p1".to_owned(),
        x: Axis::over("penalty d", gains.iter().map(|(d, _)| *d)),
        y: Axis::over("gain over expected time, %", open.iter().chain(&closing).map(|&(_, y)| y)),
        marks: vec![
            Mark::Line("without closure".to_owned(), open),
            Mark::Line("with closure".to_owned(), closing),
        ],
    }
}

impl Trajectory {
    pub fn new(model: &Model, solution: &Solution) -> Self {
        let last = last_period_drawn(model, solution);
        let matrix = FloatRows::of(model);
        let floats = model.to_scalar::<f64>();
        let gains = matrix.gains(&floats);
        let mut belief = floats.start().to_vec();
        let mut surviving = 1.0;
        let mut value = dot(&belief, &worth_of_stopping(&floats));
        let mut trajectory = Self {
            values: Vec::new(),
            scores: Vec::new(),
            beliefs: vec![Vec::new(); belief.len()],
        };
        for period in 1..=last {
            let t = period as f64;
            let score = dot(&belief, &gains);
            if (period - 1) % last.div_ceil(MOST_POINTS) == 0 || period == last {
                trajectory.values.push((t, value));
                trajectory.scores.push((t, score));
                trajectory
                    .beliefs
                    .iter_mut()
                    .zip(&belief)
                    .for_each(|(line, &chance)| line.push((t, chance)));
            }
            // Once an event is certain the belief is not a number, and its lines end.
            value += if score.is_nan() { 0.0 } else { surviving * score };
            belief = matrix.step(&belief);
            let no_report: f64 = belief.iter().sum();
            belief.iter_mut().for_each(|chance| *chance /= no_report);
            surviving *= no_report;
        }
        trajectory
    }

    pub fn values(&self, solution: &Solution) -> Chart {
        let best = solution.value.as_ref().map_or(f64::NAN, worth);
        let mut marks = vec![Mark::Line(String::new(), self.values.clone())];
        marks.extend(solution.near.and_then(|near| self.band(near)));
        match solution.period {
            Period::At(period) => {
                marks.push(Mark::Dot(format!("period {period}"), (period as f64, best)))
            }
            Period::Never if best.is_finite() => marks.push(Mark::Line(
                "never inspecting".to_owned(),
                self.values.iter().map(|&(t, _)| (t, best)).collect(),
            )),
            _ => {}
        }
        self.chart(
            "The value of inspecting in each period",
            Axis::over("value", self.values.iter().map(|&(_, value)| value).chain([best])),
            marks,
        )
    }

    /// Half a period wider on each side, so that a run of one shows.
    fn band(&self, near: Near) -> Option<Mark> {
        let (drawn, _) = *self.values.last()?;
        let first = near.first.number()? as f64;
        let last = if near.last == Period::Never { drawn } else { near.last.number()? as f64 };
        Some(Mark::Band(first - 0.5, (last + 0.5).min(drawn)))
    }

    pub fn scores(&self) -> Chart {
        let axis = Axis::over("score", self.scores.iter().map(|&(_, score)| score).chain([0.0]));
        self.chart(
            "The gain from one more wait",
            axis,
            vec![Mark::Line(String::new(), self.scores.clone())],
        )
    }

    /// Of many states, only those that are ever most likely.
    pub fn beliefs(&self, model: &Model) -> Chart {
        let peak = |state: &usize| {
            self.beliefs[*state].iter().map(|&(_, chance)| chance).fold(0.0, f64::max)
        };
        let shown = (0..self.beliefs.len())
            .sorted_by(|a, b| peak(b).total_cmp(&peak(a)))
            .take(MOST_STATES)
            .sorted();
        let marks = shown
            .map(|state| Mark::Line(model.states()[state].clone(), self.beliefs[state].clone()))
            .collect();
        self.chart(
            "The chance of each state, given no event so far",
            Axis::over("chance", [0.0, 1.0]),
            marks,
        )
    }

    fn chart(&self, title: &str, y: Axis, marks: Vec<Mark>) -> Chart {
        Chart {
            title: title.to_owned(),
            x: Axis::of_periods("period", self.values.iter().map(|&(t, _)| t)),
            y,
            marks,
        }
    }
}

/// Twice the latest period of interest, so that the fall after it shows, and at least a year of months.
fn last_period_drawn(model: &Model, solution: &Solution) -> usize {
    let answers =
        [solution.period, solution.one_step_period].into_iter().filter_map(Period::number);
    let last = answers.max().map_or(DRAWN_FOR_NEVER, |period| (2 * period).max(12));
    let near_from = solution.near.and_then(|near| near.first.number()).unwrap_or(0);
    last.max(2 * near_from).min(model.horizon().unwrap_or(usize::MAX))
}

/// The optimal period against one penalty, up to about `highest`, for each named set of ranges.
pub(super) fn steps<'a>(
    penalty: &str,
    highest: f64,
    series: impl Iterator<Item = (&'a str, &'a [PenaltyRange])>,
) -> Chart {
    let x = Axis::over(&format!("penalty {penalty}"), [0.0, highest]);
    let mut periods = vec![0.0];
    let mut marks = Vec::new();
    for (name, ranges) in series {
        let points = staircase(ranges, x.high());
        periods.extend(points.iter().map(|&(_, period)| period));
        marks.push(Mark::Line(name.to_owned(), points));
    }
    Chart {
        title: format!("The optimal period against the penalty {penalty}"),
        x,
        y: Axis::of_periods("optimal period", periods),
        marks,
    }
}

/// A step for each range, as far as the penalty `right`. Later periods have lower penalties.
fn staircase(ranges: &[PenaltyRange], right: f64) -> Vec<Point> {
    let mut points: Vec<Point> = Vec::new();
    for range in ranges.iter().rev() {
        let Some((low, high)) = &range.ends else { continue };
        let low = f64::from_exact(low);
        let high = worth(high).min(right);
        if low <= high {
            // Steps are joined only where one range really ends at the next.
            if points.last().is_some_and(|(end, _)| *end != low) {
                points.push((f64::NAN, f64::NAN));
            }
            points.extend([(low, range.period as f64), (high, range.period as f64)]);
        }
    }
    points
}

/// The optimal period against two penalties. Regions that are wide enough are labelled.
pub(super) fn map(events: [&str; 2], highest: [f64; 2], regions: &[Region]) -> Chart {
    let polygon = |region: &Region| {
        region.corners.iter().map(|[x, y]| (f64::from_exact(x), f64::from_exact(y))).collect_vec()
    };
    let drawn = regions
        .iter()
        .map(|region| (region.period, polygon(region)))
        .filter(|(_, corners)| corners.len() > 2)
        .collect_vec();
    let mut marks = drawn
        .iter()
        .enumerate()
        .map(|(at, (_, corners))| Mark::Area(at % 2 == 1, corners.clone()))
        .collect_vec();
    for (period, corners) in &drawn {
        // The width of the region three quarters of the way up the box.
        let y = 0.75 * highest[1];
        let crossing = |(&(x0, y0), &(x1, y1)): (&Point, &Point)| {
            ((y0 < y) != (y1 < y)).then(|| x0 + (x1 - x0) * (y - y0) / (y1 - y0))
        };
        let span =
            corners.iter().circular_tuple_windows().filter_map(crossing).minmax().into_option();
        // A digit takes about a fiftieth of the plot's width, and the label needs a little air.
        let needed = 0.021 * highest[0] * (0.4 + period.to_string().len() as f64);
        let fits = |(left, right): &(f64, f64)| right - left > needed;
        marks.extend(
            span.filter(fits)
                .map(|(left, right)| Mark::Label(period.to_string(), ((left + right) / 2.0, y))),
        );
    }
    let [x, y] =
        [0, 1].map(|at| Axis::over(&format!("penalty {}", events[at]), [0.0, highest[at]]));
    Chart { title: "The optimal period against two penalties".to_owned(), x, y, marks }
}

fn histogram(noise: f64, spread: &Spread) -> Chart {
    const SHOWN: std::ops::RangeInclusive<usize> = 11..=39;
    let total = spread.counts.iter().map(|(_, count)| count).sum::<u64>() as f64;
    let bars = spread.counts.iter().filter_map(|&(period, count)| match period {
        Period::At(at) if SHOWN.contains(&at) => Some(bar(at as f64, 100.0 * count as f64 / total)),
        _ => None,
    });
    Chart {
        title: format!(
            "The expected-time period across matrices drawn around p1, with s = {noise}"
        ),
        x: Axis::of_periods(&format!("expected-time period, s = {noise}"), [10.0, 40.0]),
        y: Axis::over("share of matrices, %", [0.0, 30.0]),
        marks: bars.collect(),
    }
}

/// A little narrower than a period, so that neighbours stand apart.
fn bar(x: f64, height: f64) -> Mark {
    let left = x - 0.45;
    let right = x + 0.45;
    Mark::Area(true, vec![(left, 0.0), (right, 0.0), (right, height), (left, height)])
}
