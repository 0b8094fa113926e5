//! What a search is after, and the exact test of whether a model is that.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::candidate::Candidate;
use super::distance::Goal;
use super::{Counterexample, Method, Search};
use crate::TooMuchWork;
use crate::claim::course::{Course, Numbers};
use crate::claim::instance::Instance;
use crate::claim::judge::STEP;
use crate::claim::number::{Exact, Meter};
use crate::claim::quantity::Reads;
use crate::claim::survey::Sizes;
use crate::claim::truth::Truth;
use crate::claim::{Claim, Witness};
use crate::diagnostics::{did_you_mean, quoted};
use crate::search::{MAX_HORIZON, SearchError, is_within, require_sizes};

/// The work that one model may take: about a second.
const WORK: u64 = 1_000_000_000;

pub(super) type Random = Xoshiro256PlusPlus;

pub(super) struct Hunt<'a> {
    pub claim: &'a Claim,
    pub request: &'a Search,
    /// For each assumption: that it holds, or if it is dropped, that it fails.
    pub conditions: Vec<Goal>,
    /// That the conclusion fails.
    pub target: Goal,
    /// That it is at least not vacuous.
    pub premise: Goal,
}

/// What exact arithmetic says about a model.
pub(super) enum Trial {
    Ineligible,
    Survived,
    Broken(Box<Candidate>),
    TooLong,
}

pub(super) struct Case {
    pub trial: Trial,
    pub sizes: Sizes,
    pub unmet: Unmet,
    pub unmet_as_drawn: Unmet,
}

/// The positions of the assumptions that are not as asked, as bits.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Unmet(u128);

impl Unmet {
    pub fn of(unmet: impl Iterator<Item = bool>) -> Self {
        Self(unmet.enumerate().fold(0, |set, (at, is_unmet)| set | u128::from(is_unmet) << at))
    }

    pub fn has(self, at: usize) -> bool {
        self.0 >> at & 1 == 1
    }
}

impl<'a> Hunt<'a> {
    pub fn new(claim: &'a Claim, request: &'a Search) -> Result<Self, SearchError> {
        let names = || claim.assumptions.iter().map(|assumption| &assumption.name);
        if let Some(stranger) = request.dropped.iter().find(|&name| !names().any(|own| own == name))
        {
            let name = quoted(stranger);
            let remedy = did_you_mean(stranger, names());
            return Err(SearchError::NoSuchAssumption { name, remedy });
        }
        require_sizes(&request.states, &request.events, request.cases)?;
        if request.horizons.as_ref().is_some_and(|horizons| !is_within(horizons, MAX_HORIZON)) {
            return Err(SearchError::Horizons);
        }
        let conditions = claim.assumptions.iter().map(|assumption| {
            let goal = if request.dropped.contains(&assumption.name) {
                Goal::breaking
            } else {
                Goal::meeting
            };
            goal(&assumption.formula)
        });
        let hunt = Self {
            claim,
            request,
            conditions: conditions.collect(),
            target: Goal::breaking(&claim.conclusion),
            premise: Goal::meeting(&claim.conclusion.clone().put_to_the_test()),
        };
        if STEP * hunt.steps(hunt.least_sizes()) > WORK as f64 {
            return Err(too_long().into());
        }
        Ok(hunt)
    }

    pub fn reads(&self, part: Reads) -> bool {
        self.claim.survey.reads.has(part)
    }

    pub fn least_sizes(&self) -> Sizes {
        let periods = self.request.horizons.as_ref().map_or(1, |horizons| *horizons.start());
        Sizes {
            states: *self.request.states.start(),
            events: *self.request.events.start(),
            periods,
        }
    }

    /// The work of evaluating the claim once.
    pub fn steps(&self, sizes: Sizes) -> f64 {
        self.claim.steps(sizes) + sizes.walk()
    }

    /// Each case has its own stream, so that threads change nothing.
    pub fn random(&self, stream: u64) -> Random {
        // An odd factor near 2⁶⁴ / φ keeps the streams of neighbouring seeds apart.
        Random::seed_from_u64(self.request.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ stream)
    }

    pub fn case(&self, number: usize) -> Case {
        let random = &mut self.random(number as u64);
        let drawn = self.draw(number, random);
        if self.request.method == Method::Blind {
            return self.test(drawn);
        }
        let unmet_as_drawn = self.unmet_in_floats(&drawn);
        Case { unmet_as_drawn, ..self.test(self.aim(number, drawn, random)) }
    }

    pub fn test(&self, candidate: Candidate) -> Case {
        let numbers = candidate.numbers::<Exact>();
        let meter = Meter::new(WORK);
        let course = Course::new(&numbers, candidate.horizon, &meter);
        let instance = Instance::new(&course, &self.claim.survey);
        let unmet = self.unmet(&instance);
        let truth = (unmet == Unmet::default()).then(|| instance.truth(&self.claim.conclusion));
        let trial = match truth {
            _ if meter.has_run_out() => Trial::TooLong,
            Some(Truth::Fails) => Trial::Broken(Box::new(candidate)),
            Some(Truth::Holds) => Trial::Survived,
            _ => Trial::Ineligible,
        };
        Case { trial, sizes: course.sizes, unmet, unmet_as_drawn: unmet }
    }

    fn unmet(&self, instance: &Instance<Exact>) -> Unmet {
        Unmet::of(self.claim.assumptions.iter().map(|assumption| {
            let truth = instance.truth(&assumption.formula);
            if self.request.dropped.contains(&assumption.name) {
                truth != Truth::Fails
            } else {
                !truth.is_true()
            }
        }))
    }

    /// The witness is taken from the model that is handed over, and not from the candidate.
    pub fn counterexample(&self, candidate: &Candidate) -> Result<Counterexample, TooMuchWork> {
        let model = candidate.model().map_err(|error| TooMuchWork::new(error.to_string()))?;
        let numbers = Numbers::of(&model);
        let meter = Meter::new(u64::MAX);
        let course = Course::new(&numbers, candidate.horizon, &meter);
        let instance = Instance::new(&course, &self.claim.survey);
        let witness =
            Witness::find(&instance, &self.claim.conclusion, &model).ok_or_else(too_long)?;
        Ok(Counterexample { model, witness })
    }
}

pub(super) fn too_long() -> TooMuchWork {
    let cause = "the claim takes more than the limit of about a second on one model: \
                 give it fewer variables or factors, or search smaller models";
    TooMuchWork::new(cause.to_owned())
}
