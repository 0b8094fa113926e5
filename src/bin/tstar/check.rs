//! `tstar check`

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use tstar::check::{Fault, Proved, check};
use tstar::formats::{read_certificate, to_toml};
use tstar::{Period, Worth};

use crate::model::Changes;
use crate::{Result, Status, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// A certificate from `tstar solve --certificate`
    file: PathBuf,
    /// Accept it only if it is about this model
    #[arg(long)]
    model: Option<String>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    changes: Changes,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    if arguments.model.is_none() && arguments.changes != Changes::default() {
        return Err(
            "a model option has no model to change\nhelp: add --model, or leave the option out"
                .into(),
        );
    }
    let expected =
        arguments.model.as_ref().map(|source| arguments.changes.load(source)).transpose()?;
    let text = read_certificate(&arguments.file)?;
    text.notes.iter().for_each(output::note);
    let file = arguments.file.display();
    let outcome = progress::spinning("checking", || check(&text.content, expected.as_ref()));
    let (status, verdict, reason) = match &outcome {
        Ok(proved) => (Status::Answered, "Accepted", in_words(proved)),
        Err(error) => match error.fault {
            Fault::NotACertificate => {
                return Err(format!("{file}: is not a certificate: {error}\nhelp: write one with `tstar solve MODEL --certificate FILE`").into());
            }
            Fault::UnknownVersion => {
                return Err(format!("{file}: {error}\nhelp: use a later release of tstar").into());
            }
            Fault::TooMuchWork => (Status::Undecided, "Not checked", error.to_string()),
            _ => (Status::Refuted, "Rejected", error.to_string()),
        },
    };
    let proved = outcome.as_ref().ok();
    if arguments.json {
        let period = proved.map(|proved| proved.period);
        output::json(
            out,
            &json!({ "valid": proved.is_some(), "reason": reason, "period": period }),
        )?;
    } else {
        writeln!(out, "{verdict}: {reason}.")?;
        if let Some(proved) = proved {
            let which = arguments
                .model
                .as_ref()
                .map_or_else(String::new, |source| format!(", which is {source}"));
            write!(out, "\nThat is proved of this model{which}:\n\n{}", to_toml(&proved.model))?;
        }
    }
    Ok(status)
}

fn in_words(proved: &Proved) -> String {
    let value = tstar::report::wording::worth(&proved.value);
    let rivals = proved.model.horizon().map_or_else(
        || "no period, however late,".to_owned(),
        |last| format!("no period up to {last}"),
    );
    match (proved.period, &proved.value) {
        (Period::At(period), _) => format!(
            "inspecting in period {period} is worth {value}; {rivals} is worth more, and no earlier one as much"
        ),
        (_, Worth::Infinite) => {
            "never inspecting is best, since the value of waiting has no bound".to_owned()
        }
        _ => format!("never inspecting is worth {value}, and every period is worth less"),
    }
}
