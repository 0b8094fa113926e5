//! However the certificate of a regret is altered, the checker accepts no claim that brute force
//! refutes.
#![no_main]

#[path = "../../tests/support/corners.rs"]
mod corners;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use serde_json::{Value, json};
use tstar::check::{Bounded, check_regret};
use tstar::robust::{choose, judge};
use tstar::{BigRational, Interval, Model, Period};
use tstar_fuzz::{fraction, with_horizon};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let forged = forge(&mut Unstructured::new(bytes)).ok().flatten();
    if let Some(Ok(bounded)) = forged.map(|forged| check_regret(&forged.to_string(), None)) {
        confirm(&bounded);
    }
});

fn confirm(Bounded { model, period, regret, .. }: &Bounded) {
    let horizon = corners::affordable_horizon(model, model.horizon().unwrap_or(8), 200);
    if let Period::At(period) = period {
        let truths = corners::regrets(model, horizon);
        assert!(truths.get(period - 1).is_none_or(|truth| truth <= regret));
    }
    // Brute force does not reach a tail, so the solver is asked as well. It is within 10⁻⁹.
    if let Ok(judged) = judge(model, *period) {
        assert!(judged.regret <= regret + fraction(1, 1_000_000_000));
    }
}

fn forge(bytes: &mut Unstructured) -> Result<Option<Value>> {
    let model = rough_model(bytes)?;
    let Ok(answer) = choose(&model) else { return Ok(None) };
    check_regret(&answer.certificate(), Some(&model)).expect("a true certificate is accepted");
    let mut certificate = answer.certificate().parse().expect("it is JSON");
    for _ in 0..bytes.int_in_range(1..=4)? {
        alter(&mut certificate, &model, &answer.regret, bytes)?;
    }
    Ok(Some(certificate))
}

fn rough_model(bytes: &mut Unstructured) -> Result<Model> {
    let horizon = bytes.int_in_range(0..=5)?;
    let model = tstar_fuzz::model(bytes)?;
    let model = if horizon > 0 { with_horizon(&model, horizon) } else { model };
    let mut builder = model.to_builder();
    for _ in 0..bytes.int_in_range(1..=4)? {
        let (from, to, interval) = widened(&model, bytes)?;
        builder.transition_interval(from, to, interval);
    }
    Ok(builder.build().expect("each interval holds its number"))
}

/// An entry of the matrix, and an interval for it.
fn widened<'a>(model: &'a Model, bytes: &mut Unstructured) -> Result<(&'a str, &'a str, Interval)> {
    let from = bytes.choose_index(model.states().len())?;
    let chances = model.transitions()[from].iter().chain(&model.event_chances()[from]);
    let entries: Vec<_> = model.states().iter().chain(model.events()).zip(chances).collect();
    let &(to, own) = bytes.choose(&entries)?;
    let low = own * fraction(bytes.int_in_range(2..=8)?, 8);
    let high = (own + fraction(bytes.int_in_range(0..=4)?, 32)).min(fraction(1, 1));
    Ok((&model.states()[from], to, Interval { low, high }))
}

fn alter(
    certificate: &mut Value,
    model: &Model,
    regret: &BigRational,
    bytes: &mut Unstructured,
) -> Result<()> {
    let small: u32 = bytes.int_in_range(0..=12)?;
    let has_tail = !certificate["proof"]["tail"].is_null();
    match bytes.int_in_range(0..=8)? {
        0 => certificate["claim"]["regret"] = json!((regret * fraction(small, 8)).to_string()),
        1 => {
            certificate["claim"]["period"] = if small == 0 { json!("never") } else { json!(small) }
        }
        2 => {
            let (from, to, Interval { low, high }) = widened(model, bytes)?;
            certificate["intervals"]["transitions"][from][to] =
                json!([low.to_string(), high.to_string()]);
        }
        3 => {
            let event = bytes.choose_index(model.events().len())?;
            let own = &model.penalties()[event];
            let ends = [own * fraction(small, 12), own + fraction(small, 4)];
            certificate["intervals"]["penalties"][&model.events()[event]] =
                json!(ends.map(|end| end.to_string()));
        }
        4 => certificate["proof"]["places"] = json!(3 * small),
        5 => {
            let chosen: u16 = bytes.arbitrary()?;
            certificate["proof"]["runs"] = (1..16).filter(|at| chosen >> at & 1 == 0).collect();
        }
        6 if has_tail => certificate["proof"]["tail"]["cutoff"] = json!(small),
        7 if has_tail => {
            let entry = format!("{}{}", bytes.int_in_range(-99..=99)?, "0".repeat(26));
            let state = bytes.choose(model.states())?;
            certificate["proof"]["tail"]["numerators"][state] = json!(entry);
        }
        _ => certificate["model"]["horizon"] = json!(Some(small).filter(|&last| last > 0)),
    }
    Ok(())
}
