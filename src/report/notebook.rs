//! Answers as a notebook shows them: a sentence or two and a figure, in its own style.

use itertools::Itertools;

use super::figures::Trajectory;
use super::markup::{grid, paragraph};
use super::scheduled::{self, Workload};
use super::{caveat, fit_page, fitted};
use crate::fit::Fit;
use crate::portfolio::Schedule;
use crate::{Model, Solution};

pub fn solution(sentences: &[String], model: &Model, solution: &Solution) -> String {
    let curve = Trajectory::new(model, solution).values(solution).svg();
    paragraph(&sentences.join(" "))
        + &narrow(&curve)
        + &caveat(model).map(paragraph).iter().join("")
}

pub fn fit(fit: &Fit) -> String {
    let (headline, sentences) = fitted::answer(fit);
    paragraph(&format!("{headline} {}", sentences.join(" "))) + &narrow(&fit_page::intervals(fit))
}

pub fn schedule(schedule: &Schedule, most: usize) -> String {
    let list = scheduled::list(schedule, most);
    let parts = [
        Some(paragraph(&scheduled::headline(schedule))),
        Workload::of(schedule).svg().as_deref().map(narrow),
        Some(paragraph(&scheduled::which_are_listed(schedule, list.rows.len()))),
        Some(grid(&list)),
        caveat(schedule.model()).map(paragraph),
    ];
    parts.into_iter().flatten().collect()
}

/// A figure would else fill the notebook's width.
fn narrow(figure: &str) -> String {
    format!("<div style=\"max-width: 32rem\">{figure}</div>\n")
}
