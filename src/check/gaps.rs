//! Checking F(k) ≥ h after one result: each gap k up to a cut-off, and the rest by a tail's rule.
//!
//! F(0) = x_0·u, and F(k + 1) = F(k) − x_k·γ.

use std::rc::Rc;

use itertools::{Itertools, izip};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::arithmetic::{ALLOCATION, Budget, ClearedMoves, dot, longest, most_words};
use super::cutoff::{AtCutoff, states_ahead};
use super::fault::{Checked, Fault, Fault::*};
use super::format::{Remainder, Signs};
use super::numbers::integer;
use super::policy_format::Tail;
use super::signs::Wanted;
use crate::model::{Gap, Model};
use crate::scalar::{Cleared, contrast, words};

/// What all results share. Vectors are by state, as numerators over `denominator`.
pub(super) struct Terms<'a> {
    pub model: &'a Model,
    pub matrix: Rc<ClearedMoves>,
    /// γ.
    pub gains: Vec<BigInt>,
    /// u.
    pub stops: Vec<BigInt>,
    /// h, and then 0 for an event.
    pub relative_costs: Vec<BigInt>,
    pub denominator: BigInt,
}

/// The cycles that can follow one result.
pub(super) struct Cycles<'a> {
    pub terms: &'a Terms<'a>,
    pub result: usize,
    /// x_0.
    pub beginning: Cleared,
}

/// The cycles, followed up to the cut-off m.
struct Followed<'a> {
    end: AtCutoff<'a>,
    mass_denominator: BigInt,
    /// F(m) − h, over the denominators of the mass and of the terms.
    slack: BigInt,
}

