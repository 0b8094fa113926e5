//! Making a counterexample small enough to check by hand.
//!
//! A simpler model seldom breaks the claim as it stands, so each may climb again on its own grid.

use itertools::{Itertools, iproduct};
use num_integer::Integer;

use super::Method;
use super::candidate::{Candidate, Fraction, number};
use super::climb::Climb;
use super::hunt::{Hunt, Random, Trial};
use crate::scalar::simplest_between;
use crate::search::chances::pairs;

const GRIDS: [u32; 15] = [1, 2, 3, 4, 5, 6, 8, 10, 20, 50, 100, 200, 1_000, 10_000, 100_000];
/// The steps that all of shrinking may spend on evaluating formulas.
const EFFORT: f64 = 3e8;
const CLIMB: usize = 300;
/// How many more climbs in a row must fail before a counterexample is taken as it is.
const PATIENCE: usize = 150;

struct Shrinker<'a> {
    hunt: &'a Hunt<'a>,
    random: Random,
    found: Candidate,
    effort: f64,
}

pub(super) fn shrink(hunt: &Hunt, found: Candidate) -> Candidate {
    let mut shrinker =
        Shrinker { hunt, random: hunt.random(u64::MAX), found: reduced(found), effort: EFFORT };
    let may_climb = hunt.request.method == Method::Aimed;
    loop {
        let smaller = smaller_models(hunt, &shrinker.found);
        let tidier = tidier_models(&shrinker.found);
        let has_shrunk = smaller.iter().chain(&tidier).any(|other| shrinker.offer(other, 0))
            || may_climb
                && smaller.iter().cycle().take(PATIENCE).any(|other| shrinker.offer(other, CLIMB));
        if !has_shrunk {
            return shrinker.found;
        }
    }
}

impl Shrinker<'_> {
    /// Takes the model, after a climb of so many evaluations, if it is a simpler counterexample.
    fn offer(&mut self, other: &Candidate, evaluations: usize) -> bool {
        self.effort -= (evaluations + 1) as f64 * self.hunt.steps(other.sizes());
        if self.effort < 0.0 {
            return false;
        }
        // A finer grid is a fair price for fewer states, but not for anything less.
        let may_refine = other.chances.states() < self.found.chances.states();
        let hunt = self.hunt;
        let target = &self.hunt.target;
        let climb = Climb::new(hunt, target, other.clone(), evaluations, &mut self.random);
        let other = reduced(climb.run(may_refine));
        if burden(&other) >= burden(&self.found) || hunt.distances(&other, target).total() > 0.0 {
            return false;
        }
        let Trial::Broken(broken) = self.hunt.test(other).trial else { return false };
        self.found = *broken;
        true
    }
}

/// What a reader has to cope with, the most burdensome first.
fn burden(candidate: &Candidate) -> impl Ord + use<> {
    let Candidate { chances, penalties, horizon } = candidate;
    let denominator =
        penalties.iter().map(|penalty| *penalty.denom()).fold(chances.grid.into(), u64::max);
    let entries = chances.rows.iter().chain([&chances.start, &chances.closure]).flatten();
    let fractional = entries.filter(|&&units| units % chances.grid != 0).count();
    let written: u64 = penalties.iter().map(|penalty| penalty.numer() + penalty.denom()).sum();
    let closes = chances.closure.iter().filter(|&&units| units > 0).count();
    let starts_late = chances.start[0] < chances.grid;
    (
        chances.states(),
        chances.events(),
        *horizon,
        denominator,
        chances.grid,
        fractional,
        written,
        closes,
        starts_late,
    )
}

/// On the coarsest grid that holds its chances.
fn reduced(mut candidate: Candidate) -> Candidate {
    let chances = &mut candidate.chances;
    let entries = chances.rows.iter().chain([&chances.start, &chances.closure]).flatten();
    chances.regrid(chances.grid / entries.fold(chances.grid, |common, units| common.gcd(units)));
    candidate
}

fn changed(candidate: &Candidate, change: impl FnOnce(&mut Candidate)) -> Candidate {
    let mut other = candidate.clone();
    change(&mut other);
    other
}

/// With fewer states, events or periods, or on a coarser grid.
fn smaller_models(hunt: &Hunt, found: &Candidate) -> Vec<Candidate> {
    let sizes = found.sizes();
    let least = hunt.least_sizes();
    let mut all = Vec::new();
    for (gone, heir) in pairs(sizes.states).filter(|_| sizes.states > least.states) {
        all.push(changed(found, |other| other.chances.merge_states(gone, heir)));
    }
    for (gone, heir) in pairs(sizes.events).filter(|_| sizes.events > least.events) {
        all.push(changed(found, |other| {
            other.chances.merge_events(gone, heir);
            other.penalties.remove(gone);
        }));
    }
    let horizons = [sizes.periods / 2, sizes.periods - 1].into_iter().dedup();
    for horizon in horizons.filter(|&horizon| horizon >= least.periods) {
        all.push(changed(found, |other| other.horizon = horizon));
    }
    for grid in GRIDS.into_iter().filter(|&grid| grid < found.chances.grid) {
        all.push(changed(found, |other| other.chances.regrid(grid)));
    }
    let whole = changed(found, |other| {
        other.penalties.iter_mut().for_each(|penalty| *penalty = penalty.round())
    });
    all.extend(Some(whole).filter(|whole| whole != found));
    all
}

/// With one number simpler.
fn tidier_models(found: &Candidate) -> Vec<Candidate> {
    let sizes = found.sizes();
    let grid = found.chances.grid;
    let mut all = vec![changed(found, |other| other.chances.closure.fill(0))];
    for (at, &penalty) in found.penalties.iter().enumerate() {
        all.extend(
            simpler_than(penalty)
                .map(|simpler| changed(found, |other| other.penalties[at] = simpler)),
        );
    }
    for (state, units) in iproduct!(0..sizes.states, [0, grid]) {
        all.push(changed(found, |other| other.chances.closure[state] = units));
    }
    for (from, to) in pairs(sizes.states) {
        all.push(changed(found, |other| {
            other.chances.start[to] += std::mem::take(&mut other.chances.start[from])
        }));
    }
    for (state, (from, to)) in iproduct!(0..sizes.states, pairs(sizes.states + sizes.events)) {
        all.push(changed(found, |other| {
            let row = &mut other.chances.rows[state];
            row[to] += std::mem::take(&mut row[from]);
        }));
    }
    all.retain(|other| other != found);
    all
}

/// The simplest fractions within ever shorter reach, on either side.
fn simpler_than(penalty: Fraction) -> impl Iterator<Item = Fraction> {
    let size: f64 = number(penalty);
    let reaches = (0..12).map(move |quarterings| size / 4f64.powi(quarterings));
    let near = reaches.flat_map(move |reach| [(size - reach, size), (size, size + reach)]);
    let near = near.filter_map(|(low, high)| simplest_between(low, high));
    [Fraction::from(1)].into_iter().chain(near).unique()
}
