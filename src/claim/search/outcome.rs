//! How the search of a claim ended, in words and as JSON.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};
use serde_json::json;

use super::hunt::Hunt;
use crate::Model;
use crate::claim::Witness;
use crate::claim::survey::Sizes;
use crate::diagnostics::counted;
use crate::formats::to_toml;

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
    pub(super) extent: Option<String>,
}

/// A model on which a claim fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The model, with the horizon within which it meets the assumptions.
    pub model: Model,
    /// Where the conclusion fails.
    pub witness: Witness,
}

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

impl Searched {
    pub(super) fn new(hunt: &Hunt) -> Self {
        let names = hunt.claim.assumptions.iter().map(|assumption| assumption.name.clone());
        let assumptions = names.map(|name| {
            let dropped = hunt.request.dropped.contains(&name);
            Difficulty { name, dropped, unmet: 0, unmet_as_drawn: 0 }
        });
        Self {
            cases: 0,
            eligible: 0,
            assumptions: assumptions.collect(),
            counterexample: None,
            largest: Sizes::default(),
            extent: None,
        }
    }

    pub(super) fn count_eligible(&mut self, sizes: Sizes) {
        self.eligible += 1;
        self.largest = Sizes {
            states: self.largest.states.max(sizes.states),
            events: self.largest.events.max(sizes.events),
            periods: self.largest.periods.max(sizes.periods),
        };
    }

    /// Whether a counterexample was found.
    pub fn is_refuted(&self) -> bool {
        self.counterexample.is_some()
    }

    /// The assumption that was most often not as asked, if any ever was.
    pub fn hardest(&self) -> Option<&Difficulty> {
        let troubles = |difficulty: &&Difficulty| (difficulty.unmet, difficulty.unmet_as_drawn);
        self.assumptions
            .iter()
            .rev()
            .max_by_key(troubles)
            .filter(|hardest| troubles(hardest) != (0, 0))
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
