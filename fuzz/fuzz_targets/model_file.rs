//! Any bytes give a message, or a valid model that survives being written and read back.
#![no_main]

use tstar::BigRational;
use tstar::formats::{ModelOptions, model_from_bytes, parse_model, to_toml};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = ModelOptions::default();
    options.normalize = bytes.len().is_multiple_of(2);
    let model = match model_from_bytes("fuzz.toml", bytes, &options) {
        Ok(loaded) => loaded.content,
        Err(error) => {
            return assert!(
                error.to_string().starts_with("fuzz.toml") && !error.remedy().is_empty()
            );
        }
    };
    for (moves, events) in model.transitions().iter().zip(model.event_chances()) {
        assert_eq!(moves.iter().chain(events).sum::<BigRational>(), tstar_fuzz::fraction(1, 1));
    }
    assert_eq!(parse_model(&to_toml(&model)).unwrap(), model);
});
