//! Whatever reads as a number must read back from its own text, and be what a float reader sees.
#![no_main]

use tstar::scalar::{Scalar, parse_number, readable};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(number) = parse_number(text) else { return };
    assert_eq!(parse_number(&number.to_string()).as_ref(), Ok(&number));
    assert_eq!(readable(&number) == "0", *number.numer() == 0.into());
    if let Ok(float) = text.parse::<f64>() {
        assert_eq!(f64::from_exact(&number), float);
    }
});
