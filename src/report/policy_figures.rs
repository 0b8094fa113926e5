//! The figures of a policy: its cost against each result's gap.

use itertools::Itertools;

use super::axis::Axis;
use super::chart::{Chart, Mark};
use super::markup::{figure, small};
use super::policy::named_gaps;
use super::svg::Point;
use crate::Model;
use crate::policy::{CostCurve, Gap, Policy, cost_curves};
use crate::scalar::to_float;

/// There are as many styles of line.
const MOST_RESULTS: usize = 6;
/// A gap is near the best if it costs at most this many times as much.
const NEAR: f64 = 1.01;
/// Very short gaps can cost so much that they would flatten the rest, so a curve ends at this many
/// times the least cost.
const HIGHEST: f64 = 3.0;

/// The curves of the first few results.
pub(super) struct Curves {
    named: Vec<(String, CostCurve)>,
    least: f64,
    /// How many results have none.
    left_out: usize,
}

impl Curves {
    pub fn of(model: &Model, best: &Policy) -> Self {
        let names = named_gaps(best).into_iter().map(|(name, _)| name).collect_vec();
        let shown = names.len().min(MOST_RESULTS);
        let curves = cost_curves(model, best, shown);
        let left_out = names.len() - curves.len();
        Self {
            named: names.into_iter().zip(curves).collect(),
            least: to_float(&best.cost),
            left_out,
        }
    }

    /// A figure for each result.
    pub fn html(&self) -> String {
        let each = |(name, curve): &(String, CostCurve)| {
            figure(&self.chart_of(name, curve).svg(), &self.caption(name, curve))
        };
        let rest = format!("The other {} results are not drawn.", self.left_out);
        let rest = (self.left_out > 0).then(|| small(&rest));
        self.named.iter().map(each).chain(rest).collect()
    }

    /// All the curves in one chart.
    pub fn together(&self) -> Chart {
        let line = |(name, curve): &(String, CostCurve)| {
            Mark::Line(format!("after {name}"), self.points(curve))
        };
        self.chart("gap", self.named.iter().map(line).collect())
    }

    fn chart_of(&self, name: &str, curve: &CostCurve) -> Chart {
        let points = self.points(curve);
        let best = match curve.best {
            Gap::Periods(gap) => Mark::Dot(format!("gap {gap}"), (gap as f64, self.least)),
            Gap::Never => {
                let level = points.iter().map(|&(gap, _)| (gap, self.least));
                Mark::Line("never visiting".to_owned(), level.collect())
            }
        };
        // Half a period wider on each side, so that a run of one shows.
        let band =
            self.near(curve).map(|(first, last)| Mark::Band(first as f64 - 0.5, last as f64 + 0.5));
        let marks = [Mark::Line(String::new(), points), best].into_iter().chain(band);
        self.chart(&format!("gap after {name}"), marks.collect())
    }

    /// Every chart has the same axes, so that their slopes can be compared.
    fn chart(&self, gap_name: &str, marks: Vec<Mark>) -> Chart {
        let all = self.named.iter().flat_map(|(_, curve)| self.points(curve)).collect_vec();
        let costs = all.iter().map(|&(_, cost)| cost).chain([self.least, self.least * NEAR]);
        Chart {
            title: format!("The cost of a period, against the {gap_name}"),
            x: Axis::of_periods(gap_name, all.iter().map(|&(gap, _)| gap)),
            y: Axis::over("cost a period", costs),
            marks,
        }
    }

    fn points(&self, curve: &CostCurve) -> Vec<Point> {
        let is_shown = |cost: f64| cost <= HIGHEST * self.least || self.least == 0.0;
        let point = |&(gap, cost): &(usize, f64)| {
            (gap as f64, if is_shown(cost) { cost } else { f64::NAN })
        };
        curve.points.iter().map(point).collect()
    }

    /// The first and last gap of the unbroken run around the best that is near it.
    fn near(&self, curve: &CostCurve) -> Option<(usize, usize)> {
        let best = curve.best.periods().or(curve.points.last().map(|&(gap, _)| gap))?;
        let mut runs = curve.points.split(|&(_, cost)| cost > self.least * NEAR);
        let run = runs.find(|run| run.iter().any(|&(gap, _)| gap == best))?;
        Some((run.first()?.0, run.last()?.0))
    }

    fn caption(&self, name: &str, curve: &CostCurve) -> String {
        let last_drawn = curve.points.last().map(|&(gap, _)| gap);
        match self.near(curve) {
            None => format!("After {name}, no gap that is drawn is within 1% of the least cost."),
            Some((first, last)) if first == last && Some(last) != last_drawn => {
                format!("After {name}, any nearby gap but {first} costs over 1% more.")
            }
            Some((first, last)) => {
                let at_least = if Some(last) == last_drawn { "at least " } else { "" };
                format!(
                    "After {name}, gaps from {first} to {at_least}{last} are within 1% of the least cost."
                )
            }
        }
    }
}
