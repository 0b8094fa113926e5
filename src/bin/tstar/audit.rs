//! `tstar audit`

use std::io::{self, Write};

use clap::Args;
use tstar::audit::{Audit, audit};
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
        output::json(out, &report)?;
    } else {
        explain(&report, out)?;
    }
    Ok(if report.is_refuted() { Status::Refuted } else { Status::Answered })
}

fn explain(report: &Audit, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", wording::audit_summary(report))?;
    for table in wording::audit_tables(report) {
        writeln!(out)?;
        output::grid(out, &table)?;
    }
    wording::audit_failures(report).iter().try_for_each(|paragraph| writeln!(out, "\n{paragraph}"))
}
