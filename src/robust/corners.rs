//! A search in floats among the corners of the intervals, for matrices that stay fixed.
//!
//! A corner is found from slopes: each row gives its slack to the targets that help a rival most.
//! That is repeated from the corner, a few times. Nothing exact rests on it.

use itertools::{Itertools, izip};

use crate::model::{Model, Parameter};
use crate::scalar::Scalar;
use crate::stopping::floats::{FloatRows, dot};
use crate::stopping::payoffs::{gain, outcomes, worth_of_stopping};

/// Climbs settle in two or three steps, or else go round.
const MOST_STEPS: usize = 6;

/// A corner, in a form that floats and exact numbers can both fill in.
#[derive(Clone, PartialEq)]
pub(super) struct Corner {
    /// For each state, its targets in the order in which they take its row's slack.
    pub orders: Vec<Vec<usize>>,
    /// For each event, whether its penalty is at its upper end.
    pub is_dear: Vec<bool>,
}

/// A number for each chance and each penalty: a fixed model, or the slopes at one.
#[derive(Clone)]
pub(super) struct FloatModel {
    pub rows: FloatRows,
    pub penalties: Vec<f64>,
}

/// A corner, its best period, and about how much the chosen period loses there.
pub(super) struct Tried {
    pub corner: Corner,
    pub optimum: usize,
    pub loss: f64,
}

/// A model's ranges. Its periods end at `last`, which stands for `never` too.
pub(super) struct Corners {
    rows: Vec<Vec<[f64; 2]>>,
    penalties: Vec<[f64; 2]>,
    pub own: FloatModel,
    worth_of_stopping: Vec<f64>,
    start: Vec<f64>,
    last: usize,
}

impl Corners {
    pub fn new(model: &Model, last: usize) -> Self {
        let ends = |parameter| {
            let range = model.range(parameter);
            [&range.low, &range.high].map(f64::from_exact)
        };
        let floats = model.to_scalar::<f64>();
        Self {
            rows: (0..model.states().len()).map(|at| model.row(at).map(ends).collect()).collect(),
            penalties: (0..model.events().len()).map(Parameter::Penalty).map(ends).collect(),
            own: FloatModel { rows: FloatRows::of(model), penalties: floats.penalties().to_vec() },
            worth_of_stopping: worth_of_stopping(&floats),
            start: floats.start().to_vec(),
            last,
        }
    }

    /// Corners where `period` loses much, and where the optimum is early or late.
    pub fn search(&self, period: usize, worst_rival: usize) -> Vec<Tried> {
        let period = period.min(self.last);
        let mut tried = Vec::new();
        for rival in [worst_rival, 1, period / 2, period - 1, period + 1, 2 * period, self.last] {
            let against = |optimum| [period, if optimum == period { rival } else { optimum }];
            self.climb(period, rival, against, &mut tried);
        }
        let optima = tried.iter().map(|corner| corner.optimum).minmax().into_option();
        let (earliest, latest) = optima.unwrap_or((period, period));
        self.climb(period, earliest, |optimum| [optimum, optimum - 1], &mut tried);
        self.climb(period, latest, |optimum| [optimum, optimum + 1], &mut tried);
        tried
    }

    /// `aim` turns the optimum so far into a period, and the rival that is to gain on it.
    fn climb(
        &self,
        period: usize,
        mut optimum: usize,
        aim: impl Fn(usize) -> [usize; 2],
        tried: &mut Vec<Tried>,
    ) {
        let mut here = self.own.clone();
        for step in 0..MOST_STEPS {
            let [loser, rival] = aim(optimum);
            let corner = self.slopes(&here, loser, rival).steepest_corner();
            if step > 0 && tried.last().is_some_and(|last| last.corner == corner) {
                return;
            }
            here = self.model_at(&corner);
            let (best, loss) = self.optimum_and_loss(&here, period);
            optimum = best;
            tried.push(Tried { corner, optimum, loss });
        }
    }

    pub fn model_at(&self, corner: &Corner) -> FloatModel {
        let rows = izip!(&self.rows, &corner.orders).map(|(ranges, order)| fill(ranges, order));
        let penalty = |(ends, &is_dear): (&[f64; 2], &bool)| ends[usize::from(is_dear)];
        FloatModel {
            rows: FloatRows(rows.collect()),
            penalties: izip!(&self.penalties, &corner.is_dear).map(penalty).collect(),
        }
    }

