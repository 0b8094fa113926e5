//! No model refutes a statement that we call true.
#![no_main]

use libfuzzer_sys::arbitrary::Unstructured;
use tstar::audit::{Verdict, audit};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((horizon, rest)) = bytes.split_first() else { return };
    let Ok(model) = tstar_fuzz::model(&mut Unstructured::new(rest)) else { return };
    for finding in audit(&tstar_fuzz::with_horizon(&model, usize::from(horizon % 6) + 2)).statements
    {
        assert!(
            finding.verdict != Verdict::Refuted || finding.statement.is_misprinted(),
            "{finding:?}"
        );
    }
});
