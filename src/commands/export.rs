//! `tstar export`

use std::collections::BTreeMap;
use std::io::{self, Write};

use clap::{Args, ValueEnum};

use super::options::ModelInput;
use super::shared::output;
use super::{Answer, Command, Error, Front, Result, Source};
use crate::Model;
use crate::formats::Loaded;
use crate::formats::{to_pomdp, to_prism, to_toml};
use crate::model::Asked;

/// Print a model as a model file, or in another tool's language
#[derive(Args)]
pub struct Request {
    /// The language to print
    #[arg(long, value_enum)]
    pub to: Language,
    #[command(flatten)]
    pub model: ModelInput,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Language {
    /// For PRISM and Storm, in exact fractions
    Prism,
    /// Cassandra's .POMDP, in rounded decimals
    Pomdp,
    /// A model file for tstar itself
    Toml,
}

struct Exported {
    text: String,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let left_out = |model: &Model| match self.to {
            Language::Toml => Vec::new(),
            Language::Prism | Language::Pomdp => model.left_out(Asked::FromTheStart),
        };
        let model = self.model.changes.load_noting(&self.model.source, front, left_out)?;
        let text = match self.to {
            Language::Prism => to_prism(&model.content),
            Language::Pomdp => to_pomdp(&model.content).map_err(|error| {
                let cause = format!("{}: {error}", self.model.source);
                Error::bad_request(cause, "use a shorter horizon, or none")
            })?,
            Language::Toml => to_toml(&model.content),
        };
        front.answer(model.with(Exported { text }))
    }

    fn inputs(&self) -> Vec<&Source> {
        vec![&self.model.source]
    }
}

impl Answer for Loaded<Exported> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json_with_warnings(out, &self.with(&BTreeMap::from([("text", &self.content.text)])))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self.content.text.as_bytes())
    }
}
