//! Checking a claim: every period up to a cut-off one by one, and the rest by the proof's rule.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::arithmetic::{ALLOCATION, Budget, ClearedMoves, dot, longest, most_words, rewards};
use super::format::{Ladder, Proof, Remainder, fraction, integer};
use super::{Checked, Fault::*};
use crate::model::{MAX_PERIOD, MAX_STATES, Model, Period, Worth, quoted};
use crate::scalar::{Cleared, Scalar, contrast, words};

/// The model, followed up to the cut-off.
struct Prefix<'a> {
    model: &'a Model,
    matrix: ClearedMoves,
    gain: Cleared,
    cutoff: usize,
    /// x at the cut-off. Over `denominator`, its product with the gain's numerators is x·g.
    mass: Vec<BigInt>,
    /// Positive, and the denominator of every value here.
    denominator: BigInt,
    last: BigInt,
    /// The first period with the highest value, and that value.
    best: (usize, BigInt),
    claimed: BigInt,
    /// The states that lie ahead of period `cutoff − shift`.
    ahead: Vec<usize>,
}

pub(super) fn verify(
    model: &Model,
    period: Period,
    value: &Worth,
    proof: &Proof,
    budget: &mut Budget,
) -> Checked {
    let (cutoff, shift) = match proof {
        Proof::Unbounded { state } => return unbounded(model, period, value, state),
        Proof::Horizon {} => (
            model.horizon().ok_or_else(|| {
                UnsuitableProof.because("the proof relies on a horizon, and the model has none")
            })?,
            0,
        ),
        Proof::Ceiling { cutoff, .. } => (*cutoff, 0),
        Proof::Falling { cutoff, ladder } | Proof::BelowLimit { cutoff, ladder, .. } => {
            (*cutoff, ladder.shift)
        }
    };
    UnsuitableProof.unless(shift < cutoff, || {
        format!("the cut-off, {cutoff}, must be more than the shift, {shift}")
    })?;
    UnsuitableProof.unless(model.horizon().is_none_or(|last| cutoff <= last), || {
        format!("the cut-off, {cutoff}, is past the horizon")
    })?;
    let value = value
        .finite()
        .ok_or_else(|| UnsuitableProof.because("this proof cannot show an infinite value"))?;

    let Period::At(period) = period else {
        let (Proof::BelowLimit { remainder, ladder, .. }, None) = (proof, model.horizon()) else {
            return Err(UnsuitableProof
                .because("`never` needs the rule `below-limit`, and a model with no horizon"));
        };
        return Prefix::follow(model, cutoff, shift, 0, budget)?
            .never(value, remainder, ladder, budget);
    };
    UnsuitableProof.unless((1..=cutoff).contains(&period), || {
        format!("the proof examines periods 1 to {cutoff}, and not period {period}")
    })?;
    let prefix = Prefix::follow(model, cutoff, shift, period, budget)?;
    prefix.first_of_the_best(period, value)?;
    match proof {
        Proof::Falling { ladder, .. } => {
            let losses = prefix.gain.numerators.iter().map(|gain| -gain).collect();
            prefix.never_negative("−g", losses, ladder, budget)
        }
        Proof::Ceiling { remainder, .. } => {
            let w = prefix.remainder(remainder, budget)?;
            let worst = prefix
                .ahead
                .iter()
                .map(|&state| -&w.numerators[state])
                .fold(BigInt::zero(), BigInt::max);
            let raised =
                Cleared { numerators: w.numerators.iter().map(|w| w + &worst).collect(), ..w };
            prefix.best_reaches("the ceiling on later periods", &prefix.last_plus(&raised))
        }
        Proof::BelowLimit { remainder, ladder, .. } => {
            let w = prefix.remainder(remainder, budget)?;
            prefix.best_reaches("V(∞)", &prefix.last_plus(&w))?;
            prefix.never_negative("w", w.numerators, ladder, budget)
        }
        Proof::Horizon {} | Proof::Unbounded { .. } => Ok(()),
    }
}

