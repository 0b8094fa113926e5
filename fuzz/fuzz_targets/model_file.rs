//! Any bytes give a message, or a valid model.
#![no_main]

use tstar::formats::{ModelOptions, model_from_bytes};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ModelOptions::default();
    options.normalize = bytes.len().is_multiple_of(2);
    match model_from_bytes("fuzz.toml", bytes, &options) {
        Ok(loaded) => tstar_fuzz::assert_valid(&loaded.content),
        Err(error) => {
            assert!(error.to_string().starts_with("fuzz.toml") && !error.remedy().is_empty())
        }
    }
});
