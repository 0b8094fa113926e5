//! However the certificate of a plan is altered, the checker accepts no bound that brute force
//! refutes.
#![no_main]
#![allow(dead_code, reason = "the test suites use the rest of these modules")]

#[path = "../../tests/support/forged_plans.rs"]
mod forged_plans;
#[path = "../../tests/support/forged_policies.rs"]
mod forged_policies;
#[path = "../../tests/support/portfolios.rs"]
mod portfolios;
#[path = "../../tests/support/repeating.rs"]
mod repeating;
#[path = "../../tests/support/visits.rs"]
mod visits;

use libfuzzer_sys::arbitrary::Unstructured;
use tstar::check::check_plan;

use self::forged_plans::{certified, confirm, forged};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = Unstructured::new(bytes);
    let dice = &mut |bound| bytes.choose_index(bound).unwrap_or(0);
    let Some((portfolio, certificate)) = certified(dice) else { return };
    check_plan(&certificate.to_string(), None).expect("a true certificate is accepted");
    let forged = forged(&certificate, &portfolio, dice);
    if check_plan(&forged.to_string(), None).is_ok() {
        confirm(&forged);
    }
});
