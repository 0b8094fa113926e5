//! `tstar audit`

use std::io::{self, Write};

use clap::Args;
use itertools::Itertools;
use serde_json::{Map, Value, json};
use tstar::audit::{Audit, HypothesisFinding, StatementFinding, Verdict, audit};
use tstar::report::wording;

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
    writeln!(out, "{}", wording::audit_summary(report))?;
    for table in wording::audit_tables(report) {
        writeln!(out)?;
        output::grid(out, &table)?;
    }
    wording::audit_failures(report).iter().try_for_each(|paragraph| writeln!(out, "\n{paragraph}"))
}
