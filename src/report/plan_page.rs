//! The page on a plan: its visits against the capacity, the case for it, and the list.

use itertools::Itertools;

use super::axis::Axis;
use super::chart::{Chart, Mark};
use super::markup::{Page, escape, figure, grid, paragraph, sentence, small, table};
use super::planned::{self, REASONS, RESTS_ON};
use crate::formats::{Loaded, to_toml};
use crate::plan::Plan;
use crate::scalar::Scalar;

/// A browser is slow to open a longer table.
const MOST_LISTED: usize = 20_000;

/// One self-contained page on the plan for a table, with its warnings at the top.
pub fn plan_html(planned: &Loaded<Plan>, source: &str) -> String {
    let plan = &planned.content;
    let on_bars =
        "Dark bars are visits by name. Light ones are held for follow-ups to those visits.";
    let visits = figure(&visits(plan).svg(), on_bars) + &grid(&planned::periods(plan));
    let mut sections = vec![("Visits in each period", visits), ("What is proved", proved(plan))];
    sections.extend(simulated(plan).map(|section| ("What is simulated", section)));
    sections.push(("The facilities", list(plan)));
    sections.push(("The model", format!("<pre>{}</pre>", escape(&to_toml(&plan.roster.model)))));
    Page {
        title: format!("Inspection plan: {source}"),
        headline: planned::headline(plan),
        detail: format!("{} {RESTS_ON}", planned::outlook(plan)),
        caveats: caveats(planned),
        sections,
        method: "with a bound that is exact, and priorities and simulations in floating point. \
                 A shared capacity is our extension of the paper's model",
    }
    .html()
}

/// What must stay with a plan, wherever it is sent.
pub fn caveats(planned: &Loaded<Plan>) -> Vec<String> {
    let roster = &planned.content.roster;
    let mut caveats = super::caveats(&roster.model, &planned.warnings);
    caveats.extend(roster.own_numbers.iter().map(|note| sentence(note)));
    caveats
}

pub(super) fn visits(plan: &Plan) -> Chart {
    let capacity = f64::from_exact(&plan.capacity);
    let end = plan.periods.len() as f64;
    let bar = |is_dark: bool, period: usize, bottom: f64, height: f64| {
        let [left, right] = [0.1, 0.9].map(|side| period as f64 + side);
        let top = bottom + height;
        Mark::Area(is_dark, vec![(left, bottom), (left, top), (right, top), (right, bottom)])
    };
    let bars = plan.periods.iter().enumerate().flat_map(|(at, period)| {
        [bar(true, at, 0.0, period.effort), bar(false, at, period.effort, period.held)]
    });
    let limit = Mark::Line("capacity".to_owned(), vec![(0.0, capacity), (end, capacity)]);
    let length = plan.roster.calendar.period.in_words();
    Chart {
        title: "Visits in each period, against the capacity".to_owned(),
        x: Axis::of_periods(&format!("periods from now, each of {length}"), [0.0, end]),
        y: Axis::over(
            if planned::has_efforts(plan) { "effort" } else { "visits" },
            [0.0, capacity],
        ),
        marks: bars.chain([limit]).collect(),
    }
}

fn proved(plan: &Plan) -> String {
    let caption = "The least that any plan could cost, at each capacity. \
                   The line joins points that were computed, so between them it may be a little high.";
    paragraph(&planned::proved(plan))
        + &figure(&costs(plan).svg(), caption)
        + &grid(&planned::capacities(plan))
}

fn costs(plan: &Plan) -> Chart {
    let own = (f64::from_exact(&plan.capacity), f64::from_exact(&plan.bound));
    let others = plan
        .capacities
        .iter()
        .map(|at| (f64::from_exact(&at.capacity), f64::from_exact(&at.bound)));
    let proved = others.chain([own]).collect_vec();
    let (least, most) =
        proved.iter().map(|&(capacity, _)| capacity).minmax().into_option().unwrap_or(own);
    let between =
        plan.curve.iter().copied().filter(|(capacity, _)| (least..most).contains(capacity));
    let points =
        between.chain(proved).sorted_by(|one, other| one.0.total_cmp(&other.0)).collect_vec();
    Chart {
        title: "The bound on the cost, against the capacity".to_owned(),
        x: Axis::over("capacity", [least, most]),
        y: Axis::over("least cost a period", points.iter().map(|&(_, cost)| cost)),
        marks: vec![Mark::Line(String::new(), points), Mark::Dot("this capacity".to_owned(), own)],
    }
}

fn simulated(plan: &Plan) -> Option<String> {
    let method = format!(
        "Each rule was followed for {} periods, with the same capacity and limits on gaps. \
         After ± is a standard error. Oldest-first takes the longest unseen, worst-first the worst \
         last result, and rank the lowest of the paper's scores.",
        plan.runs
    );
    Some(paragraph(&planned::simulated(plan)?) + &grid(&planned::rules(plan)) + &small(&method))
}

fn list(plan: &Plan) -> String {
    let sites = plan.facilities().take(MOST_LISTED);
    let mut listed = planned::list(plan, sites.clone());
    for (cells, site) in listed.rows.iter_mut().zip(sites) {
        cells.extend_from_slice(site.attributes);
    }
    let header = listed.header.iter().copied().chain(plan.attributes().iter().map(String::as_str));
    let alignment = listed.alignment.to_owned() + &"l".repeat(plan.attributes().len());
    let mut preface = "They are in the order of their visits.".to_owned();
    if listed.rows.len() < plan.facilities().len() {
        preface +=
            &format!(" A page lists the first {MOST_LISTED}; a workbook or CSV has them all.");
    }
    let meanings = REASONS.map(|(reason, meaning)| {
        sentence(&format!("{}: {meaning}", reason.word().replace('-', " ")))
    });
    paragraph(&preface)
        + &small(&meanings.join(" "))
        + &table(&alignment, &header.collect_vec(), &listed.rows)
}
