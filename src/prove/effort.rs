//! Whether Coq will be slow. Its integers are lists of bits, since faster ones rest on axioms.

use num_bigint::BigInt;

use crate::Model;
use crate::check::format::Proof;
use crate::scalar::Cleared;

/// The size at which Coq takes about two minutes. docs/coq.md states both limits.
const MAX_SIZE: f64 = 1e9;
const MINUTES_AT_MAX_SIZE: f64 = 2.0;
const MAX_STATES: usize = 100;

pub(super) fn warning(model: &Model, proof: &Proof) -> Option<String> {
    let periods = match proof {
        Proof::Horizon {} | Proof::Rising { .. } => model.horizon(),
        _ => proof.cutoff(),
    };
    let periods = periods.unwrap_or(0);
    let states = model.states().len();
    let size = size(model, periods as f64);
    if size > MAX_SIZE {
        Some(format!(
            "Coq will be slow, taking roughly {}: it must follow {periods} periods exactly. \
             Shorter numbers, or a shorter horizon, would be quicker.",
            duration(MINUTES_AT_MAX_SIZE * size / MAX_SIZE)
        ))
    } else {
        (states > MAX_STATES)
            .then(|| format!("Coq will be slow, since the model has {states} states."))
    }
}

/// The digits that multiply a mass in each period, times twice the digits of all the masses.
fn size(model: &Model, periods: f64) -> f64 {
    let states = model.states().len();
    let moves = (0..states).flat_map(|state| model.successors(state)).count();
    let growth = digits(&(Cleared::new(model.transitions().iter().flatten()).denominator - 1u8));
    let others = model.event_chances().iter().flatten().chain([model.closure_penalty()]);
    let others = others
        .chain([model.penalties(), model.closure_chances(), model.start()].into_iter().flatten());
    let longest =
        others.flat_map(|number| [number.numer(), number.denom()]).map(digits).fold(0.0, f64::max);
    let factors = (moves + states + 3) as f64 * growth + states as f64 * longest;
    factors * periods * (periods * growth + 2.0 * longest)
}

fn digits(integer: &BigInt) -> f64 {
    integer.bits() as f64 * std::f64::consts::LOG10_2
}

fn duration(minutes: f64) -> String {
    match minutes / 60.0 {
        ..2.0 => format!("{minutes:.0} minutes"),
        hours @ ..48.0 => format!("{hours:.0} hours"),
        hours => format!("{:.0} days", hours / 24.0),
    }
}
