//! `tstar audit`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use tstar::audit::{Audit, audit};
use tstar::claim::Claim;
use tstar::report::wording;

use crate::model::ModelArguments;
use crate::{Result, Status, files, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// Judge the claim in this file, instead of the paper's statements
    #[arg(long, value_name = "FILE")]
    claim: Option<PathBuf>,
    /// Print one JSON document, with exact numbers
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    if let Some(path) = &arguments.claim {
        return judge_claim(path, arguments, out);
    }
    let model = arguments.model.load()?;
    let report = progress::spinning("auditing", || audit(&model));
    if arguments.json {
        output::json(out, &report)?;
    } else {
        explain(&report, out)?;
    }
    Ok(if report.is_refuted() { Status::Refuted } else { Status::Answered })
}

fn judge_claim(path: &Path, arguments: &Arguments, out: &mut dyn Write) -> Result {
    files::require_one_input(path, &arguments.model.model)?;
    let (claim, model) = (read_claim(path)?, arguments.model.load()?);
    let finding = progress::spinning("auditing", || claim.audit(&model));
    if arguments.json {
        output::json(out, &finding)?;
    } else {
        writeln!(out, "{finding}")?;
    }
    Ok(if finding.is_refuted() {
        Status::Refuted
    } else if finding.is_undecided() {
        Status::Undecided
    } else {
        Status::Answered
    })
}

pub fn read_claim(path: &Path) -> Result<Claim> {
    let claim = Claim::read(path)?;
    output::notes(&claim);
    Ok(claim.content)
}

fn explain(report: &Audit, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", wording::audit_summary(report))?;
    for table in wording::audit_tables(report) {
        writeln!(out)?;
        output::grid(out, &table)?;
    }
    wording::audit_failures(report).iter().try_for_each(|paragraph| writeln!(out, "\n{paragraph}"))
}
