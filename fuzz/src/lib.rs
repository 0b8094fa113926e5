//! Valid models from a fuzzer's bytes.

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use tstar::{BigRational, Model};

pub fn fraction(above: u32, below: u32) -> BigRational {
    BigRational::new(above.into(), below.into())
}

/// A model of up to five states and three events, with no horizon.
pub fn model(bytes: &mut Unstructured) -> Result<Model> {
    let (states, events) = (bytes.int_in_range(1..=5)?, bytes.int_in_range(1..=3)?);
    let (recovery, closure): (bool, bool) = bytes.arbitrary()?;
    let name = |index: usize| format!("{}{index}", if index < states { 'S' } else { 'E' });
    let mut builder = Model::builder();
    let mut unplaced = 4;
    for from in 0..states {
        let mut total = 0;
        for to in if recovery { 0 } else { from }..states + events {
            let count = bytes.int_in_range(0..=15)?;
            total += count;
            builder.transition(&name(from), &name(to), fraction(count, 1));
        }
        if total == 0 {
            builder.transition(
                &name(from),
                &name((from + 1) % states).max(name(from)),
                fraction(1, 1),
            );
        }
        let elsewhere = if from + 1 < states { bytes.int_in_range(0..=unplaced)? } else { 0 };
        builder.start_chance(&name(from), fraction(unplaced - elsewhere, 4));
        unplaced = elsewhere;
        if closure {
            builder.closure_chance(&name(from), fraction(bytes.int_in_range(0..=8)?, 8));
        }
    }
    for event in states..states + events {
        builder.penalty(&name(event), fraction(bytes.int_in_range(0..=255)?, 4));
    }
    if closure {
        builder.closure_penalty(fraction(bytes.int_in_range(0..=255)?, 8));
    }
    Ok(builder.normalize(true).build().expect("the description is valid"))
}

pub fn with_horizon(model: &Model, horizon: usize) -> Model {
    model.to_builder().horizon(Some(horizon)).build().expect("the horizon is valid")
}

/// The first period with the highest of the values, and that value.
pub fn first_best(values: &[BigRational]) -> (usize, &BigRational) {
    (1..values.len() + 1)
        .zip(values)
        .rev()
        .max_by_key(|(_, value)| *value)
        .expect("there is a value")
}
