//! The rule for a regret: no rival leads the claimed period by more, whatever the matrices.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::arithmetic::{Budget, dot, longest};
use super::fault::{Checked, Fault};
use super::numbers::integer;
use super::regret_format::{Proof, Tail};
use super::worst::MoveBound;
use crate::model::{MAX_PERIOD, Model, Parameter, Period, quoted};
use crate::scalar::{Cleared, Scalar, contrast, whole};

const MAX_PLACES: usize = 2000;
/// What keeping a word costs. It holds the memory that the budget can buy under 1 GB.
const KEEPING_A_WORD: u64 = 400;
/// Stands for the period `never`.
const NEVER: usize = usize::MAX;

type Vector = Vec<BigInt>;

/// The claimed period, and bounds on what its rivals on each side can lead it by.
struct RivalLeads {
    worst: MoveBound,
    period: usize,
    /// If there is a tail, this rival stands for all later ones too.
    last_rival: usize,
    later: Side,
    earlier: Side,
}

/// W_k for later rivals, or U_k for earlier ones, where k is the lag.
struct Side {
    name: char,
    reward: BigInt,
    ends: Vector,
    totals: Vec<Vector>,
    /// −W_0, or −U_0.
    forgone: Vector,
}

pub(super) fn verify(
    model: &Model,
    period: Period,
    regret: &BigRational,
    proof: &Proof,
    budget: &mut Budget,
) -> Checked {
    let leads = RivalLeads::new(model, period, proof, budget)?;
    let is_ordered = proof.runs.first() == Some(&1) && proof.runs.is_sorted_by(|a, b| a < b);
    Fault::UnsuitableProof.unless(is_ordered, || "its runs do not rise from period 1".into())?;
    let firsts = proof.runs.iter().copied().take_while(|&first| first <= leads.last_rival);
    let lasts = firsts.clone().skip(1).map(|next| next - 1).chain([leads.last_rival]);
    let start = Cleared::new(model.start());
    for (first, last) in firsts.zip(lasts) {
        let lead = dot(&start.numerators, &leads.lead_in_period_1(first, last, budget)?);
        let bound = BigRational::new_raw(lead, &start.denominator * &leads.worst.one);
        Fault::RegretNotShown.unless(bound.compare(regret).is_le(), || {
            let rivals = match proof.tail.is_some() && last == leads.last_rival {
                true => format!("s ≥ {first}"),
                false if first == last => format!("s = {first}"),
                false => format!("{first} ≤ s ≤ {last}"),
            };
            let name = format!("the bound on V(s) − V({period})");
            format!("for {rivals}, {}", contrast(&name, &bound, "the claimed regret", regret))
        })?;
    }
    Ok(())
}

impl RivalLeads {
    fn new(model: &Model, claimed: Period, proof: &Proof, budget: &mut Budget) -> Checked<Self> {
        let unsuitable = |why: &str| Fault::UnsuitableProof.because(why);
        if proof.places > MAX_PLACES {
            return Err(unsuitable("it has more than 2,000 places"));
        }
        let allowed = 1..=model.horizon().unwrap_or(MAX_PERIOD);
        let (period, last_rival, [later_lags, earlier_lags]) =
            match (claimed, model.horizon(), &proof.tail) {
                (Period::At(period), ..) if !allowed.contains(&period) => {
                    return Err(unsuitable(&format!(
                        "its period is not from 1 to {}",
                        allowed.end()
                    )));
                }
                (_, None, Some(tail)) if !allowed.contains(&tail.cutoff) => {
                    return Err(unsuitable(&format!("its cut-off is not from 1 to {MAX_PERIOD}")));
                }
                (Period::At(period), Some(last), None) => {
                    (period, last, [last - period, period - 1])
                }
                (Period::At(period), None, Some(tail)) => {
                    (period, period + tail.cutoff, [tail.cutoff, period - 1])
                }
                (_, None, Some(tail)) => (NEVER, tail.cutoff, [0, tail.cutoff]),
                (_, None, None) => return Err(unsuitable("without a horizon it needs a tail")),
                (_, Some(_), _) => {
                    return Err(unsuitable("a horizon allows no tail and no `never`"));
                }
            };
        let worst = MoveBound::new(model, proof.places as u32);
        let penalties = (0..model.events().len()).map(|at| model.range(Parameter::Penalty(at)));
        let mut later = Side::new(model, &worst, 1, penalties.clone().map(|range| -range.low));
        let mut earlier = Side::new(model, &worst, -1, penalties.map(|range| range.high));
        later.extend(&worst, later_lags, budget)?;
        earlier.extend(&worst, earlier_lags, budget)?;
        if let Some(tail) = &proof.tail {
            let side = if period == NEVER { &mut earlier } else { &mut later };
            side.close(model, &worst, tail, budget)?;
        }
        Ok(Self { worst, period, last_rival, later, earlier })
    }

