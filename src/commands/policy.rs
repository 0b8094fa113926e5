//! `tstar policy`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use serde::Serialize;

use super::options::{GapOrNever, ModelInput, StateGap};
use super::shared::error::with_help;
use super::shared::{output, progress, saving};
use super::{Answer, Command, Error, Front, Note, NoteKind, Output, Result, Source};
use crate::Model;
use crate::diagnostics::{did_you_mean, listed, quoted, say, setting};
use crate::formats::Loaded;
use crate::policy::{self, Gap, Policy, PolicyError};
use crate::report::{notebook, policy as wording};

/// Find when to come back after each result, for visits that repeat
#[derive(Args)]
pub struct Request {
    /// Also judge the rule of a visit every N periods, or `never`
    #[arg(long, value_name = "N")]
    pub every: Option<GapOrNever>,
    /// In that rule, come back N periods after finding this state, or `never`; repeatable
    #[arg(long, value_name = "STATE=N")]
    pub gap: Vec<StateGap>,
    /// Write the model, the answer and its proof to this file, for `tstar check`
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub model: ModelInput,
}

#[derive(Serialize)]
struct Policies {
    #[serde(flatten)]
    best: Policy,
    given: Option<Policy>,
}

struct Found {
    model: Loaded<Model>,
    policies: Policies,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let mut model = self.model.load_whole(front)?;
        let given = self.given_gaps(&model.content)?;
        let policies = progress::spinning("solving", || {
            let best = policy::best(&model.content)?;
            let given = given.map(|gaps| policy::judge(&model.content, &gaps)).transpose()?;
            Ok(Policies { best, given })
        });
        let policies = policies.map_err(|error| refusal(&self.model.source, &error))?;
        for note in notes(&model.content, policies.given.as_ref()) {
            front.tell(&note);
            model.add(note);
        }
        let found = Found { model, policies };
        if let Some(path) = &self.certificate {
            saving::save(path, found.document().unwrap_or_default(), front)?;
        }
        front.answer(found)
    }

    fn inputs(&self) -> Vec<&Source> {
        vec![&self.model.source]
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        Output::among([("certificate", self.certificate.as_ref())])
    }
}

impl Request {
    /// The gap after each state, in the rule that is to be judged.
    fn given_gaps(&self, model: &Model) -> Result<Option<Vec<Gap>>> {
        if self.every.is_none() && self.gap.is_empty() {
            return Ok(None);
        }
        let states = model.states();
        let mut own = vec![None; states.len()];
        for StateGap { state, gap } in &self.gap {
            let names =
                |fault: &str| say!(setting("gap"), format!(" names {}{fault}", quoted(state)));
            let Some(at) = states.iter().position(|known| known == state) else {
                let remedy = if model.events().contains(state) {
                    format!("an event counts as the first state, {}", quoted(&states[0]))
                } else {
                    did_you_mean(state, states)
                };
                return Err(Error::bad_request(names(", which is not a state"), remedy));
            };
            if own[at].replace(*gap).is_some_and(|earlier| earlier != *gap) {
                return Err(Error::bad_request(names(" twice"), "give it one gap"));
            }
        }
        let every = self.every.map(|GapOrNever(gap)| gap);
        let gaps: Option<Vec<_>> = own.iter().map(|gap| gap.or(every)).collect();
        gaps.map(Some).ok_or_else(|| {
            let missing = states.iter().zip(&own).filter(|(_, gap)| gap.is_none());
            let cause =
                format!("the rule has no gap after {}", listed(missing.map(|(state, _)| state)));
            let remedy = say!(
                "give each its own with ",
                setting("gap"),
                ", or all the rest one with ",
                setting("every")
            );
            Error::bad_request(cause, remedy)
        })
    }
}

impl Answer for Found {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.model.with(&self.policies))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let Policies { best, given } = &self.policies;
        self.write_summary(out)?;
        writeln!(out)?;
        output::grid(out, &wording::table(best, given.as_ref()))
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.sentences().join("\n"))
    }

    fn figure(&self) -> Option<String> {
        Some(notebook::policy(&self.sentences(), &self.model, &self.policies.best))
    }

    fn document(&self) -> Option<String> {
        self.policies.best.certificate(&self.model.content)
    }
}

impl Found {
    fn sentences(&self) -> Vec<String> {
        let Policies { best, given } = &self.policies;
        let (headline, detail) = wording::answer(&self.model.content, best);
        let mut sentences = vec![format!("{headline} {detail}")];
        sentences.extend(given.iter().map(|given| wording::comparison(best, given)));
        sentences
    }
}

fn notes(model: &Model, given: Option<&Policy>) -> Vec<Note> {
    let mut notes = Vec::new();
    let limits = model.gap_limits();
    let is_allowed =
        |gap: &Gap| gap.periods().map_or(limits.max.is_none(), |gap| limits.allow(gap));
    if given.is_some_and(|given| !given.gaps_by_result().iter().all(is_allowed)) {
        let doubt = "the given rule breaks the model's limits on gaps, which the best one keeps";
        notes.push(Note::warning(NoteKind::Model, doubt));
    }
    if model.events().is_empty() && model.harm().iter().all(num_traits::Zero::is_zero) {
        let doubt = "the model has no events and no harm, so a visit prevents nothing; ";
        let remedy = say!(
            "say what a period in each bad state costs, under [harm] or with ",
            setting("harm")
        );
        notes.push(Note::warning(NoteKind::Model, say!(doubt, remedy)));
    }
    notes
}

pub(super) fn refusal(source: &Source, error: &PolicyError) -> Error {
    let message = with_help(format!("{source}: {error}"), error.remedy());
    match error {
        PolicyError::Undecided => Error::Undecided(message),
        _ => Error::BadRequest(message),
    }
}
