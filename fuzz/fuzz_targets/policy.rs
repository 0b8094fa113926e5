//! However the certificate of a policy is altered, the checker accepts no claim that brute force
//! refutes.
#![no_main]
#![allow(dead_code, reason = "the test suites use the rest of these modules")]

#[path = "../../tests/support/forged_policies.rs"]
mod forged_policies;
#[path = "../../tests/support/repeating.rs"]
mod repeating;
#[path = "../../tests/support/visits.rs"]
mod visits;

use libfuzzer_sys::arbitrary::Unstructured;
use tstar::check::check_policy;

use self::forged_policies::{certified, confirm, forged};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = Unstructured::new(bytes);
    let dice = &mut |bound| bytes.choose_index(bound).unwrap_or(0);
    let Some((model, certificate)) = certified(dice) else { return };
    check_policy(&certificate.to_string(), Some(&model)).expect("a true certificate is accepted");
    if let Ok(proved) = check_policy(&forged(&certificate, &model, dice).to_string(), None) {
        confirm(&proved);
        // Brute force does not reach every gap where there is no last one, so the solver is asked too.
        if let Ok(best) = tstar::policy::best(&proved.model) {
            assert_eq!(best.cost, proved.cost);
        }
    }
});
