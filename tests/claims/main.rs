//! Claims that users state themselves: their language, their meaning, and the search for
//! counterexamples.

#[path = "../support/mod.rs"]
mod support;

mod examples;
mod exhaustive;
mod language;
mod meaning;
mod searching;

use std::path::Path;

use tstar::claim::{Claim, Search, Searched};

fn file(text: &str) -> Claim {
    Claim::parse(text).unwrap_or_else(|error| panic!("{error}"))
}

/// A claim that assumes nothing.
fn claim(formula: &str) -> Claim {
    file(&format!("claim = '''{formula}'''"))
}

/// A claim in examples/claims.
fn example(name: &str) -> Claim {
    let path = format!("{}/examples/claims/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    Claim::read(Path::new(&path)).unwrap().content
}

fn search(claim: &Claim, set: impl FnOnce(&mut Search)) -> Searched {
    let mut request = Search::default();
    set(&mut request);
    claim.search(&request, |_| {}).unwrap()
}