/// V grows without bound if the facility can reach a state that leads to no event.
fn unbounded(model: &Model, period: Period, value: &Worth, name: &str) -> Checked {
    let fits = period == Period::Never && *value == Worth::Infinite && model.horizon().is_none();
    UnsuitableProof.unless(fits, || {
        "the rule `unbounded` shows only `never`, worth `inf`, with no horizon".into()
    })?;
    let state = model.reachable().into_iter().find(|&state| model.states()[state] == name);
    let state = state.ok_or_else(|| {
        TailNotShown.because(format!("{} is not a state that can be reached", quoted(name)))
    })?;
    let safe = model
        .reachable_from([state])
        .into_iter()
        .all(|later| model.event_chances()[later].iter().all(Zero::is_zero));
    TailNotShown.unless(safe, || format!("{} can lead to an event", quoted(name)))
}

impl<'a> Prefix<'a> {
    /// Computes V(1) = b·(1 − c̃ π) and V(t + 1) = V(t) + x_t·g, up to the cut-off.
    fn follow(
        model: &'a Model,
        cutoff: usize,
        shift: usize,
        claimed_period: usize,
        budget: &mut Budget,
    ) -> Checked<Self> {
        TooMuchWork.unless(cutoff <= MAX_PERIOD, || {
            format!("its cut-off is past the limit of {MAX_PERIOD} periods")
        })?;
        let (matrix, (gain, inspection)) = (ClearedMoves::new(model), rewards(model));
        let Cleared { numerators: mut mass, denominator } = Cleared::new(model.start());
        let mut denominator = denominator * &gain.denominator;
        let weight = matrix.weight
            + model
                .reachable()
                .into_iter()
                .map(|state| words(&gain.numerators[state]))
                .sum::<u64>();
        let mean_length = (&matrix.denominator - 1u8).bits() * cutoff as u64 / 128
            + words(&denominator)
            + ALLOCATION;
        budget.spend(&[weight, cutoff as u64, mean_length])?;

        let mut last = dot(&mass, &inspection);
        let (mut best, mut claimed, mut ahead) = ((1, last.clone()), BigInt::zero(), Vec::new());
        for period in 1..=cutoff {
            if period > 1 {
                last += dot(&mass, &gain.numerators);
                mass = matrix.after(&mass);
                for number in [&mut last, &mut best.1, &mut claimed, &mut denominator] {
                    *number *= &matrix.denominator;
                }
            }
            if last > best.1 {
                best = (period, last.clone());
            }
            if period == claimed_period {
                claimed = last.clone();
            }
            if period == cutoff - shift {
                ahead =
                    model.reachable_from((0..mass.len()).filter(|&state| !mass[state].is_zero()));
            }
        }
        Ok(Self { model, matrix, gain, cutoff, mass, denominator, last, best, claimed, ahead })
    }

    fn first_of_the_best(&self, period: usize, value: &BigRational) -> Checked {
        let (name, actual) = (format!("V({period})"), self.value(&self.claimed));
        WrongValue.unless(actual.compare(value).is_eq(), || {
            contrast("the claimed value", value, &name, &actual)
        })?;
        let fault = if self.claimed == self.best.1 { EarlierTie } else { BetterPeriod };
        fault.unless(period == self.best.0, || {
            contrast(&name, &actual, &self.best_name(), &self.value(&self.best.1))
        })
    }

    /// V(∞) − V(t) = x_t·w is positive at the cut-off, and keeps at least λ_1 > 0 of itself.
    fn never(
        &self,
        value: &BigRational,
        remainder: &Remainder,
        ladder: &Ladder,
        budget: &mut Budget,
    ) -> Checked {
        let w = self.remainder(remainder, budget)?;
        let (limit, best) = (self.last_plus(&w), self.value(&self.best.1));
        WrongValue.unless(limit.compare(value).is_eq(), || {
            contrast("the claimed value", value, "V(∞)", &limit)
        })?;
        BetterPeriod.unless(best.compare(&limit).is_lt(), || {
            contrast(&self.best_name(), &best, "V(∞)", &limit)
        })?;
        self.never_negative("w", w.numerators, ladder, budget)?;
        let first_root = fraction(ladder.roots.first().map_or("0", String::as_str), budget)?;
        TailNotShown.unless(first_root.numer().is_positive(), || {
            "with no positive first root, a later period may reach V(∞)".into()
        })
    }

