//! `tstar export`

use std::collections::BTreeMap;
use std::io::{self, Write};

use crate::Model;
use crate::formats::{Loaded, to_pomdp, to_prism, to_toml};
use clap::{Args, ValueEnum};

use super::model::ModelArguments;
use super::{Answer, Form, Front, Held, Result, output};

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

struct Exported {
    model: Loaded<Model>,
    text: String,
}

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    let model = arguments.model.load(front)?;
    let text = match arguments.to {
        Language::Prism => to_prism(&model.content),
        Language::Pomdp => to_pomdp(&model.content).map_err(|error| {
            format!("{}: {error}\nhelp: use a shorter horizon, or none", arguments.model.model)
        })?,
        Language::Toml => to_toml(&model.content),
    };
    front.answer(Exported { model, text }, Form::new(arguments.json))
}

impl Answer for Exported {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &BTreeMap::from([("text", &self.text)]))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self.text.as_bytes())
    }

    fn model(&self) -> Option<Held> {
        Some(Held(self.model.clone()))
    }
}