    fn gains(&self, model: &FloatModel) -> Vec<f64> {
        let outcomes = outcomes(&self.worth_of_stopping, &model.penalties);
        let by_state = izip!(&model.rows.0, &self.worth_of_stopping);
        by_state.map(|(row, worth)| gain(dot(row, &outcomes), worth)).collect()
    }

    /// A fixed model's best period, and how much less `period` is worth.
    fn optimum_and_loss(&self, model: &FloatModel, period: usize) -> (usize, f64) {
        let gains = self.gains(model);
        let steps = self.masses(model).take(self.last - 1).map(|mass| dot(&mass, &gains));
        let steps = steps.collect_vec();
        // Adding from the best so far keeps late gains that V itself would round away.
        let mut optimum = 1;
        let mut since_optimum = 0.0;
        for (next, step) in (2..).zip(&steps) {
            since_optimum += step;
            if since_optimum > 0.0 {
                optimum = next;
                since_optimum = 0.0;
            }
        }
        let between = &steps[period.min(optimum) - 1..period.max(optimum) - 1];
        (optimum, between.iter().sum::<f64>().abs())
    }

    /// The derivatives of V(rival) − V(period). Going back from the later of the two, an entry's slope
    /// gains the mass in its row times the rival's lead at its target.
    pub fn slopes(&self, model: &FloatModel, period: usize, rival: usize) -> FloatModel {
        let [period, rival] = [period, rival].map(|at| at.clamp(1, self.last));
        let parting = period.min(rival);
        let sign = if rival > period { 1.0 } else { -1.0 };
        let states = self.start.len();
        let mut rows = vec![vec![0.0; states + model.penalties.len()]; states];
        let mut penalties = vec![0.0; model.penalties.len()];
        let mut lead = self.worth_of_stopping.iter().map(|worth| sign * worth).collect_vec();
        let masses = self.masses(model).take(period.max(rival) - 1).collect_vec();
        for (now, mass) in (1..masses.len() + 1).zip(masses).rev() {
            if now + 1 == parting {
                izip!(&mut lead, &self.worth_of_stopping)
                    .for_each(|(lead, worth)| *lead -= sign * worth);
            }
            // Before the two periods part, what one earns or pays the other does too.
            let reward = if now >= parting { sign } else { 0.0 };
            lead.extend(model.penalties.iter().map(|penalty| -reward * penalty));
            for (slopes, row, here) in izip!(&mut rows, &model.rows.0, mass) {
                izip!(slopes, &lead).for_each(|(slope, worth)| *slope += here * worth);
                izip!(&mut penalties, &row[states..])
                    .for_each(|(slope, chance)| *slope -= reward * here * chance);
            }
            lead = model.rows.0.iter().map(|row| reward + dot(row, &lead)).collect();
        }
        FloatModel { rows: FloatRows(rows), penalties }
    }

    fn masses(&self, model: &FloatModel) -> impl Iterator<Item = Vec<f64>> {
        std::iter::successors(Some(self.start.clone()), |mass| Some(model.rows.step(mass)))
    }
}

impl FloatModel {
    /// The corner towards which these slopes point.
    fn steepest_corner(&self) -> Corner {
        let order = |slopes: &Vec<f64>| {
            (0..slopes.len()).sorted_by(|&a, &b| slopes[b].total_cmp(&slopes[a])).collect()
        };
        Corner {
            orders: self.rows.0.iter().map(order).collect(),
            is_dear: self.penalties.iter().map(|&slope| slope > 0.0).collect(),
        }
    }
}

/// The row that starts from its lower ends, and gives what is left to its targets in this order.
pub(super) fn fill<S: Scalar>(ranges: &[[S; 2]], order: &[usize]) -> Vec<S> {
    let mut row = ranges.iter().map(|[low, _]| low.clone()).collect_vec();
    let mut slack = row.iter().cloned().fold(S::one(), S::sub);
    for &to in order {
        let [low, high] = ranges[to].clone();
        let extra = std::cmp::min_by(high - low.clone(), slack.clone(), S::compare);
        slack = slack - extra.clone();
        row[to] = low + extra;
    }
    row
}
