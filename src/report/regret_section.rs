//! The part of the page on a model's intervals: the regret of each period.

use itertools::Itertools;

use super::axis::Axis;
use super::chart::{Chart, Mark};
use super::markup::{figure, grid, paragraph};
use super::regret;
use crate::robust::{Robust, RobustError, choose, regrets};
use crate::scalar::Scalar;
use crate::{Model, Period};

/// Each costs a bound of its own.
const MOST_POINTS: usize = 48;

/// The section, if the model has intervals.
pub(super) fn section(model: &Model) -> Option<String> {
    model.intervals().next()?;
    Some(match choose(model) {
        Ok(robust) => answer(model, &robust),
        Err(error @ RobustError::MayNeverFail(_)) => {
            paragraph(&format!("This needs a horizon, because {error}."))
        }
        Err(error) => paragraph(&format!("This is left out, because {error}.")),
    })
}

fn answer(model: &Model, robust: &Robust) -> String {
    let cautions = robust.cautions.iter().map(|caution| format!("Note that {caution}."));
    let caption = "The most that inspecting in each period can lose against the best one, \
                   over all chances and penalties within the intervals.";
    [
        paragraph(&regret::answer(robust, true)),
        figure(&by_period(model, robust).svg(), caption),
        paragraph(&regret::remarks(robust).into_iter().chain(cautions).join(" ")),
        regret::costs(robust).as_ref().map(grid).unwrap_or_default(),
    ]
    .concat()
}

fn by_period(model: &Model, robust: &Robust) -> Chart {
    let periods = periods_to_draw(model, robust);
    let heights = regrets(model, &periods);
    let heights = heights.iter().map(|regret| regret.as_ref().map_or(f64::NAN, f64::from_exact));
    let points = periods.iter().map(|&period| period as f64).zip(heights).collect_vec();
    let least = f64::from_exact(&robust.regret);
    let chosen = match robust.period {
        Period::At(period) => Mark::Dot(format!("period {period}"), (period as f64, least)),
        _ => {
            let level = points.iter().map(|&(period, _)| (period, least));
            Mark::Line("never inspecting".to_owned(), level.collect())
        }
    };
    Chart {
        title: "The most that each period can lose".to_owned(),
        x: Axis::of_periods("period", periods.iter().map(|&period| period as f64)),
        y: Axis::over("regret", points.iter().map(|&(_, regret)| regret).chain([0.0, least])),
        marks: vec![Mark::Line(String::new(), points), chosen],
    }
}

/// From half the answer to twice it. The first periods lose so much that they would flatten the rest.
fn periods_to_draw(model: &Model, robust: &Robust) -> Vec<usize> {
    let marked =
        [robust.period, robust.own_period].into_iter().filter_map(Period::number).collect_vec();
    let (earliest, latest) = marked.iter().copied().minmax().into_option().unwrap_or((1, 60));
    let last = (2 * latest).max(12).min(model.horizon().unwrap_or(crate::model::MAX_PERIOD));
    let spread = (earliest.div_ceil(2)..=last).step_by(last.div_ceil(MOST_POINTS));
    spread.chain(marked).chain([last]).sorted().dedup().collect()
}