impl Cycles<'_> {
    pub fn verify(&self, tail: &Tail, claimed: Option<Gap>, budget: &mut Budget) -> Checked {
        let signs = tail.signs()?;
        let cutoff = self.cutoff_of(tail)?;
        let shift = signs.map_or(Ok(0), |signs| shift_within(signs, cutoff))?;
        self.require_examined(claimed, tail, cutoff)?;
        let followed = self.follow(cutoff, shift, claimed, budget)?;
        match (tail, signs) {
            (Tail::NoGain { .. }, Some(signs)) => {
                let losses = self.terms.gains.iter().map(|gain| -gain).collect();
                let denominator = self.terms.denominator.clone();
                let losses = Cleared { numerators: losses, denominator };
                followed.end.keeps_sign("−γ", losses, Wanted::NeverNegative, signs, budget)
            }
            (Tail::BoundedGain { remainder, .. }, Some(signs)) => {
                let is_never = claimed == Some(Gap::Never);
                let z = self.remainder(&followed.end, remainder, is_never, budget)?;
                self.require_room_for(&followed, &z, is_never, budget)?;
                followed.end.keeps_sign("z", z, Wanted::NeverNegative, signs, budget)
            }
            _ => Ok(()),
        }
    }

    fn cutoff_of(&self, tail: &Tail) -> Checked<usize> {
        let limits = self.terms.model.gap_limits();
        let cutoff = tail.cutoff().or(limits.max).ok_or_else(|| {
            UnsuitableProof.because("the proof relies on a last gap, and the model has none")
        })?;
        UnsuitableProof.unless(limits.allow(cutoff), || {
            format!("the cut-off, {cutoff}, is not a gap that the model allows")
        })?;
        Ok(cutoff)
    }

    fn require_examined(&self, claimed: Option<Gap>, tail: &Tail, cutoff: usize) -> Checked {
        let limits = self.terms.model.gap_limits();
        match claimed {
            Some(Gap::Periods(gap)) => UnsuitableProof
                .unless((limits.min..=cutoff).contains(&gap), || {
                    format!("the proof examines gaps of {} to {cutoff}, and not {gap}", limits.min)
                }),
            Some(Gap::Never) => {
                let fits = limits.max.is_none() && matches!(tail, Tail::BoundedGain { .. });
                UnsuitableProof.unless(fits, || {
                    "`never` needs the rule `bounded-gain`, and a model with no last gap".into()
                })
            }
            None => Ok(()),
        }
    }

    /// Requires F(k) ≥ h at each allowed gap up to the cut-off, and F(k) = h at the claimed one.
    fn follow(
        &self,
        cutoff: usize,
        shift: usize,
        claimed: Option<Gap>,
        budget: &mut Budget,
    ) -> Checked<Followed<'_>> {
        let Terms { model, matrix, gains, stops, relative_costs, .. } = self.terms;
        let Cleared { numerators: mut mass, denominator: mut mass_denominator } =
            self.beginning.clone();
        self.pay_to_follow(cutoff, budget)?;
        let mut slack = dot(&mass, stops) - &relative_costs[self.result] * &mass_denominator;
        let mut earlier_mass = mass.clone();
        for gap in 1..=cutoff {
            slack -= dot(&mass, gains);
            slack *= &matrix.denominator;
            mass = matrix.after(&mass);
            mass_denominator *= &matrix.denominator;
            if gap == cutoff - shift {
                earlier_mass.clone_from(&mass);
            }
            if gap >= model.min_gap() {
                let is_claimed = claimed == Some(Gap::Periods(gap));
                self.require_slack(&slack, &mass_denominator, is_claimed, BetterGap, || {
                    format!("F({gap})")
                })?;
            }
        }
        let ahead = states_ahead(model, &earlier_mass);
        let end = AtCutoff { model, matrix: Rc::clone(matrix), cutoff, mass, earlier_mass, ahead };
        Ok(Followed { end, mass_denominator, slack })
    }

    fn pay_to_follow(&self, cutoff: usize, budget: &mut Budget) -> Checked {
        let Terms { matrix, gains, stops, .. } = self.terms;
        let weight = matrix.weight
            + gains.iter().chain(stops).map(words).max().unwrap_or(0) * gains.len() as u64;
        // A mass gains Q's denominator in each period. This is its length in words, half-way.
        let mean_length = (&matrix.denominator - 1u8).bits() * cutoff as u64 / 128
            + words(&self.beginning.denominator)
            + ALLOCATION;
        budget.spend(&[weight, cutoff as u64, mean_length])
    }

    /// Reads z, and checks that z ≥ γ + Q z in the states ahead. For `never` they must be equal.
    fn remainder(
        &self,
        end: &AtCutoff,
        written: &Remainder,
        is_never: bool,
        budget: &mut Budget,
    ) -> Checked<Cleared> {
        let Terms { matrix, gains, denominator: gain_denominator, .. } = self.terms;
        let numerators = end.by_state(&written.numerators, budget)?;
        let denominator = integer(&written.denominator, budget)?;
        WrongRemainder
            .unless(denominator.is_positive(), || "z needs a positive denominator".into())?;
        let rises = matrix.difference(&numerators, &BigRational::from_integer(1.into()), budget)?;
        let rise_denominator = &denominator * &matrix.denominator;
        budget.spend(&[
            gains.len() as u64,
            longest(&rises) + words(&rise_denominator),
            most_words(gains) + words(gain_denominator),
        ])?;
        // The signs of z − Q z − γ.
        let excesses = izip!(rises, gains)
            .map(|(rise, gain)| -rise * gain_denominator - gain * &rise_denominator)
            .collect_vec();
        if let Some(state) = end.state_where(|state| excesses[state].is_negative()) {
            return Err(WrongRemainder.because(format!("z < γ + Q z in state {state}")));
        }
        if let Some(state) = end.state_where(|state| is_never && !excesses[state].is_zero()) {
            let cause = format!("z > γ + Q z in state {state}, and `never` needs them to be equal");
            return Err(WrongRemainder.because(cause));
        }
        Ok(Cleared { numerators, denominator })
    }

    /// F(m) − x_m·z ≥ h. For `never` it is the limit of F, and must equal h.
    fn require_room_for(
        &self,
        followed: &Followed,
        z: &Cleared,
        is_never: bool,
        budget: &mut Budget,
    ) -> Checked {
        let Followed { end, mass_denominator, slack } = followed;
        budget.spend(&[
            z.numerators.len() as u64 + 2,
            longest(&end.mass) + words(slack) + words(&self.terms.denominator),
            most_words(&z.numerators) + words(&z.denominator),
        ])?;
        let left = slack * &z.denominator - dot(&end.mass, &z.numerators) * &self.terms.denominator;
        let name = || format!("F({0}) − x_{0}·z", end.cutoff);
        self.require_slack(
            &left,
            &(mass_denominator * &z.denominator),
            is_never,
            TailNotShown,
            name,
        )
    }

    /// `slack` is something less h, over `divisor` times the terms' denominator. It must not be
    /// negative, which is the `fault`, and for the claimed gap it must be 0.
    fn require_slack(
        &self,
        slack: &BigInt,
        divisor: &BigInt,
        is_claimed: bool,
        fault: Fault,
        name: impl Fn() -> String,
    ) -> Checked {
        let inequality = || {
            let own = &self.terms.relative_costs[self.result];
            let denominator = &self.terms.denominator;
            let left = BigRational::new_raw(slack + own * divisor, divisor * denominator);
            contrast(&name(), &left, "h", &BigRational::new_raw(own.clone(), denominator.clone()))
        };
        fault.unless(!slack.is_negative(), || {
            format!("{}: some rule may cost less", inequality())
        })?;
        WrongValue.unless(!is_claimed || slack.is_zero(), || {
            format!("{}: the claimed gap does not attain the claimed cost", inequality())
        })
    }
}

/// How many gaps before the cut-off a proof looks, if they all exist.
fn shift_within(signs: Signs, cutoff: usize) -> Checked<usize> {
    let shift = match signs {
        Signs::Ladder(ladder) => Some(ladder.shift),
        Signs::Cone(cone) => cone.stride.checked_sub(1),
    };
    shift.filter(|&shift| shift <= cutoff).ok_or_else(|| {
        UnsuitableProof
            .because(format!("the shift or the stride does not fit a cut-off of {cutoff}"))
    })
}
