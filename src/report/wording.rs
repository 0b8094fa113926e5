//! Sentences and tables that the page and the command line share. This is not part of the API.

use itertools::Itertools;

use crate::audit::{Audit, HypothesisFinding, Scope, StatementFinding, Verdict};
use crate::engine::Near;
use crate::scalar::{brief, decimal, readable, whole};
use crate::study::{Rule, Scored};
use crate::{BigRational, Model, Period, Solution, Worth};

pub const PLAN_NOTATION: &str =
    "V^t(σ_j) is the value, from period t, of waiting j times and then inspecting.";

pub struct TextTable {
    /// An `l` or an `r` for each column.
    pub alignment: &'static str,
    pub header: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
}

pub fn worth(worth: &Worth) -> String {
    worth.finite().map_or_else(|| worth.to_string(), readable)
}

/// The answer, what it is worth, and what the one-step rule makes of it if that is known.
pub fn answer(model: &Model, solution: &Solution) -> (String, String, Option<String>) {
    let value = solution.value.as_ref().map(worth).unwrap_or_default();
    let among = model.horizon().map_or_else(
        || "any period or never".to_owned(),
        |horizon| format!("periods 1 to {horizon}"),
    );
    let (headline, detail) = match (solution.period, &solution.best_so_far) {
        (Period::At(period), _) if solution.value.is_none() => (
            format!("Inspect in period {period}."),
            format!("That is the best of {among}, but its exact value is past the work limit."),
        ),
        (Period::At(period), _) => (
            format!("Inspect in period {period}."),
            format!("That is worth {value}, the best of {among}."),
        ),
        (_, Some((period, value))) => (
            "Undecided: the answer is past the work limit.".to_owned(),
            format!(
                "The best of the first {} periods is period {period}, worth {}, but a later one may beat it.",
                solution.examined,
                readable(value)
            ),
        ),
        _ if solution.value == Some(Worth::Infinite) => (
            "Never inspect.".to_owned(),
            "The facility can run for ever with no event, so the value has no bound.".to_owned(),
        ),
        _ => (
            "Never inspect.".to_owned(),
            format!("That is worth {value}, and every period is worth less."),
        ),
    };
    let one_step = solution.one_step_loss.as_ref().map(|loss| match solution.one_step_period {
        period if period == solution.period => "The one-step rule agrees.".to_owned(),
        period => format!(
            "The one-step rule is not optimal here: it inspects in period {period}, and loses {}.",
            worth(loss)
        ),
    });
    (headline, detail, one_step)
}

/// The run of periods that lose at most this share, if the solution has one.
pub fn near(solution: &Solution, share: &BigRational) -> Option<String> {
    let Near { first, last, .. } = solution.near.filter(|_| solution.value.is_some())?;
    let loss = format!("at most {}% of that", brief(&(share * whole(100))));
    Some(match (first, last) {
        (Period::Undecided, _) => format!("Which periods lose {loss} is past the work limit."),
        (Period::Never, _) => format!("No period loses {loss}."),
        (_, Period::Never) => {
            format!("Every period from {first} on loses {loss}, and so does never inspecting.")
        }
        (_, Period::Undecided) => {
            format!("Periods from {first} lose {loss}, but where they end is past the work limit.")
        }
        _ if first == last => format!("Neither period beside it loses {loss}."),
        _ => format!("Periods {first} to {last} each lose {loss}."),
    })
}

pub fn comparison(rules: &[Scored]) -> TextTable {
    let baseline = rules.iter().find(|scored| scored.rule == Rule::ExpectedTime);
    TextTable {
        alignment: "lrrrrrrr",
        header: &["rule", "period", "caught", "diff.", "value", "diff.", "with closure", "diff."],
        rows: rules.iter().map(|scored| rule_row(scored, baseline)).collect(),
    }
}

