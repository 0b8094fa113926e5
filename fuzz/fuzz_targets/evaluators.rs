//! The recursion, the paths and the engine agree, and no period beats the engine's optimum.
#![no_main]

use libfuzzer_sys::arbitrary::Unstructured;
use tstar::engine::{Limits, solve_within, values};
use tstar::value::{each_by_paths, each_by_recursion};
use tstar::{Period, Worth, solve};
use tstar_fuzz::{first_best, with_horizon};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(model) = tstar_fuzz::model(&mut Unstructured::new(bytes)) else { return };
    let values: Vec<_> = values(&model, 40).unwrap().collect();
    assert_eq!(each_by_recursion(&model, 0..=5).unwrap(), values[..6]);
    if model.recovering_state().is_none() {
        assert_eq!(each_by_paths(&model, 0..=5).unwrap(), values[..6]);
    }

    let (period, best) = first_best(&values);
    let within = solve(&with_horizon(&model, values.len()));
    assert_eq!(
        (within.period, within.value),
        (Period::At(period), Some(Worth::Finite(best.clone())))
    );

    let mut limits = Limits::default();
    limits.periods = 300;
    let overall = solve_within(&model, &limits);
    match (overall.period, overall.value.as_ref().and_then(Worth::finite)) {
        (Period::At(found), value) if found <= values.len() => {
            assert_eq!((found, value), (period, Some(best)))
        }
        (_, value) => assert!(value.is_none_or(|value| value > best)),
    }
});
