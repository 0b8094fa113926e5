//! How the search of a claim ended, in words and as JSON.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};
use serde_json::json;

use super::objective::{AssumptionSet, Objective};
use crate::claim::Witness;
use crate::diagnostics::counted;
use crate::model::to_toml;
use crate::search::campaign::Trial;
use crate::search::candidate::{Candidate, Sizes};

/// How a search ended. It displays, and serialises, as `search FILE` does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Searched {
    /// How many models were tested, up to and including a counterexample.
    pub cases: usize,
    /// How many of them met the assumptions as asked, and had an instance whose premise was met.
    pub eligible: usize,
    /// How hard each assumption was to meet.
    pub assumptions: Vec<Difficulty>,
    /// The first counterexample. It is shrunk, unless it is from a grid.
    pub counterexample: Option<Counterexample>,
    /// The most states, events and periods that an eligible model had.
    largest: Sizes,
    /// Which models an exhaustive search goes through.
    extent: Option<String>,
}

/// A model on which a claim fails, with the horizon within which it meets the assumptions.
pub type Counterexample = crate::search::Counterexample<Witness>;

/// How often an assumption was not as asked: false if it was kept, or true if it was dropped.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Difficulty {
    /// Its name in the claim file.
    pub name: String,
    /// Whether it was asked to fail.
    pub dropped: bool,
    /// In how many of the models that were tested.
    pub unmet: usize,
    /// In how many of them before they were aimed.
    pub unmet_as_drawn: usize,
}

/// What is counted of a case, beside its trial.
pub(super) struct CaseDetails {
    /// Its periods are those that have a belief.
    pub sizes: Sizes,
    /// The assumptions that were not as asked: when it was tested, and before it was aimed.
    pub unmet: AssumptionSet,
    pub unmet_as_drawn: AssumptionSet,
}

impl Searched {
    pub(super) fn new(objective: &Objective, extent: Option<String>) -> Self {
        let assumptions = objective.claim.assumptions.iter().map(|assumption| Difficulty {
            name: assumption.name.clone(),
            dropped: objective.drops(assumption),
            unmet: 0,
            unmet_as_drawn: 0,
        });
        Self {
            cases: 0,
            eligible: 0,
            assumptions: assumptions.collect(),
            counterexample: None,
            largest: Sizes::default(),
            extent,
        }
    }

    pub(super) fn record(&mut self, trial: &Trial<Candidate>, details: CaseDetails) {
        for (at, difficulty) in self.assumptions.iter_mut().enumerate() {
            difficulty.unmet += usize::from(details.unmet.contains(at));
            difficulty.unmet_as_drawn += usize::from(details.unmet_as_drawn.contains(at));
        }
        if trial.is_eligible() {
            self.largest = self.largest.max(details.sizes);
        }
    }

    /// Whether a counterexample was found.
    pub fn is_refuted(&self) -> bool {
        self.counterexample.is_some()
    }

    /// The assumption that was most often not as asked, if any ever was.
    pub fn hardest(&self) -> Option<&Difficulty> {
        let troubled = self.assumptions.iter().filter(|it| it.unmet > 0 || it.unmet_as_drawn > 0);
        // Of equals, `max_by_key` takes the last, and the first is wanted.
        troubled.rev().max_by_key(|it| (it.unmet, it.unmet_as_drawn))
    }

    fn subject(&self) -> String {
        let dropped = self.assumptions.iter().filter(|assumption| assumption.dropped);
        match dropped.map(|assumption| &assumption.name).join(" and ").as_str() {
            "" => "the claim".to_owned(),
            dropped => format!("the claim without {dropped}"),
        }
    }

    fn write_none_found(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = self.subject();
        let Self { cases, eligible, .. } = self;
        match &self.extent {
            Some(extent) => {
                writeln!(f, "No counterexample to {subject} among all {cases} models\n{extent}.")?
            }
            None => writeln!(f, "No counterexample to {subject} in {}.", counted(*cases, "case"))?,
        }
        writeln!(
            f,
            "Eligible: {eligible}, which met the assumptions as asked and were not vacuous."
        )?;
        if *eligible > 0 && self.extent.is_none() {
            let Sizes { states, events, periods } = self.largest;
            let states = counted(states, "state");
            let events = counted(events, "event");
            writeln!(f, "They had up to {states}, {events} and {}.", counted(periods, "period"))?;
        }
        if let Some(Difficulty { name, dropped, unmet, unmet_as_drawn }) = self.hardest() {
            let (aim, miss) = if *dropped { ("break", "unbroken") } else { ("meet", "unmet") };
            write!(f, "Hardest to {aim}: {name}, {miss} in {unmet}")?;
            if unmet != unmet_as_drawn {
                write!(f, " ({unmet_as_drawn} before aiming)")?;
            }
            writeln!(f, ".")?;
        }
        f.write_str(match (eligible, &self.extent) {
            (0, _) => "So nothing was tested: check the assumptions, or try other numbers of states, events or periods.",
            (_, Some(_)) => "That proves it of those models, and of no others.",
            (_, None) => "That is evidence, not a proof.",
        })
    }
}

impl fmt::Display for Searched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Counterexample { model, witness }) = &self.counterexample else {
            return self.write_none_found(f);
        };
        writeln!(f, "Found a counterexample to {}, in case {}:", self.subject(), self.cases)?;
        write!(f, "{witness}.\n\n{}", to_toml(model).trim_end())
    }
}

impl Serialize for Searched {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let found = self.counterexample.as_ref();
        let fields = json!({
            "found": found.is_some(),
            "cases": self.cases,
            "eligible": self.eligible,
            "model": found.map(|found| to_toml(&found.model)),
            "witness": found.map(|found| &found.witness),
            "largest": self.largest,
            "exhaustive": self.extent.is_some(),
            "hardest": self.hardest().map(|hardest| &hardest.name),
            "assumptions": self.assumptions,
        });
        fields.serialize(to)
    }
}
