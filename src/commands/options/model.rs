//! The options of every command that takes a model.

use clap::{Args, ValueEnum};

use super::values::{Count, EventNumber, Number, Share};
use crate::commands::{Error, Front, Result, Source};
use crate::diagnostics::{Note, say, setting};
use crate::formats::{DecimalMark, Loaded, ModelOptions, TableOptions};
use crate::model::Asked;
use crate::{BigRational, Model};

/// A model as the first argument, and changes to it.
#[derive(Args)]
pub struct ModelInput {
    /// A TOML file, a matrix as text or a workbook, `-` for standard input, or one of the paper's
    /// illustrations: paper:p1, paper:p2, paper:p3
    #[arg(value_name = "MODEL")]
    pub source: Source,
    #[command(flatten)]
    pub changes: ModelChanges,
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Model options")]
pub struct ModelChanges {
    /// Use this group's model; the other options then change that
    #[arg(long, value_name = "NAME")]
    pub group: Option<String>,
    /// Set the penalty of an event; repeatable
    #[arg(long, value_name = "EVENT=X")]
    pub penalty: Vec<EventNumber>,
    /// Start in this state for certain
    #[arg(long, value_name = "STATE")]
    pub start: Option<String>,
    /// Inspect by this period
    #[arg(long, value_name = "T")]
    pub horizon: Option<Count>,
    /// Set the cost of one period in a state; repeatable
    #[arg(long, value_name = "STATE=X")]
    pub harm: Vec<EventNumber>,
    /// Set the cost of a visit
    #[arg(long, value_name = "X")]
    pub cost: Option<Number>,
    /// Leave at least this many periods between visits
    #[arg(long, value_name = "N")]
    pub min_gap: Option<Count>,
    /// Leave at most this many periods between visits
    #[arg(long, value_name = "N")]
    pub max_gap: Option<Count>,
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
    #[arg(long = "within", value_name = "SHARE")]
    pub share: Option<Share>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Mark {
    Point,
    Comma,
}

impl ModelInput {
    pub(crate) fn load(&self, front: &dyn Front) -> Result<Loaded<Model>> {
        self.changes.load(&self.source, front)
    }

    pub(crate) fn load_whole(&self, front: &dyn Front) -> Result<Loaded<Model>> {
        self.changes.load_whole(&self.source, front)
    }
}

impl Within {
    pub(crate) fn widen(&self, model: Model) -> Result<Model> {
        let Some(Share(share)) = &self.share else { return Ok(model) };
        let widened = model.within(share);
        widened.map_err(|error| Error::BadRequest(say!(setting("within"), format!(": {error}"))))
    }
}

impl ModelChanges {
    /// Reads a model for a question about one inspection. It tells the user how the model was
    /// taken, and what of it the answer leaves out.
    pub(crate) fn load(&self, source: &Source, front: &dyn Front) -> Result<Loaded<Model>> {
        let loaded =
            self.load_noting(source, front, |model| model.left_out(Asked::FromTheStart))?;
        Ok(loaded.map(|model| model.without_groups()))
    }

    /// The same for a command that leaves out none of it but its groups.
    pub(crate) fn load_whole(&self, source: &Source, front: &dyn Front) -> Result<Loaded<Model>> {
        let loaded =
            self.load_noting(source, front, |model| Vec::from_iter(model.groups_left_out()))?;
        Ok(loaded.map(|model| model.without_groups()))
    }

    /// Reads a model with its groups, and adds the notes on what the command leaves out of it.
    pub(crate) fn load_noting(
        &self,
        source: &Source,
        front: &dyn Front,
        left_out: impl FnOnce(&Model) -> Vec<Note>,
    ) -> Result<Loaded<Model>> {
        let mut loaded = source.read_model(&self.options())?;
        loaded.add_all(left_out(&loaded.content));
        front.tell_all(&loaded);
        Ok(loaded)
    }

    pub(crate) fn options(&self) -> ModelOptions {
        ModelOptions {
            group: self.group.clone(),
            penalties: pairs(&self.penalty),
            start: self.start.clone(),
            horizon: self.horizon.map(|Count(horizon)| horizon),
            harm: pairs(&self.harm),
            cost: self.cost.clone().map(|Number(cost)| cost),
            min_gap: self.min_gap.map(|Count(gap)| gap),
            max_gap: self.max_gap.map(|Count(gap)| gap),
            no_closure: self.no_closure,
            normalize: self.normalize,
            transpose: self.transpose,
            table: self.table_options(),
            ..ModelOptions::default()
        }
    }

    pub(crate) fn table_options(&self) -> TableOptions {
        let decimal = self.decimal.map(|mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        });
        TableOptions { encoding: self.encoding.clone(), sheet: self.sheet.clone(), decimal }
    }
}

fn pairs(named: &[EventNumber]) -> Vec<(String, BigRational)> {
    named.iter().cloned().map(|given| (given.event, given.number)).collect()
}
