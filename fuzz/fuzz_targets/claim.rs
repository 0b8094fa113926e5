//! Any text is a claim or an error. A claim and its negation never both hold, and what a search
//! finds is a counterexample.
#![no_main]

use libfuzzer_sys::arbitrary::Unstructured;
use tstar::claim::{Claim, Method, Search};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = Claim::from_bytes("claim.toml", bytes) {
        assert!(error.to_string().contains("claim.toml"));
    }
    // The same bytes are also tried as a bare formula, and are the numbers of its model.
    let formula = String::from_utf8_lossy(bytes);
    if formula.contains(['\'', '#']) {
        return;
    }
    let Ok(claim) = Claim::parse(&format!("claim = '''{formula}'''")) else { return };
    let Ok(model) = tstar_fuzz::model(&mut Unstructured::new(bytes)) else { return };
    let model = tstar_fuzz::with_horizon(&model, 1 + bytes.len() % 4);
    let finding = claim.audit(&model);
    assert_eq!(finding.witness.is_some(), finding.conclusion_holds == Some(false), "{finding}");
    if let Ok(negation) = Claim::parse(&format!("claim = '''not ({formula})'''")) {
        let opposite = negation.audit(&model);
        if finding.reason.is_none() && opposite.reason.is_none() {
            assert_eq!(opposite.conclusion_holds, finding.conclusion_holds.map(|holds| !holds));
        }
    }

    let mut request = Search::default();
    (request.cases, request.states, request.horizons) = (1, 1..=2, Some(1..=3));
    // Aiming and shrinking are slow, so most inputs do without.
    request.method = if bytes.len().is_multiple_of(16) { Method::Aimed } else { Method::Blind };
    if let Some(found) = claim.search(&request, |_| {}).ok().and_then(|found| found.counterexample)
    {
        assert!(claim.audit(&found.model).is_refuted());
    }
});
