//! However a certificate is altered, the checker accepts no claim that brute force refutes.
//!
//! An input is either the text of a certificate, or a model to solve and a list of alterations.
#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use serde_json::{Value, json};
use tstar::check::{Proved, check};
use tstar::engine::{Limits, solve_within, value_at, values};
use tstar::scalar::Scalar;
use tstar::{Model, Period, Worth};
use tstar_fuzz::first_best;

/// How far brute force looks.
const PERIODS: usize = 60;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = match str::from_utf8(bytes) {
        Ok(text) if text.starts_with('{') => {
            Some(text.to_owned()).filter(|text| !has_a_far_period(text))
        }
        _ => forge(&mut Unstructured::new(bytes)).ok().flatten(),
    };
    if let Some(Ok(proved)) = text.map(|text| check(&text, None)) {
        confirm(&proved);
    }
});

/// The checker may rightly spend a minute on such a file, which would starve the fuzzer.
fn has_a_far_period(text: &str) -> bool {
    let digits = |after: &str| after.trim_start().bytes().take_while(u8::is_ascii_digit).count();
    text.split(':').any(|after| (3..=6).contains(&digits(after)))
}

fn confirm(Proved { model, period, value, .. }: &Proved) {
    let Ok(values) = values(model, model.horizon().unwrap_or(PERIODS).min(PERIODS)) else { return };
    let values: Vec<_> = values.collect();
    let (first, best) = first_best(&values);
    match (*period, value) {
        (Period::At(period), Worth::Finite(value)) => {
            assert!(value_at(model, period).unwrap().compare(value).is_eq());
            assert!(model.horizon().is_none_or(|last| period <= last));
            assert!(period == first || (period > PERIODS && best.compare(value).is_lt()));
        }
        (Period::Never, Worth::Finite(limit)) => {
            assert!(model.horizon().is_none() && best.compare(limit).is_lt())
        }
        _ => assert!(*period == Period::Never && model.horizon().is_none()),
    }
    // No finite look refutes a limit that is too high, or `inf`, so the solver is asked as well.
    let solution = solve(model);
    assert!(solution.value.is_none_or(|solved| solved == *value && solution.period == *period));
}

fn solve(model: &Model) -> tstar::Solution {
    let mut limits = Limits::default();
    limits.periods = 200;
    solve_within(model, &limits)
}

fn forge(bytes: &mut Unstructured) -> Result<Option<String>> {
    let model = tstar_fuzz::model(bytes)?;
    let Some(Ok(mut certificate)) =
        solve(&model).certificate(&model).map(|text| text.parse::<Value>())
    else {
        return Ok(None);
    };
    for _ in 0..bytes.int_in_range(1..=6)? {
        alter(&mut certificate, &model, bytes)?;
    }
    Ok(Some(certificate.to_string()))
}

/// Alterations that keep a certificate plausible, so that they get past the first checks.
fn alter(certificate: &mut Value, model: &Model, bytes: &mut Unstructured) -> Result<()> {
    let (rule, mut fields) =
        certificate["proof"].as_object().unwrap().clone().into_iter().next().unwrap();
    let mut rule = rule.as_str();
    certificate["format"]["version"] = json!(2);
    let small: usize = bytes.int_in_range(0..=20)?;
    let number = format!("{}/{}", bytes.int_in_range(-4..=20)?, bytes.int_in_range(1..=20)?);
    let state = bytes.choose(model.states())?;
    match bytes.int_in_range(0..=11)? {
        0 | 1 => {
            certificate["claim"] = json!({ "period": small + 1, "value": value_at(model, small + 1).unwrap().to_string() });
            fields["cutoff"] = json!(small + bytes.int_in_range(1..=3)?);
        }
        2 => certificate["claim"]["period"] = json!("never"),
        3 => certificate["claim"]["value"] = if small == 0 { json!("inf") } else { json!(number) },
        4 => fields["cutoff"] = json!(small),
        5 => fields["ladder"]["shift"] = json!(small),
        6 => {
            let mut roots = fields["ladder"]["roots"].as_array().cloned().unwrap_or_default();
            roots.truncate(small % 6);
            roots.extend(bytes.arbitrary::<bool>()?.then(|| json!(number)));
            fields["ladder"]["roots"] = json!(roots);
        }
        7 => {
            rule = bytes.choose(&[
                "horizon",
                "unbounded",
                "falling",
                "rising",
                "ceiling",
                "below-limit",
            ])?
        }
        8 => certificate["model"]["horizon"] = json!(Some(small).filter(|&last| last > 0)),
        9 => certificate["model"]["start"] = json!({ state: "1" }),
        10 => fields["cone"] = cone(model, bytes)?,
        _ => certificate["model"]["penalties"][bytes.choose(model.events())?] = json!(number),
    }
    let or = |field: &Value, default: Value| if field.is_null() { default } else { field.clone() };
    let cutoff = or(&fields["cutoff"], json!(small));
    let ladder = json!({ "roots": or(&fields["ladder"]["roots"], json!([])), "shift": or(&fields["ladder"]["shift"], json!(0)) });
    let remainder = or(
        &fields["remainder"],
        json!({ "numerators": { state: small.to_string() }, "denominator": "1" }),
    );
    let (way, signs) = if fields["cone"].is_null() {
        ("ladder", ladder)
    } else {
        ("cone", fields["cone"].clone())
    };
    certificate["proof"] = json!({ rule: match rule {
        "horizon" => json!({}),
        "unbounded" => json!({ "state": state }),
        "falling" | "rising" => json!({ "cutoff": cutoff, way: signs }),
        "ceiling" => json!({ "cutoff": cutoff, "remainder": remainder }),
        _ => json!({ "cutoff": cutoff, "remainder": remainder, way: signs }),
    } });
    Ok(())
}

/// One or two vectors of small numbers.
fn cone(model: &Model, bytes: &mut Unstructured) -> Result<Value> {
    let (count, stride): (usize, usize) = (bytes.int_in_range(1..=2)?, bytes.int_in_range(1..=3)?);
    let mut small = |least: i32| bytes.int_in_range(least..=8).unwrap_or(0).to_string();
    let vectors: Vec<Value> = (0..count)
        .map(|_| model.states().iter().map(|state| (state, small(-8))).collect())
        .collect();
    let weights: Vec<Vec<_>> = (0..count).map(|_| (0..count).map(|_| small(0)).collect()).collect();
    Ok(
        json!({ "stride": stride, "scale": small(1), "vectors": vectors, "weights": weights, "denominator": "16" }),
    )
}