    /// A bound on V(rival) − V(period), from each state in the earlier of the two.
    fn lead(&self, rival: usize) -> Vector {
        let side = if rival > self.period { &self.later } else { &self.earlier };
        let total = &side.totals[rival.abs_diff(self.period).min(side.totals.len() - 1)];
        let lead: Vector = total.iter().zip(&side.forgone).map(|(a, b)| a + b).collect();
        if rival == self.period {
            vec![BigInt::zero(); lead.len()]
        } else if self.period == NEVER && rival == self.last_rival {
            // Carrying a constant back does not raise it, so this covers every later rival.
            let possible = self.worst.states.iter().map(|&state| lead[state].clone());
            vec![possible.fold(BigInt::zero(), BigInt::max); lead.len()]
        } else {
            lead
        }
    }

    /// The same for all the rivals of a run, from each state in period 1.
    fn lead_in_period_1(&self, first: usize, last: usize, budget: &mut Budget) -> Checked<Vector> {
        let zero = BigInt::zero();
        let mut lead = self.lead(last);
        let no_ends = vec![BigInt::zero(); self.later.ends.len()];
        for rival in (first..last).rev() {
            budget.spend(&[lead.len() as u64, 3 * longest(&lead)])?;
            if rival < self.period {
                lead = self.worst.after_move(&zero, &lead, &no_ends, budget)?;
            }
            lead = lead.into_iter().zip(self.lead(rival)).map(|(a, b)| a.max(b)).collect();
        }
        for _ in 1..first.min(self.period) {
            lead = self.worst.after_move(&zero, &lead, &no_ends, budget)?;
        }
        Ok(lead)
    }
}

impl Side {
    /// `sign` is 1 if it is the rival that waits, and −1 if it is the claimed period.
    fn new(
        model: &Model,
        worst: &MoveBound,
        sign: i8,
        ends: impl Iterator<Item = BigRational>,
    ) -> Self {
        let inspecting = |sign: i8| -> Vector {
            let worth = |chance| (whole(1) - model.closure_penalty() * chance) * whole(sign);
            model.closure_chances().iter().map(|chance| worst.round_up(&worth(chance))).collect()
        };
        Self {
            name: if sign > 0 { 'W' } else { 'U' },
            reward: &worst.one * sign,
            ends: ends.map(|end| worst.round_up(&end)).collect(),
            totals: vec![inspecting(sign)],
            forgone: inspecting(-sign),
        }
    }

    fn extend(&mut self, worst: &MoveBound, lags: usize, budget: &mut Budget) -> Checked {
        for lag in 0..lags {
            let next = worst.after_move(&self.reward, &self.totals[lag], &self.ends, budget)?;
            budget.spend(&[next.len() as u64, longest(&next), KEEPING_A_WORD])?;
            self.totals.push(next);
        }
        Ok(())
    }

    /// Puts the tail's vector u in place of the last total, if it bounds that and all that follow.
    fn close(
        &mut self,
        model: &Model,
        worst: &MoveBound,
        tail: &Tail,
        budget: &mut Budget,
    ) -> Checked {
        let entries = tail.numerators.by_state(model);
        let bound = entries.map(|entry| integer(entry, budget)).collect::<Checked<Vector>>()?;
        let next = worst.after_move(&self.reward, &bound, &self.ends, budget)?;
        let last_name = format!("{}_{}", self.name, tail.cutoff);
        let next_name = if self.name == 'W' { "1 + T u" } else { "−1 + T u" };
        for (name, vector) in [(last_name.as_str(), &self.totals[tail.cutoff]), (next_name, &next)]
        {
            for &state in &worst.states {
                Fault::TailNotShown.unless(bound[state] >= vector[state], || {
                    let [ours, theirs] = [&bound[state], &vector[state]]
                        .map(|entry| BigRational::new_raw(entry.clone(), worst.one.clone()));
                    let state = quoted(&model.states()[state]);
                    format!("in {state}, {}", contrast("the tail's u", &ours, name, &theirs))
                })?;
            }
        }
        self.totals[tail.cutoff] = bound;
        Ok(())
    }
}
