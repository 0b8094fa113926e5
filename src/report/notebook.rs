//! Answers as a notebook shows them: a sentence or two and a figure, in its own style.

use itertools::Itertools;

use super::figures::Trajectory;
use super::markup::{grid, paragraph};
use super::policy_figures::Curves;
use super::scheduled::{self, Workload};
use super::{caveats, fit_page, fitted, plan_page, planned, tested};
use crate::diagnostics::Loaded;
use crate::fit::{Backtest, Fit};
use crate::plan::Plan;
use crate::policy::Policy;
use crate::portfolio::Schedule;
use crate::{Model, Solution};

pub fn solution(sentences: &[String], model: &Loaded<Model>, solution: &Solution) -> String {
    let curve = Trajectory::new(&model.content, solution).values(solution).svg();
    paragraph(&sentences.join(" ")) + &narrow(&curve) + &doubts(&model.content, &model.warnings)
}

pub fn policy(sentences: &[String], model: &Loaded<Model>, best: &Policy) -> String {
    let curves = Curves::of(&model.content, best).together().svg();
    paragraph(&sentences.join(" ")) + &narrow(&curves) + &doubts(&model.content, &model.warnings)
}

pub fn fit(fitted: &Loaded<Fit>) -> String {
    let fit = &fitted.content;
    let (headline, sentences) = fitted::answer(fit);
    paragraph(&format!("{headline} {}", sentences.join(" ")))
        + &narrow(&fit_page::intervals(fit))
        + &doubts(&fit.model, &fitted.warnings)
}

pub fn backtest(loaded: &Loaded<Backtest>) -> String {
    let test = &loaded.content;
    let parts = [
        paragraph(&format!("{} {}", tested::headline(test), tested::evidence(test).join(" "))),
        narrow(&tested::curves(test).svg()),
        paragraph(&tested::remarks(test).join(" ")),
        doubts(&test.fit.model, &loaded.warnings),
    ];
    parts.concat()
}

pub fn schedule(ranked: &Loaded<Schedule>, most: usize) -> String {
    let schedule = &ranked.content;
    let list = scheduled::list(schedule, most);
    let parts = [
        Some(paragraph(&scheduled::headline(schedule))),
        Workload::of(schedule).svg().as_deref().map(narrow),
        Some(paragraph(&scheduled::which_are_listed(schedule, list.rows.len()))),
        Some(grid(&list)),
        Some(doubts(schedule.model(), &ranked.warnings)),
    ];
    parts.into_iter().flatten().collect()
}

pub fn plan(loaded: &Loaded<Plan>, most: usize) -> String {
    let plan = &loaded.content;
    let parts = [
        paragraph(&format!("{} {}", planned::headline(plan), planned::outlook(plan))),
        narrow(&plan_page::visits(plan).svg()),
        paragraph(&planned::case(plan).join(" ")),
        grid(&planned::list(plan, plan.facilities().take(most))),
        doubts(&plan.roster.model, &loaded.warnings),
    ];
    parts.concat()
}

fn doubts(model: &Model, warnings: &[String]) -> String {
    caveats(model, warnings).iter().map(|caveat| paragraph(caveat)).join("")
}

/// A figure would else fill the notebook's width.
fn narrow(figure: &str) -> String {
    format!("<div style=\"max-width: 32rem\">{figure}</div>\n")
}
