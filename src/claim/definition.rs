//! A claim, once its file has been read.

use super::formula::Formula;
use super::survey::Survey;
use crate::search::candidate::Sizes;

/// A formula, and the named assumptions under which it is claimed.
#[derive(Clone, Debug)]
pub struct Claim {
    pub(super) conclusion: Formula,
    pub(super) assumptions: Vec<Assumption>,
    pub(super) survey: Survey,
}

#[derive(Clone, Debug)]
pub(super) struct Assumption {
    pub name: String,
    pub formula: Formula,
}

impl Claim {
    pub(super) fn new(conclusion: Formula, assumptions: Vec<Assumption>) -> Self {
        let mut claim = Self { conclusion, assumptions, survey: Survey::default() };
        claim.survey = Survey::of(claim.formulas());
        claim
    }

    /// The assumptions, and then the conclusion.
    pub(super) fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.assumptions.iter().map(|assumption| &assumption.formula).chain([&self.conclusion])
    }

    /// How many parts are visited in judging it on a model of some size.
    pub(super) fn steps(&self, sizes: Sizes) -> f64 {
        self.formulas().map(|formula| formula.steps(sizes)).sum()
    }
}
