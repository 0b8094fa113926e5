//! `tstar check`

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use tstar::check::{CheckError, Fault, judge};
use tstar::formats::{read_certificate, to_toml};

use crate::model::{Changes, Within};
use crate::{Result, Status, files, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// A certificate from `tstar solve` or `tstar robust`
    file: PathBuf,
    /// Accept it only if it is about this model
    #[arg(long)]
    model: Option<String>,
    #[command(flatten)]
    within: Within,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    changes: Changes,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let has_options = arguments.changes != Changes::default() || arguments.within.share.is_some();
    if arguments.model.is_none() && has_options {
        return Err(
            "a model option has no model to change\nhelp: add --model, or leave the option out"
                .into(),
        );
    }
    files::require_one_input(&arguments.file, arguments.model.as_deref().unwrap_or_default())?;
    let expected =
        arguments.model.as_ref().map(|source| arguments.changes.load(source)).transpose()?;
    let expected = expected.map(|loaded| arguments.within.widen(loaded.content)).transpose()?;
    let text = read_certificate(&arguments.file)?;
    output::notes(&text);
    let judgement = progress::spinning("checking", || judge(&text.content, expected.as_ref()))
        .map_err(|error| format!("{}: {}", arguments.file.display(), with_help(&error)))?;
    let (status, verdict) = if judgement.is_refuted() {
        (Status::Refuted, "Rejected")
    } else if judgement.is_undecided() {
        (Status::Undecided, "Not checked")
    } else {
        (Status::Answered, "Accepted")
    };
    if arguments.json {
        output::json(out, &judgement)?;
        return Ok(status);
    }
    writeln!(out, "{verdict}: {}.", judgement.reason())?;
    if let Ok(proved) = &judgement.outcome {
        let which = arguments.model.as_ref().map(|source| format!(", which is {source}"));
        let (which, model) = (which.unwrap_or_default(), to_toml(proved.model()));
        write!(out, "\nThat is proved of this model{which}:\n\n{model}")?;
    }
    Ok(status)
}

fn with_help(error: &CheckError) -> String {
    match error.fault {
        Fault::UnknownVersion => format!("{error}\nhelp: use a later release of tstar"),
        _ => format!(
            "is not a certificate: {error}\n\
             help: write one with `tstar solve MODEL --certificate FILE`"
        ),
    }
}
