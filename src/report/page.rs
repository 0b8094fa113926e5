//! The page that an analyst can forward.

use itertools::Itertools;

use super::chart::{Chart, Mark};
use super::figures::{self, Trajectory};
use super::markup::{self, Page, escape, grid, paragraph, small};
use super::policy_figures::Curves;
use super::{policy as policy_wording, regret_section, wording};
use crate::diagnostics::listed;
use crate::formats::to_toml;
use crate::policy::{self, Policy};
use crate::scalar::Scalar;
use crate::study::{PAPER_PERIODS, StudyError, compare, default_highest, ranges, regions};
use crate::{BigRational, Model, Solution, solve};

const METHOD: &str = "in exact arithmetic; curves are drawn in floating point";

/// One self-contained page on a model: the answer, its figures, the rules compared, and the audit.
/// If the model has visits that repeat, their best [policy] comes first.
///
/// `name` says which model it is. `caveat` is shown at the top, for a model that is an illustration,
/// and so are the model's own warnings.
pub fn html(model: &Model, name: &str, caveat: Option<&str>) -> String {
    let warnings = model.repeated_warnings().map(|warning| markup::sentence(&warning));
    page(model, name, caveat.map(str::to_owned).into_iter().chain(warnings).collect())
}

/// The same, with just these sentences at the top.
pub(crate) fn page(model: &Model, name: &str, mut caveats: Vec<String>) -> String {
    let keys = model.visit_keys();
    if keys.is_empty() {
        return one_inspection(model, name, caveats).html();
    }
    match policy::best(model) {
        Ok(best) => repeated_visits(model, &best, name, caveats).html(),
        Err(error) => {
            caveats.push(format!(
                "This page is about one inspection, and leaves out the model's {}. \
                 Visits that repeat are not shown, because {error}.",
                listed(keys)
            ));
            one_inspection(model, name, caveats).html()
        }
    }
}

/// The best policy, and then the paper's own question, if the model has events for it to weigh.
fn repeated_visits(model: &Model, best: &Policy, name: &str, caveats: Vec<String>) -> Page {
    let (headline, detail) = policy_wording::answer(model, best);
    let on_curves = "Each curve changes the gap after one result, and keeps the others at their best. \
                     Shading marks the gaps that cost within 1% of the least.";
    let mut sections = vec![
        ("The best gaps", grid(&policy_wording::table(best, None))),
        ("How much each gap matters", paragraph(on_curves) + &Curves::of(model, best).html()),
    ];
    if model.events().is_empty() {
        sections.push(the_model(model));
    } else {
        let paper = one_inspection(model, name, Vec::new());
        let preface = format!(
            "The rest of this page answers the paper's question, in which one free inspection ends \
             the run. It leaves out the model's {}. {} {}",
            listed(model.visit_keys()),
            paper.headline,
            paper.detail
        );
        sections.push(("One inspection, as in the paper", paragraph(&preface)));
        sections.extend(paper.sections);
    }
    Page {
        title: format!("When to come back: {name}"),
        headline,
        detail: detail + " Visits that repeat are our extension of the paper's model.",
        caveats,
        sections,
        method: METHOD,
    }
}

fn the_model(model: &Model) -> (&'static str, String) {
    ("The model", format!("<pre>{}</pre>", escape(&to_toml(model))))
}

fn one_inspection(model: &Model, name: &str, caveats: Vec<String>) -> Page {
    let near = BigRational::new(1.into(), 100.into());
    let solution = solve(model).with_near(model, &near);
    let (headline, detail, one_step) = wording::answer(model, &solution);
    let trajectory = Trajectory::new(model, &solution);
    let mut sections = vec![
        ("What each period is worth", values(&trajectory, &solution)),
        ("How the risk builds", risk(&trajectory, model)),
        ("Other rules", or_apology(rules(model))),
        ("If the penalties were different", or_apology(penalties(model, &solution))),
        ("Do the paper's theorems apply?", theorems(model)),
        the_model(model),
    ];
    if let Some(section) = regret_section::section(model) {
        sections.insert(1, ("If the numbers are only known roughly", section));
    }
    Page {
        title: format!("When to inspect: {name}"),
        headline,
        detail: [Some(detail), wording::near(&solution, &near), one_step]
            .iter()
            .flatten()
            .join(" "),
        caveats,
        sections,
        method: METHOD,
    }
}

