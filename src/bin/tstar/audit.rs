//! `tstar audit`

use std::io::{self, Write};

use clap::Args;
use itertools::Itertools;
use serde_json::{Map, Value, json};
use tstar::audit::{Audit, ERRATUM, HypothesisFinding, Scope, StatementFinding, Verdict, audit};

use crate::model::ModelArguments;
use crate::{Result, Status, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// Print one JSON document, with exact numbers
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let model = arguments.model.load()?;
    let report = progress::spinning("auditing", || audit(&model));
    if arguments.json {
        let hypotheses: Map<_, _> = report.hypotheses.iter().map(hypothesis_json).collect();
        let statements: Map<_, _> = report.statements.iter().map(statement_json).collect();
        output::json(out, &json!({ "hypotheses": hypotheses, "statements": statements }))?;
    } else {
        explain(&report, out)?;
    }
    let refuted = report.statements.iter().any(|finding| finding.verdict == Verdict::Refuted);
    Ok(if refuted { Status::Refuted } else { Status::Answered })
}

fn hypothesis_json(finding: &HypothesisFinding) -> (String, Value) {
    let HypothesisFinding { hypothesis, holds, scope, first_failure, reason, .. } = finding;
    (
        hypothesis.to_string(),
        json!({ "holds": holds, "scope": scope, "first_failure": first_failure, "reason": reason }),
    )
}

fn statement_json(finding: &StatementFinding) -> (String, Value) {
    let fields = json!({
        "verdict": finding.verdict,
        "scope": finding.scope,
        "witness": finding.witness,
        "conclusion_holds": finding.witness.is_none(),
        "failed_hypotheses": finding.failed_hypotheses.iter().map(ToString::to_string).collect_vec(),
    });
    (finding.statement.to_string(), fields)
}

fn explain(report: &Audit, out: &mut dyn Write) -> io::Result<()> {
    let with = |verdict: Verdict| {
        report.statements.iter().filter(move |finding| finding.verdict == verdict)
    };
    let tally = format!(
        "{} hold and {} are inapplicable",
        with(Verdict::Holds).count(),
        with(Verdict::Inapplicable).count()
    );
    match with(Verdict::Refuted).map(|finding| finding.statement).join(", ").as_str() {
        "" => writeln!(out, "No statement is refuted on this model: {tally}.\n")?,
        refuted => {
            writeln!(out, "This model refutes {refuted}. Of the other statements, {tally}.\n")?
        }
    }

    let hypothesis_row = |finding: &HypothesisFinding| {
        let result = match finding.first_failure {
            Some(period) => format!("fails in period {period}"),
            None => if finding.holds { "holds" } else { "fails" }.to_owned(),
        };
        [finding.hypothesis.to_string(), result, finding.scope.to_string()]
    };
    output::table(
        out,
        "lll",
        &["hypothesis", "result", "scope"],
        &report.hypotheses.iter().map(hypothesis_row).collect_vec(),
    )?;
    writeln!(out)?;
    let statement_row = |finding: &StatementFinding| {
        let remark = match (finding.verdict, &finding.witness) {
            (Verdict::Inapplicable, None) => ": its conclusion holds anyway",
            (Verdict::Inapplicable, Some(_)) => ": its conclusion fails too",
            _ if finding.scope < Scope::Through(3) => ": too few periods to test it",
            _ => "",
        };
        [
            finding.statement.to_string(),
            format!("{}{remark}", finding.verdict),
            finding.scope.to_string(),
        ]
    };
    output::table(
        out,
        "lll",
        &["statement", "verdict", "scope"],
        &report.statements.iter().map(statement_row).collect_vec(),
    )?;

    let reasons = report
        .hypotheses
        .iter()
        .filter_map(|f| Some(format!("{}: {}.", f.hypothesis, f.reason.as_ref()?)));
    let witnesses = report
        .statements
        .iter()
        .filter_map(|f| Some(format!("{}: {}.", f.statement, f.witness.as_ref()?)));
    let failures = reasons.chain(witnesses).join("\n");
    if !failures.is_empty() {
        writeln!(out, "\n{failures}")?;
    }
    if report.statements.iter().any(|finding| finding.witness.is_some()) {
        writeln!(out, "\n{}", output::PLAN_NOTATION)?;
    }
    if with(Verdict::Refuted).any(|finding| finding.statement.is_misprinted()) {
        writeln!(out, "\n{ERRATUM}")?;
    }
    Ok(())
}
