//! The page that an analyst can forward.

use itertools::Itertools;

use super::chart::{Chart, Mark};
use super::escape;
use super::figures::{self, Course};
use super::wording::{self, Grid};
use crate::formats::to_toml;
use crate::scalar::Scalar;
use crate::study::{PAPER_PERIODS, StudyError, compare, default_highest, ranges, regions};
use crate::{Model, Period, Solution, solve};

/// One self-contained page on a model: the answer, its figures, the rules compared, and the audit.
///
/// `name` says which model it is. `caveat` is shown at the top, for a model that is an illustration.
pub fn html(model: &Model, name: &str, caveat: Option<&str>) -> String {
    let solution = solve(model);
    let (headline, detail, one_step) = wording::answer(model, &solution);
    let (course, audit) = (Course::new(model, &solution), crate::audit::audit(model));
    let rules = compare(model, PAPER_PERIODS)
        .map(|rules| table(&wording::comparison(&rules)) + &small(wording::COMPARISON_NOTE));
    let sections = [
        (
            "What each period is worth",
            figure(
                &course.values(&solution),
                "The expected total if the inspection is in that period. \
                 An operating period earns 1, and an event costs its penalty.",
            ),
        ),
        (
            "How the risk builds",
            figure(
                &course.beliefs(model),
                "The chance of each state, given that no event has been reported. \
                 At most the six likeliest are shown.",
            ) + &figure(
                &course.scores(),
                "The score is the gain from one more wait. The one-step rule inspects once it is at most 0.",
            ),
        ),
        ("Other rules", or_apology(rules)),
        ("If the penalties were different", or_apology(penalties(model, &solution))),
        (
            "Do the paper's theorems apply?",
            paragraph(
                &(wording::audit_summary(&audit) + " The answer above does not rest on them."),
            ) + &wording::audit_tables(&audit).iter().map(table).join("")
                + &wording::audit_failures(&audit)
                    .iter()
                    .flat_map(|lines| lines.lines())
                    .map(small)
                    .join(""),
        ),
        ("The model", format!("<pre>{}</pre>", escape(&to_toml(model)))),
    ];
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        name = escape(name),
        headline = escape(&headline),
        detail = escape(&[detail].into_iter().chain(one_step).join(" ")),
        caveat = caveat
            .map(|caveat| format!("<p class=\"caveat\">{}</p>", escape(caveat)))
            .unwrap_or_default(),
        sections = sections
            .iter()
            .map(|(heading, body)| format!("<section>\n<h2>{heading}</h2>\n{body}</section>"))
            .join("\n"),
        version = env!("CARGO_PKG_VERSION"),
    )
}

fn penalties(model: &Model, solution: &Solution) -> Result<String, StudyError> {
    let [first, others @ ..] = model.events() else {
        return Ok(paragraph("The model has no events, and so no penalties."));
    };
    let best = if let Period::At(period) = solution.period { Some(period) } else { None };
    let last = best.map_or(36, |period| (period + 5).clamp(36, 120));
    let periods = (1..=last).collect_vec();
    let (own, highest) = (
        model.penalties().iter().map(f64::from_exact).collect_vec(),
        model.penalties().iter().map(default_highest).collect_vec(),
    );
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
        let (events, highest) =
            ([first.as_str(), second], [highest[0].clone(), highest[1].clone()]);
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
    format!("<figure>\n{}<figcaption>{}</figcaption>\n</figure>\n", chart.svg(), escape(caption))
}

fn table(grid: &Grid) -> String {
    let head = row("th", grid.header, grid.alignment);
    let body = grid.rows.iter().map(|cells| row("td", cells, grid.alignment)).join("");
    format!(
        "<div class=\"table\"><table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody></table></div>\n"
    )
}

/// Each cell's class is its letter of the alignment, which the style sheet knows.
fn row(tag: &str, cells: &[impl AsRef<str>], alignment: &str) -> String {
    let cell = |(text, side)| format!("<{tag} class=\"{side}\">{}</{tag}>", escape(text));
    let cells = cells.iter().map(AsRef::as_ref).zip(alignment.chars()).map(cell);
    format!("<tr>{}</tr>\n", cells.format(""))
}

fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", escape(text))
}

fn small(text: &str) -> String {
    format!("<p class=\"small\">{}</p>\n", escape(text))
}
