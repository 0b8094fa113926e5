//! The checker accepts a policy's true certificate, and says which inequality a false one breaks.

use serde_json::{Value, json};
use tstar::check::{Fault, check_policy};

use crate::support::certificates::{edited, files};
use crate::support::forged_policies::{certified, confirm, forged};
use crate::support::{dice, for_all, seeds};

#[test]
fn no_forgery_with_a_false_claim_is_accepted() {
    let faults = [
        Fault::InvalidModel,
        Fault::WrongValue,
        Fault::BetterGap,
        Fault::UnsuitableProof,
        Fault::WrongRemainder,
        Fault::TailNotShown,
    ];
    let coverage = for_all(250, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let Some((model, certificate)) = certified(dice) else { return };
        let mut seen = Vec::new();
        let mut confirmed = vec![[certificate["model"].clone(), certificate["visits"].clone(), certificate["claim"].clone()]];
        for _ in 0..12 {
            let forged = forged(&certificate, &model, dice);
            let claim = ["model", "visits", "claim"].map(|key| forged[key].clone());
            match check_policy(&forged.to_string(), None) {
                Ok(_) if confirmed.contains(&claim) => {}
                Ok(proved) => {
                    confirm(&proved);
                    confirmed.push(claim);
                }
                Err(error) => {
                    assert_ne!(error.fault, Fault::NotACertificate, "{error}\n{forged}");
                    seen.push(error.fault);
                }
            }
        }
        coverage.count("another true claim", confirmed.len() > 1);
        for fault in faults {
            coverage.count(&format!("{fault:?}"), seen.contains(&fault));
        }
    });
    coverage.require("another true claim", 20);
    faults.iter().for_each(|fault| coverage.require(&format!("{fault:?}"), 10));
}
