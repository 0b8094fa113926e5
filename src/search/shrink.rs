//! Making a counterexample small enough to check by hand.
//!
//! A simpler case seldom breaks the conclusion as it stands, so each is aimed again before it is
//! judged. [`Simplify`] says what is simpler, and [`Reaim`] how to aim and to judge.

use super::candidate::Sizes;

/// How many explorations in a row must fail before a counterexample is taken as it is.
const EXPLORATIONS: usize = 150;

/// A case that has simpler relatives.
pub(crate) trait Simplify: Sized {
    /// What a reader has to cope with. Shrinking ends because this falls at every step.
    type Burden: Ord;

    fn burden(&self) -> Self::Burden;

    /// The same case, in its lowest terms.
    fn reduced(self) -> Self;

    /// Cases that are simpler throughout, though no smaller than `least`.
    fn smaller(&self, least: Sizes) -> Vec<Self>;

    /// Cases with one number simpler.
    fn tidier(&self) -> Vec<Self>;
}

/// A way to turn a simpler case back into a counterexample.
pub(crate) trait Reaim<Case> {
    /// A quick attempt, which every simpler case gets.
    fn adjust(&mut self, simpler: &Case) -> Option<Case>;

    /// A longer and random attempt to improve on `best`, for when no quick one succeeds.
    fn explore(&mut self, smaller: &Case, best: &Case) -> Option<Case>;

    /// The exact test.
    fn is_counterexample(&self, case: &Case) -> bool;
}

pub(crate) fn shrink<Case: Simplify>(
    found: Case,
    least: Sizes,
    aim: &mut impl Reaim<Case>,
) -> Case {
    let mut best = found.reduced();
    while let Some(simpler) = simpler_counterexample(&best, least, aim) {
        best = simpler;
    }
    best
}

fn simpler_counterexample<Case: Simplify>(
    best: &Case,
    least: Sizes,
    aim: &mut impl Reaim<Case>,
) -> Option<Case> {
    let smaller = best.smaller(least);
    let tidier = best.tidier();
    let adjusted =
        smaller.iter().chain(&tidier).find_map(|case| improvement(aim.adjust(case)?, best, aim));
    adjusted.or_else(|| {
        let mut starts = smaller.iter().cycle().take(EXPLORATIONS);
        starts.find_map(|case| improvement(aim.explore(case, best)?, best, aim))
    })
}

/// The case in its lowest terms, if it is a simpler counterexample than `best`.
fn improvement<Case: Simplify>(case: Case, best: &Case, aim: &impl Reaim<Case>) -> Option<Case> {
    let case = case.reduced();
    (case.burden() < best.burden() && aim.is_counterexample(&case)).then_some(case)
}
