//! The page on a schedule: how many facilities fall due in each period, and which they are.

use super::markup::{Page, escape, figure, grid, paragraph, sentence, small, table};
use super::scheduled::{self, SCORE_NOTE, Workload};
use super::wording::TextTable;
use crate::formats::{Loaded, to_toml};
use crate::portfolio::Schedule;

/// A browser is slow to open a longer table.
const MOST_LISTED: usize = 20_000;

/// One self-contained page on the schedule from a table, with its warnings at the top.
pub fn schedule_html(ranked: &Loaded<Schedule>, table: &str) -> String {
    let schedule = &ranked.content;
    let workload = Workload::of(schedule);
    let list = scheduled::list(schedule, MOST_LISTED);
    let caption = "The bar that starts at 0 has those that are due now, or overdue.";
    let bars = workload.svg().map(|svg| figure(&svg, caption)).unwrap_or_default();
    let mut listed = scheduled::which_are_listed(schedule, list.rows.len());
    if list.rows.len() < schedule.iter().len() {
        listed += " A page lists no more; a workbook or CSV does.";
    }
    Page {
        title: format!("Inspection schedule: {table}"),
        headline: scheduled::headline(schedule),
        detail: format!("A period is {}.", schedule.period_length().in_words()),
        caveats: caveats(ranked),
        sections: vec![
            ("How many fall due in each period", bars + &grid(&workload.grid())),
            (
                "The facilities",
                paragraph(&listed) + &facilities(schedule, list) + &small(SCORE_NOTE),
            ),
            ("How the table was read", paragraph(&sentence(&schedule.rows().to_string()))),
            ("The model", format!("<pre>{}</pre>", escape(&to_toml(schedule.model())))),
        ],
        method: "with the order and the waits that exact arithmetic gives; scores are rounded",
    }
    .html()
}

/// The list, with the register's other columns after its own.
fn facilities(schedule: &Schedule, mut list: TextTable) -> String {
    for (cells, rank) in list.rows.iter_mut().zip(1..) {
        cells.extend_from_slice(schedule.attributes_at(rank));
    }
    let attributes = schedule.attributes().iter().map(String::as_str);
    let alignment = list.alignment.to_owned() + &"l".repeat(attributes.len());
    let header: Vec<_> = list.header.iter().copied().chain(attributes).collect();
    table(&alignment, &header, &list.rows)
}

/// What must stay with a schedule, wherever it is sent.
pub fn caveats(ranked: &Loaded<Schedule>) -> Vec<String> {
    let mut caveats = super::caveats(ranked.content.model(), &ranked.warnings);
    caveats.extend(ranked.content.own_numbers().map(sentence));
    caveats
}
