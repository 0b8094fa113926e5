//! On every instruction set, the fast path gives the order and the waits of exact arithmetic.
#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use tstar::portfolio::Portfolio;
use tstar::scalar::parse_number;
use tstar_fuzz::{assert_methods_agree, fraction, with_horizon};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(portfolio) = portfolio(&mut Unstructured::new(bytes)) {
        assert_methods_agree(&portfolio);
    }
});

fn portfolio(bytes: &mut Unstructured) -> Result<Portfolio> {
    let mut model = tstar_fuzz::model(bytes)?;
    // With recovery and no horizon, the engine can take many seconds to give up.
    if model.recovering_state().is_some() || bytes.arbitrary()? {
        model = with_horizon(&model, bytes.int_in_range(1..=200)?);
    }
    if bytes.arbitrary()? {
        let found = bytes.choose(model.states())?;
        let to = bytes.choose(model.states())?;
        let repaired = fraction(bytes.int_in_range(0..=7)?, 7);
        let mut builder = model.to_builder();
        builder.after(found, to, repaired.clone());
        builder.after(found, found, fraction(1, 1) - repaired);
        // A row that names one state twice does not sum to 1.
        model = builder.build().unwrap_or(model);
    }
    let mut portfolio =
        Portfolio::new(&model, &[&format!("penalties.{}", model.events()[0])]).unwrap();
    for facility in 0..bytes.int_in_range(1..=10)? {
        let nudge = parse_number(bytes.choose(&["0", "0", "1e-20", "1e-13", "1e-9"])?).unwrap();
        let penalty = fraction(bytes.int_in_range(0..=255)?, 4) + nudge;
        let elapsed = bytes.int_in_range(0..=40)? * bytes.choose(&[1, 1, 1, 30])?;
        // A facility that cannot have lasted so long is refused, and left out.
        let _ = portfolio.push(
            &facility.to_string(),
            bytes.choose(model.states())?,
            elapsed,
            &[penalty],
        );
    }
    Ok(portfolio)
}
