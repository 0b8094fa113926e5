//! `tstar export`

use std::collections::BTreeMap;
use std::io::Write;

use clap::{Args, ValueEnum};
use tstar::formats::{to_pomdp, to_prism, to_toml};

use crate::model::ModelArguments;
use crate::{Result, Status, output};

#[derive(Args)]
pub struct Arguments {
    /// The language to print
    #[arg(long, value_enum)]
    to: Language,
    /// Print one JSON document, with the file as its `text`
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    /// For PRISM and Storm, in exact fractions
    Prism,
    /// Cassandra's .POMDP, in rounded decimals
    Pomdp,
    /// A model file for tstar itself
    Toml,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let model = arguments.model.load()?;
    let text = match arguments.to {
        Language::Prism => to_prism(&model),
        Language::Pomdp => to_pomdp(&model).map_err(|error| {
            format!("{}: {error}\nhelp: use a shorter horizon, or none", arguments.model.model)
        })?,
        Language::Toml => to_toml(&model),
    };
    if arguments.json {
        output::json(out, &BTreeMap::from([("text", text)]))?
    } else {
        out.write_all(text.as_bytes())?
    }
    Ok(Status::Answered)
}
