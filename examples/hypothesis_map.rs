//! Regenerates proofs-notes/map.md and its counterexamples: is each hypothesis needed?
//!
//! Run it with `cargo run --release --example hypothesis_map`.

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use tstar::audit::{Hypothesis, Statement};
use tstar::formats::to_toml;
use tstar::search::{Search, search};

const INTRODUCTION: &str = "\
# Which hypotheses are needed

Each row asks for a model on which one hypothesis fails, the statement's others hold, and its conclusion
fails. `cargo test` replays every file, and `tstar audit FILE` shows the broken inequality.
`cargo run --release --example hypothesis_map` writes this page and the files.

Lemma 2, Theorem 4 and Corollary 3 [fail as printed](errata.md) with nothing dropped, so a counterexample
to one of them does not show that a hypothesis is needed. The rows for their corrections do.

| Statement | Dropped | Result |
|---|---|---|
";

/// Whether the proof in statements.md makes no use of the hypothesis.
fn is_redundant(statement: Statement, hypothesis: Hypothesis) -> bool {
    !statement.is_misprinted()
        && [Hypothesis::ClosureRising, Hypothesis::PenaltyOrder].contains(&hypothesis)
}

fn main() -> Result<(), Box<dyn Error>> {
    let notes = Path::new(env!("CARGO_MANIFEST_DIR")).join("proofs-notes");
    let mut page = INTRODUCTION.to_owned();
    let mut files = Vec::new();
    for &statement in Statement::ALL {
        let nothing = statement.is_misprinted().then_some(None);
        for dropped in nothing.into_iter().chain(statement.hypotheses().iter().copied().map(Some)) {
            let mut request = Search::new(statement);
            request.dropped.extend(dropped);
            let name = dropped.map_or_else(|| "nothing".to_owned(), |dropped| dropped.to_string());
            eprintln!("{statement}, dropping {name}");
            let searched = search(&request, |_| {})?;
            let none = format!(
                "none found in {} cases, {} of them eligible",
                searched.cases, searched.eligible
            );
            let result = match (
                searched.counterexample,
                dropped.is_some_and(|h| is_redundant(statement, h)),
            ) {
                (Some(found), true) => {
                    return Err(format!("{name} is not redundant: {}", found.witness).into());
                }
                (Some(found), false) => {
                    let file = format!("counterexamples/{statement}.without.{name}.toml");
                    let states = found.model.states().len();
                    let horizon = found.witness.horizon;
                    files.push((
                        file.clone(),
                        format!("# {}.\n\n{}", found.witness, to_toml(&found.model)),
                    ));
                    format!("[counterexample]({file}): {states} states, by period {horizon}")
                }
                (None, true) => format!("[redundant](statements.md#weaker-hypotheses); {none}"),
                (None, false) => none,
            };
            writeln!(page, "| `{statement}` | {name} | {result} |")?;
        }
    }
    for (file, text) in files {
        fs::write(notes.join(file), text)?;
    }
    Ok(fs::write(notes.join("map.md"), page)?)
}
