//! The options of every command that takes a model.

use std::path::Path;

use crate::formats::{
    DecimalMark, Loaded, ModelOptions, TableOptions, model_from_bytes, model_from_frame, read_model,
};
use crate::scalar::parse_number;
use crate::{BigRational, Model, paper};
use clap::{Args, ValueEnum};
use num_traits::{One, Signed};

use super::{Front, Given, Result};

/// A model as the first argument, and changes to it.
#[derive(Args)]
pub struct ModelArguments {
    /// A TOML file, a matrix as text or a workbook, `-` for standard input, or one of the paper's
    /// illustrations: paper:p1, paper:p2, paper:p3
    pub model: String,
    #[command(flatten)]
    pub changes: Changes,
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Model options")]
pub struct Changes {
    /// Set the penalty of an event; repeatable
    #[arg(long, value_name = "EVENT=X", value_parser = penalty)]
    pub penalty: Vec<(String, BigRational)>,
    /// Start in this state for certain
    #[arg(long, value_name = "STATE")]
    pub start: Option<String>,
    /// Inspect by this period
    #[arg(long, value_name = "T")]
    pub horizon: Option<usize>,
    /// Ignore that an inspection can close the facility
    #[arg(long)]
    pub no_closure: bool,
    /// Divide each row by its sum, for rounded figures or counts
    #[arg(long)]
    pub normalize: bool,
    /// Read a matrix file's columns as the moves from each state
    #[arg(long)]
    pub transpose: bool,
    /// The encoding of files with no byte-order mark, such as windows-1251
    #[arg(long, value_name = "LABEL")]
    pub encoding: Option<String>,
    /// The sheet of a workbook to read
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// What marks decimals in a table, where a number such as 1,234 could be read either way
    #[arg(long, value_enum, value_name = "MARK")]
    pub decimal: Option<Mark>,
}

/// Intervals for a model that lacks them.
#[derive(Args)]
pub struct Within {
    /// Each chance of leaving a state that has no interval may be off by this share of itself: 5%
    #[arg(long = "within", value_name = "SHARE", value_parser = share)]
    pub share: Option<BigRational>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Mark {
    Point,
    Comma,
}

impl ModelArguments {
    pub fn load(&self, front: &dyn Front) -> Result<Loaded<Model>> {
        self.changes.load(&self.model, front)
    }
}

impl Within {
    pub fn widen(&self, model: Model) -> Result<Model> {
        let Some(share) = &self.share else { return Ok(model) };
        Ok(model.within(share).map_err(|error| format!("--within: {error}"))?)
    }
}

impl Changes {
    pub fn table_options(&self) -> TableOptions {
        let decimal = self.decimal.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        TableOptions { encoding: self.encoding.clone(), sheet: self.sheet.clone(), decimal }
    }

    pub fn options(&self) -> ModelOptions {
        ModelOptions {
            penalties: self.penalty.clone(),
            start: self.start.clone(),
            horizon: self.horizon,
            no_closure: self.no_closure,
            normalize: self.normalize,
            transpose: self.transpose,
            table: self.table_options(),
            ..ModelOptions::default()
        }
    }

    /// Reads a model, and tells the user how it was taken.
    pub fn load(&self, source: &str, front: &dyn Front) -> Result<Loaded<Model>> {
        let loaded = read(source, self.options(), |_| None, front)?;
        front.notes(&loaded);
        front.warnings(&loaded);
        Ok(loaded)
    }
}

/// Reads a model from wherever it is. `flag` gives some settings another flag than their own.
pub fn read(
    source: &str,
    options: ModelOptions,
    flag: fn(&str) -> Option<String>,
    front: &dyn Front,
) -> Result<Loaded<Model>> {
    let loaded = match (front.given_model(), source.strip_prefix("paper:")) {
        (Some(Given::Text(text)), _) => model_from_bytes(source, text.as_bytes(), &options),
        (Some(Given::Frame(frame)), _) => model_from_frame(source, frame.as_ref(), &options),
        (Some(Given::Model(held)), _) => options.change(source, held.loaded()),
        (None, Some(name)) => return built_in(source, name, options),
        (None, None) => read_model(Path::new(source), &options),
    };
    Ok(loaded.map_err(|error| error.naming(flag))?.naming(flag))
}

fn built_in(source: &str, name: &str, mut options: ModelOptions) -> Result<Loaded<Model>> {
    let text = paper::source(name).ok_or_else(|| {
        let known = paper::MODELS.join(", paper:");
        format!("there is no built-in model {source}\nhelp: use one of paper:{known}")
    })?;
    options.table = TableOptions::default();
    let mut loaded = model_from_bytes(source, text.as_bytes(), &options)?;
    let caveat = "is an illustration from the paper, not an estimate for any real site";
    loaded.add(super::Note::information(super::NoteKind::Model, format!("{source} {caveat}")));
    Ok(loaded)
}

pub fn penalty(text: &str) -> std::result::Result<(String, BigRational), String> {
    let (event, penalty) =
        text.rsplit_once('=').ok_or("write the event and its penalty, as in D=14")?;
    Ok((event.to_owned(), number(penalty)?))
}

/// A bare 5 is far likelier to mean 5% than 500%, so it is neither.
pub fn share(text: &str) -> std::result::Result<BigRational, String> {
    let share = number(text)?;
    if share.is_negative() {
        Err("a share is 0 or more, such as 5%".to_owned())
    } else if share > BigRational::one() && !text.contains('%') {
        Err(format!("that is more than the whole; if it is a percentage, write {text}%"))
    } else {
        Ok(share)
    }
}

pub fn number(text: &str) -> std::result::Result<BigRational, String> {
    parse_number(text).map_err(|error| format!("`{text}` {error}; {}", error.remedy()))
}
