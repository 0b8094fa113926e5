//! A backtest in words, a table and a page.

use itertools::Itertools;

use super::axis::Axis;
use super::chart::{Chart, Mark};
use super::markup::{Page, escape, figure, grid, paragraph, sentence};
use super::wording::TextTable;
use crate::fit::{Backtest, LogLoss, RuleScore, Untested, Verdict};
use crate::formats::Loaded;

/// What the table's figures are.
pub const KEY: &str = "AUC is the chance that a rule puts a facility with a bad finding before one without. \
                       Guessing gets 0.5, and finds 20% in its first fifth.";

const NOT_AT_RANDOM: &str = "Visits were not chosen at random, so the facilities that were tested \
                             may not be like the rest. Nor does this test what a visit achieves.";

pub fn headline(test: &Backtest) -> String {
    let rival = in_words(test.lead.against);
    match test.verdict {
        Verdict::Better => {
            format!("The model picks out bad findings better than the best simple rule, {rival}.")
        }
        Verdict::NoBetter => format!(
            "The model is no better at picking out bad findings than {rival}, as far as these records show."
        ),
        Verdict::Worse => {
            format!("The model is worse at picking out bad findings than a simple rule, {rival}.")
        }
        Verdict::TooFew => {
            "There are too few findings to tell whether the model is any good.".to_owned()
        }
    }
}

/// The figures behind the verdict.
pub fn evidence(test: &Backtest) -> Vec<String> {
    let Backtest { facilities, bad, bad_findings, lead, rules, .. } = test;
    vec![
        format!(
            "Of {facilities} facilities tested, {bad} had a bad finding ({}) at their first visit after the cut.",
            bad_findings.join(", ")
        ),
        format!(
            "The first fifth of the model's order holds {} of those, and that of the best simple rule {}.",
            percent(rules["model"].top_fifth),
            percent(rules[lead.against].top_fifth)
        ),
        format!(
            "The model's lead in AUC is {:+.3}, with a 95% interval of {:+.3} to {:+.3}.",
            lead.auc, lead.low, lead.high
        ),
    ]
}

pub fn rules(test: &Backtest) -> TextTable {
    let row = |(&name, score): (&&str, &RuleScore)| {
        let auc = format!("{:.4}", score.auc);
        vec![name.to_owned(), auc, percent(score.top_fifth), in_words(name).to_owned()]
    };
    TextTable {
        alignment: "lrrl",
        header: &["rule", "≈ AUC", "found in the first fifth", "order"],
        rows: test.rules.iter().map(row).collect(),
    }
}

/// What else the test shows, and what it cannot.
pub fn remarks(test: &Backtest) -> Vec<String> {
    let LogLoss { model, crosstab } = test.log_loss;
    let loss = format!(
        "As a forecast of each finding, the model has a log loss of {model:.4}, and a table of moves \
         that ignores time has {crosstab:.4}. Lower is better."
    );
    [Some(loss), untested(test.untested), Some(NOT_AT_RANDOM.to_owned())]
        .into_iter()
        .flatten()
        .collect()
}

fn untested(Untested { not_revisited, new, ended }: Untested) -> Option<String> {
    let reasons = [
        (not_revisited, "with no visit after the cut"),
        (new, "with none before it"),
        (ended, "that had ended in an event"),
    ];
    let counts = reasons.iter().filter(|&&(count, _)| count > 0);
    let counts = counts.map(|(count, reason)| format!("{count} {reason}")).join("; ");
    (!counts.is_empty()).then(|| format!("Facilities that could not be tested: {counts}."))
}

fn in_words(rule: &str) -> &'static str {
    match rule {
        "last-result" => "the worst last result first",
        "mean-result" => "the worst mean result first",
        "oldest-first" => "the longest unseen first",
        _ => "the likeliest bad finding first",
    }
}

fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

pub(super) fn curves(test: &Backtest) -> Chart {
    let line = |(&name, score): (&&str, &RuleScore)| {
        let points = score.curve.iter().map(|(visits, found)| (100.0 * visits, 100.0 * found));
        Mark::Line(name.to_owned(), points.collect())
    };
    let guessing = Mark::Line("guessing".to_owned(), vec![(0.0, 0.0), (100.0, 100.0)]);
    Chart {
        title: "The share of bad findings against the share of visits, for each rule".to_owned(),
        x: Axis::over("% of the visits, in the rule's order", [0.0, 100.0]),
        y: Axis::over("% of the bad findings", [0.0, 100.0]),
        marks: test.rules.iter().map(line).chain([guessing]).collect(),
    }
}

/// One self-contained page, with the warnings at the top.
pub fn html(tested: &Loaded<Backtest>) -> String {
    let test = &tested.content;
    let caption = "A rule is better where its line is higher: it finds more in as many visits.";
    let compared = figure(&curves(test).svg(), caption) + &grid(&rules(test)) + &paragraph(KEY);
    Page {
        title: format!("A backtest on {}", test.fit.source_name()),
        headline: headline(test),
        detail: evidence(test).join(" "),
        caveats: tested.warnings.iter().map(|warning| sentence(warning)).collect(),
        sections: vec![
            ("The rules compared", compared),
            ("How far to trust it", remarks(test).iter().map(|remark| paragraph(remark)).join("")),
            ("The model that was tested", format!("<pre>{}</pre>", escape(&test.fit.to_toml()))),
        ],
        method: "in floating point, from a fit that saw nothing after the cut",
    }
    .html()
}
