//! Whether Coq will be slow. Its integers are lists of bits, since faster ones rest on axioms.

use crate::Model;
use crate::check::format::Proof;
use crate::scalar::Cleared;

/// The size at which Coq takes about two minutes. docs/coq.md states both limits.
const MAX_SIZE: f64 = 1e9;
const MAX_STATES: usize = 100;

pub(super) fn warning(model: &Model, proof: &Proof) -> Option<String> {
    let periods = match proof {
        Proof::Horizon {} | Proof::Rising { .. } => model.horizon(),
        _ => proof.cutoff(),
    };
    let (periods, states) = (periods.unwrap_or(0), model.states().len());
    let moves = Cleared::new(model.transitions().iter().flatten());
    let digits = (&moves.denominator - 1u8).bits() as f64 * std::f64::consts::LOG10_2;
    // Each period multiplies numbers that have gained so many digits a period by ones that long.
    let products = (0..states).flat_map(|state| model.successors(state)).count() + states + 3;
    let size = products as f64 * (digits * periods as f64).powi(2);
    if size > MAX_SIZE {
        Some(format!(
            "Coq will be slow, taking roughly {}: it must follow {periods} periods, \
             and its numbers gain {digits:.0} digits in each. Shorter decimals would be quicker.",
            duration(2.0 * size / MAX_SIZE)
        ))
    } else {
        (states > MAX_STATES)
            .then(|| format!("Coq will be slow, since the model has {states} states."))
    }
}

fn duration(minutes: f64) -> String {
    match minutes / 60.0 {
        ..2.0 => format!("{minutes:.0} minutes"),
        hours @ ..48.0 => format!("{hours:.0} hours"),
        hours => format!("{:.0} days", hours / 24.0),
    }
}