fn values(trajectory: &Trajectory, solution: &Solution) -> String {
    let caption = "The expected total if the inspection is in that period. \
                   An operating period earns 1, and an event costs its penalty. \
                   Shading marks the periods around the best that are within 1% of it.";
    figure(&trajectory.values(solution), caption)
}

fn risk(trajectory: &Trajectory, model: &Model) -> String {
    let on_beliefs = "The chance of each state, given that no event has been reported. \
                      At most the six likeliest are shown.";
    let on_scores = "The score is the gain from one more wait. The one-step rule inspects once it is at most 0.";
    figure(&trajectory.beliefs(model), on_beliefs) + &figure(&trajectory.scores(), on_scores)
}

fn rules(model: &Model) -> Result<String, StudyError> {
    let table = wording::comparison(&compare(model, PAPER_PERIODS)?);
    Ok(markup::thinning(&grid(&table)) + &small(wording::COMPARISON_NOTE))
}

fn theorems(model: &Model) -> String {
    let audit = crate::audit::audit(model);
    let summary = wording::audit_summary(&audit) + " The answer above does not rest on them.";
    let mut html = paragraph(&summary);
    for table in wording::audit_tables(&audit) {
        html += &markup::thinning(&grid(&table));
    }
    for failure in wording::audit_failures(&audit) {
        html.extend(failure.lines().map(small));
    }
    html
}

fn penalties(model: &Model, solution: &Solution) -> Result<String, StudyError> {
    let [first, others @ ..] = model.events() else {
        return Ok(paragraph("The model has no events, and so no penalties."));
    };
    let best = solution.period.number();
    // Three to ten years of months, and a little past the best period.
    let last = best.map_or(36, |period| (period + 5).clamp(36, 120));
    let periods = (1..=last).collect_vec();
    let own = model.penalties().iter().map(f64::from_exact).collect_vec();
    let highest = model.penalties().iter().map(default_highest).collect_vec();
    let blank = |decided: bool| why_blank(model, last, decided);

    let ranges = ranges(model, first, &periods)?;
    let mut steps =
        figures::steps(first, f64::from_exact(&highest[0]), [("", ranges.as_slice())].into_iter());
    steps.marks.extend(
        best.filter(|&period| period <= last)
            .map(|period| Mark::Dot("this model".to_owned(), (own[0], period as f64))),
    );
    let mut html = figure(
        &steps,
        &format!(
            "The optimal period as the penalty of {first} varies. {}",
            blank(ranges.iter().all(|range| range.decided))
        ),
    );
    if let Some(second) = others.first() {
        let events = [first.as_str(), second];
        let highest = [highest[0].clone(), highest[1].clone()];
        html += &or_apology(regions(model, events, &highest, &periods).map(|regions| {
            let mut map = figures::map(events, highest.each_ref().map(f64::from_exact), &regions);
            map.marks.push(Mark::Dot("this model".to_owned(), (own[0], own[1])));
            figure(
                &map,
                &format!(
                    "Each band holds the pairs of penalties for which one period is optimal. {}",
                    blank(regions.iter().all(|region| region.decided))
                ),
            )
        }));
    }
    Ok(html)
}

/// Why a figure of the optimal periods up to `last` can have gaps.
fn why_blank(model: &Model, last: usize, decided: bool) -> String {
    match model.horizon() {
        _ if !decided => {
            "Where it is blank, the optimum is later, or could not be decided.".to_owned()
        }
        Some(horizon) if horizon <= last => String::new(),
        Some(_) => format!("Where it is blank, the optimum is after period {last}."),
        None => format!("Where it is blank, the optimum is after period {last}, or never."),
    }
}

fn or_apology(section: Result<String, StudyError>) -> String {
    section.unwrap_or_else(|error| paragraph(&format!("This is left out, because {error}.")))
}

fn figure(chart: &Chart, caption: &str) -> String {
    markup::figure(&chart.svg(), caption)
}
