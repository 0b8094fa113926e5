//! Any table gives a message, or a fit whose intervals hold its estimates and whose file reads back.
#![no_main]

use tstar::fit::{FitOptions, Moment, fit_bytes};
use tstar::formats::parse_model;

libfuzzer_sys::fuzz_target!(init: tstar_fuzz::allow_caught_panics(), |bytes: &[u8]| {
    // The horizon keeps the engine quick, and few states the fit.
    let mut options = FitOptions::default();
    if bytes.len().is_multiple_of(3) {
        options.model = tstar::paper::model("p1").map(|model| tstar_fuzz::with_horizon(&model, 60));
        options.keep_zeros = bytes.len().is_multiple_of(4);
    } else {
        options.penalties.push(("D".into(), tstar_fuzz::fraction(14, 1)));
        options.horizon = Some(60);
    }
    options.followed_until = bytes.len().is_multiple_of(7).then_some(Moment::Period(50));
    options.history.skip_bad_rows = bytes.len().is_multiple_of(2);
    match fit_bytes("fuzz.csv", &tstar_fuzz::table(bytes), &options) {
        Ok(mut loaded) => {
            loaded.content.resample(2, 0, |_| {});
            let fit = &loaded.content;
            assert!(fit.log_likelihood.is_finite() && fit.pairs > 0);
            for entry in &fit.transitions {
                assert!([0.0, entry.low, entry.estimate, entry.high, 1.0 + 1e-12].is_sorted());
            }
            tstar_fuzz::assert_valid(&fit.model);
            assert_eq!(parse_model(&fit.to_toml()).expect("it reads back"), fit.model);
            assert!(!tstar::report::fit_html(&loaded).contains("<script"));
        }
        Err(error) => {
            assert!(error.to_string().starts_with("fuzz.csv") && !error.remedy().is_empty())
        }
    }
});