    fn best_reaches(&self, name: &str, bound: &BigRational) -> Checked {
        let best = self.value(&self.best.1);
        TailNotShown
            .unless(best.compare(bound).is_ge(), || contrast(&self.best_name(), &best, name, bound))
    }

    /// Shows x_t·u ≥ 0 for every t from the cut-off on. Only signs matter, so denominators are dropped.
    fn never_negative(
        &self,
        name: &str,
        mut u: Vec<BigInt>,
        ladder: &Ladder,
        budget: &mut Budget,
    ) -> Checked {
        TooMuchWork.unless(ladder.roots.len() <= MAX_STATES, || {
            format!("it has more than {MAX_STATES} roots")
        })?;
        let unshown = |inequality: String| {
            format!(
                "{inequality}, for the differences u_r of u_0 = {name}: later periods are not covered"
            )
        };
        for (rung, root) in ladder.roots.iter().enumerate() {
            let root = fraction(root, budget)?;
            NegativeRoot
                .unless(!root.numer().is_negative(), || format!("root {} is negative", rung + 1))?;
            // Each term of x·u passes over x's entry once for each word of u's, and once to add it.
            budget.spend(&[u.len() as u64, longest(&self.mass), most_words(&u) + 1])?;
            TailNotShown.unless(!dot(&self.mass, &u).is_negative(), || {
                unshown(format!("x_{}·u_{rung} < 0", self.cutoff))
            })?;
            u = self.matrix.difference(&u, &root, budget)?;
        }
        for _ in 0..ladder.shift {
            u = self.matrix.difference(&u, &BigRational::zero(), budget)?;
        }
        let Some(&state) = self.ahead.iter().find(|&&state| u[state].is_negative()) else {
            return Ok(());
        };
        let state = quoted(&self.model.states()[state]);
        Err(TailNotShown.because(unshown(format!(
            "Q^{} u_{} < 0 in state {state}",
            ladder.shift,
            ladder.roots.len()
        ))))
    }

    /// Reads w, and checks that w = g + Q w wherever the facility can be.
    fn remainder(&self, written: &Remainder, budget: &mut Budget) -> Checked<Cleared> {
        let entry = |state: &String| {
            integer(written.numerators.0.get(state).map_or("0", String::as_str), budget)
        };
        let numerators = self.model.states().iter().map(entry).collect::<Checked<Vec<_>>>()?;
        let denominator = integer(&written.denominator, budget)?;
        WrongRemainder
            .unless(denominator.is_positive(), || "w needs a positive denominator".into())?;
        let sizes = [
            longest(&self.mass) + words(&self.denominator),
            longest(&numerators) + words(&denominator),
        ];
        budget.spend(&[numerators.len() as u64, sizes[0], sizes[1]])?;

        let drops =
            self.matrix.difference(&numerators, &BigRational::from_integer(1.into()), budget)?;
        for state in self.model.reachable() {
            let drop =
                BigRational::new_raw(-&drops[state], &denominator * &self.matrix.denominator);
            let gain = BigRational::new_raw(
                self.gain.numerators[state].clone(),
                self.gain.denominator.clone(),
            );
            let name = format!("in state {}, w − Q w", quoted(&self.model.states()[state]));
            WrongRemainder
                .unless(drop.compare(&gain).is_eq(), || contrast(&name, &drop, "g", &gain))?;
        }
        Ok(Cleared { numerators, denominator })
    }

    /// V(cutoff) + x·u.
    fn last_plus(&self, u: &Cleared) -> BigRational {
        let sum =
            &self.last * &u.denominator + dot(&self.mass, &u.numerators) * &self.gain.denominator;
        BigRational::new_raw(sum, &self.denominator * &u.denominator)
    }

    fn value(&self, numerator: &BigInt) -> BigRational {
        BigRational::new_raw(numerator.clone(), self.denominator.clone())
    }

    fn best_name(&self) -> String {
        format!("V({})", self.best.0)
    }
}