/// Each figure is followed by its difference from the baseline, whose own row has none.
fn rule_row(scored: &Scored, baseline: Option<&Scored>) -> Vec<String> {
    let rounded =
        |value: &Worth| value.finite().map_or_else(|| value.to_string(), |value| decimal(value, 4));
    let other = baseline.filter(|baseline| baseline.rule != scored.rule);
    let differences = other.map(|other| scored.against(other)).unwrap_or_default();
    let mut row = vec![scored.rule.to_string(), scored.period.to_string()];
    for (figure, difference) in [
        (scored.caught.as_ref().map(percent), differences.caught),
        (scored.value.as_ref().map(rounded), differences.value),
        (scored.value_with_closure.as_ref().map(rounded), differences.value_with_closure),
    ] {
        row.push(figure.unwrap_or_else(|| "undecided".to_owned()));
        row.push(difference.as_ref().map(signed_percent).unwrap_or_default());
    }
    row
}

fn percent(share: &BigRational) -> String {
    decimal(&BigRational::new_raw(share.numer() * 100, share.denom().clone()), 2) + "%"
}

fn signed_percent(share: &BigRational) -> String {
    format!("{}{}", if *share > whole(0) { "+" } else { "" }, percent(share))
}

pub const COMPARISON_NOTE: &str = "Figures are exact, and rounded. Any differences shown are from \
    the expected-time rule: absolute for the share caught, and relative for values.";

pub fn audit_summary(report: &Audit) -> String {
    let with = |verdict: Verdict| {
        report.statements.iter().filter(move |finding| finding.verdict == verdict)
    };
    let tally = format!(
        "{} hold and {} are inapplicable",
        with(Verdict::Holds).count(),
        with(Verdict::Inapplicable).count()
    );
    match with(Verdict::Refuted).map(|finding| finding.statement).join(", ").as_str() {
        "" => format!("No statement is refuted on this model: {tally}."),
        refuted => format!("This model refutes {refuted}. Of the other statements, {tally}."),
    }
}

pub fn audit_tables(report: &Audit) -> [TextTable; 2] {
    [
        TextTable {
            alignment: "lll",
            header: &["hypothesis", "result", "scope"],
            rows: report.hypotheses.iter().map(hypothesis_row).collect(),
        },
        TextTable {
            alignment: "lll",
            header: &["statement", "verdict", "scope"],
            rows: report.statements.iter().map(statement_row).collect(),
        },
    ]
}

/// A failure names its period, unless the hypothesis is not about periods.
fn hypothesis_row(finding: &HypothesisFinding) -> Vec<String> {
    let result = match finding.first_failure {
        Some(period) => format!("fails in period {period}"),
        None => if finding.holds { "holds" } else { "fails" }.to_owned(),
    };
    vec![finding.hypothesis.to_string(), result, finding.scope.to_string()]
}

/// A bare verdict could mislead where nothing was tested, or a hypothesis fails.
fn statement_row(finding: &StatementFinding) -> Vec<String> {
    let remark = match (finding.verdict, &finding.witness) {
        _ if finding.scope < Scope::Through(3) => ": too few periods to test it",
        (Verdict::Inapplicable, None) => ": its conclusion holds anyway",
        (Verdict::Inapplicable, Some(_)) => ": its conclusion fails too",
        _ => "",
    };
    vec![
        finding.statement.to_string(),
        format!("{}{remark}", finding.verdict),
        finding.scope.to_string(),
    ]
}

/// Paragraphs on what fails, each of one or more lines.
pub fn audit_failures(report: &Audit) -> Vec<String> {
    let reasons = report
        .hypotheses
        .iter()
        .filter_map(|found| Some(format!("{}: {}.", found.hypothesis, found.reason.as_ref()?)));
    let witnesses = report
        .statements
        .iter()
        .filter_map(|found| Some(format!("{}: {}.", found.statement, found.witness.as_ref()?)))
        .collect_vec();
    let notation = (!witnesses.is_empty()).then(|| PLAN_NOTATION.to_owned());
    let misprint = report
        .statements
        .iter()
        .any(|found| found.verdict == Verdict::Refuted && found.statement.is_misprinted());
    let failures = Some(reasons.chain(witnesses).join("\n")).filter(|lines| !lines.is_empty());
    failures
        .into_iter()
        .chain(notation)
        .chain(misprint.then(|| crate::audit::ERRATUM.replace('\n', " ")))
        .collect()
}
