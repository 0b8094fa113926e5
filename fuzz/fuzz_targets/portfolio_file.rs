//! Any table gives a message, or a portfolio in which every row is accounted for.
#![no_main]

use std::sync::LazyLock;

use tstar::Model;
use tstar::formats::{PeriodLength, PortfolioOptions, portfolio_from_bytes};

/// The horizon keeps the engine quick, whatever chances a row brings.
static MODEL: LazyLock<Model> =
    LazyLock::new(|| tstar_fuzz::with_horizon(&tstar::paper::model("p1").unwrap(), 60));

libfuzzer_sys::fuzz_target!(init: tstar_fuzz::allow_caught_panics(), |bytes: &[u8]| {
    let mut options = PortfolioOptions::default();
    (options.as_of, options.period) = (Some((2026, 6, 30)), PeriodLength::Months(6));
    (options.skip_bad_rows, options.normalize) =
        (bytes.len().is_multiple_of(2), bytes.len().is_multiple_of(3));
    match portfolio_from_bytes("fuzz.csv", &tstar_fuzz::table(bytes), &MODEL, &options) {
        Ok(loaded) => {
            assert_eq!(loaded.content.portfolio.len(), loaded.content.tally.kept);
            // Short cells keep the exact numbers short too.
            let is_light = |cell: &[u8]| {
                cell.iter().filter(|byte| byte.is_ascii_digit()).count() <= 2
                    || cell.starts_with(b"0.") && !cell.contains(&b'e')
            };
            if bytes.split(|byte| b",\n".contains(byte)).all(is_light) {
                tstar_fuzz::assert_methods_agree(&loaded.content.portfolio);
            }
        }
        Err(error) => {
            assert!(error.to_string().starts_with("fuzz.csv") && !error.remedy().is_empty())
        }
    }
});
