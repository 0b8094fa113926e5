//! Regenerates proofs-notes/map.md and its counterexamples: is each hypothesis needed?
//!
//! Run it with `cargo run --release --example hypothesis_map`.

use std::error::Error;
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

/// What to drop in each of a statement's rows. One that fails as printed has a row for nothing.
fn hypotheses_to_drop(statement: Statement) -> Vec<Option<Hypothesis>> {
    let nothing = statement.is_misprinted().then_some(None);
    nothing.into_iter().chain(statement.hypotheses().iter().copied().map(Some)).collect()
}

/// A row of the map, and the name and text of the file that it links to, if it has one.
struct Row {
    line: String,
    file: Option<(String, String)>,
}

fn row(statement: Statement, dropped: Option<Hypothesis>) -> Result<Row, Box<dyn Error>> {
    let name = dropped.map_or_else(|| "nothing".to_owned(), |dropped| dropped.to_string());
    let redundant = dropped.is_some_and(|dropped| is_redundant(statement, dropped));
    eprintln!("{statement}, dropping {name}");
    let mut request = Search::new(statement);
    request.dropped.extend(dropped);
    let searched = search(&request, |_| {})?;

    let none_found =
        format!("none found in {} cases, {} of them eligible", searched.cases, searched.eligible);
    let mut file = None;
    let result = match searched.counterexample {
        Some(found) if redundant => {
            return Err(format!("{name} is not redundant: {}", found.witness).into());
        }
        Some(found) => {
            let path = format!("counterexamples/{statement}.without.{name}.toml");
            let text = format!("# {}.\n\n{}", found.witness, to_toml(&found.model));
            file = Some((path.clone(), text));
            let states = found.model.states().len();
            let horizon = found.witness.horizon;
            format!("[counterexample]({path}): {states} states, by period {horizon}")
        }
        None if redundant => format!("[redundant](statements.md#weaker-hypotheses); {none_found}"),
        None => none_found,
    };
    Ok(Row { line: format!("| `{statement}` | {name} | {result} |\n"), file })
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut page = INTRODUCTION.to_owned();
    // Nothing is written until every search is done, so an error leaves the notes as they were.
    let mut files = Vec::new();
    for &statement in Statement::ALL {
        for dropped in hypotheses_to_drop(statement) {
            let row = row(statement, dropped)?;
            page += &row.line;
            files.extend(row.file);
        }
    }
    let notes = Path::new(env!("CARGO_MANIFEST_DIR")).join("proofs-notes");
    for (path, text) in files {
        fs::write(notes.join(path), text)?;
    }
    Ok(fs::write(notes.join("map.md"), page)?)
}
