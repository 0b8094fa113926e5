//! The page on a fit: its intervals, and observed against expected counts.

use itertools::Itertools;

use super::fitted::{self, AGREEMENT_NOTE};
use super::markup::{Page, escape, figure, grid, paragraph, sentence, table};
use super::strips::{Strip, strips};
use crate::fit::{Agreement, Entry, Fit, GroupFit, Grouping};
use crate::formats::Loaded;

/// One self-contained page on a fit, with its warnings at the top.
pub fn fit_html(fitted: &Loaded<Fit>) -> String {
    let Loaded { content: fit, warnings, .. } = fitted;
    let (headline, sentences) = fitted::answer(fit);
    let (alignment, header, rows) = fitted::agreement(fit);
    let counts = table(&alignment, &header, &rows);
    let information = fitted.typed_notes().iter().filter(|note| !note.is_warning());
    let remarks = information.map(|note| paragraph(&sentence(&note.message.text))).join("");
    let mut sections = vec![
        ("The chances in one period", intervals(fit) + &grid(&fitted::entries(&fit.transitions))),
        ("What a visit changes", after(fit)),
        ("Does it fit?", agreement(fit) + &paragraph(AGREEMENT_NOTE) + &counts),
        ("The groups", fit.grouping.iter().map(groups).collect()),
        ("How the records were read", remarks),
        ("The model", format!("<pre>{}</pre>", escape(&fit.to_toml()))),
    ];
    sections.retain(|(_, body)| !body.is_empty());
    Page {
        title: format!("A model fitted to {}", fit.source_name()),
        headline,
        detail: sentences.join(" "),
        caveats: warnings.iter().map(|warning| sentence(warning)).collect(),
        sections,
        method: "by maximum likelihood in floating point; the period is exact for the model as it is written",
    }
    .html()
}

pub(super) fn intervals(fit: &Fit) -> String {
    changes(&fit.transitions, "The chances of leaving each state", "chance in one period")
}

fn after(fit: &Fit) -> String {
    if fit.after.is_empty() {
        return String::new();
    }
    let title = "The chances that a visit changes each state";
    changes(&fit.after, title, "chance at a visit") + &grid(&fitted::entries(&fit.after))
}

/// The chances of leaving each state, with the groups side by side.
fn groups(grouping: &Grouping) -> String {
    let side_by_side = |title: &str, axis: &str, entries: fn(&GroupFit) -> &[Entry]| {
        let placed = grouping.groups.iter().flat_map(|(name, group)| {
            entries(group).iter().enumerate().map(move |(place, entry)| (place, name, entry))
        });
        let leaving = placed.filter(|(_, _, entry)| entry.from != entry.to);
        let rows = leaving.sorted_by_key(|&(place, ..)| place).map(|(_, name, entry)| {
            strip(format!("{} to {}", entry.from, entry.to), name.clone(), entry)
        });
        let rows = rows.collect_vec();
        let caption = format!("{title}, with their 95% intervals.");
        (!rows.is_empty()).then(|| figure(&strips(title, axis, &rows), &caption))
    };
    let parts = [
        Some(paragraph("The sections above are of the pooled model, which any other group has.")),
        Some(grid(&fitted::groups(grouping))),
        side_by_side("Each group's chances in one period", "chance", |group| &group.transitions),
        side_by_side("Each group's chances at a visit", "chance", |group| &group.after),
    ];
    parts.into_iter().flatten().collect()
}

fn strip(group: String, name: String, entry: &Entry) -> Strip {
    let span = (entry.low, entry.high);
    Strip { group, name, span, dot: entry.estimate, is_doubtful: entry.undetermined }
}

fn changes(entries: &[Entry], title: &str, axis: &str) -> String {
    let row =
        |entry: &Entry| strip(format!("from {}", entry.from), format!("to {}", entry.to), entry);
    let leaving = entries.iter().filter(|entry| entry.from != entry.to).map(row).collect_vec();
    figure(
        &strips(title, axis, &leaving),
        "Each dot is a chance of leaving a state, and each bar its 95% interval. \
         A hollow dot is one that the records cannot determine.",
    )
}

/// A figure for each state that is left.
fn agreement(fit: &Fit) -> String {
    let strip = |cell: &Agreement| {
        // Two standard errors of a Poisson count. The 1 keeps a bar near 0 from vanishing.
        let spread = 2.0 * (cell.expected + 1.0).sqrt();
        Strip {
            group: format!("to {}", cell.to),
            name: format!("gap {}", fitted::gaps(cell)),
            span: ((cell.expected - spread).max(0.0), cell.expected + spread),
            dot: cell.observed as f64,
            is_doubtful: cell.surprise().abs() > 2.0,
        }
    };
    let column = |cell: &&Agreement| fit.transitions.iter().position(|entry| entry.to == cell.to);
    let draw = |cells: &[Agreement]| {
        let from = &cells[0].from;
        let rows = cells.iter().sorted_by_key(column).map(strip).collect_vec();
        let caption = format!(
            "Pairs that begin in {from}. Each dot is an observed count, and each bar the expected one, \
             give or take about two standard errors. A hollow dot is outside its bar."
        );
        figure(
            &strips(&format!("Counts from {from}"), &format!("pairs from {from}"), &rows),
            &caption,
        )
    };
    fit.by_gap.chunk_by(|one, next| one.from == next.from).map(draw).join("")
}
