//! Any table gives a message, or a valid model.
#![no_main]

use tstar::formats::{ModelOptions, model_from_bytes};

libfuzzer_sys::fuzz_target!(init: tstar_fuzz::allow_caught_panics(), |bytes: &[u8]| {
    let mut options = ModelOptions::default();
    options.penalties.push(("D".to_owned(), tstar_fuzz::fraction(14, 1)));
    (options.normalize, options.transpose) =
        (bytes.len().is_multiple_of(2), bytes.len().is_multiple_of(5));
    match model_from_bytes("fuzz.csv", &tstar_fuzz::table(bytes), &options) {
        Ok(loaded) => tstar_fuzz::assert_valid(&loaded.content),
        Err(error) => {
            assert!(error.to_string().starts_with("fuzz.csv") && !error.remedy().is_empty())
        }
    }
});
