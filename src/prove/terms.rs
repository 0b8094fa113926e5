//! Numbers, names and models in Coq's language.

use itertools::{Itertools, izip};
use num_rational::BigRational;

use crate::Model;
use crate::scalar::plain;

/// Coq reads a literal in quadratic time: half a minute for 4,000 digits. Longer ones are split.
const MAX_LITERAL: usize = 120;
/// The digits in each piece, as [`LONG`] expects.
const GROUP: usize = 30;

/// Joins what [`integer`] splits.
pub(super) const LONG: &str = "\
(** A long number, in groups of 30 digits. *)
Definition long (groups : list Z) : Z := fold_left (fun z group => 10 ^ 30 * z + group)%Z groups 0%Z.";

/// Whether some text needs [`LONG`].
pub(super) fn has_long(text: &str) -> bool {
    text.contains("long [")
}

/// An integer, from its sign and digits, for a place where Coq expects a `Z`.
pub(super) fn integer(text: &str) -> String {
    let digits = text.trim_start_matches('-');
    let sign = if text.starts_with('-') { "-" } else { "" };
    if digits.len() > MAX_LITERAL {
        let groups = digits.as_bytes().rchunks(GROUP).rev().map(String::from_utf8_lossy);
        format!("({sign}long {})", list(groups))
    } else if sign.is_empty() {
        digits.to_owned()
    } else {
        format!("({text})")
    }
}

/// A decimal, if a short one is exact, and otherwise a quotient.
pub(super) fn rational(number: &BigRational) -> String {
    let text = plain(number);
    if text.split('/').all(|side| side.len() <= MAX_LITERAL) {
        return text;
    }
    let sides = [number.numer(), number.denom()].map(|side| integer(&side.to_string()));
    sides.iter().map(|side| format!("inject_Z {side}%Z")).join(" / ")
}

pub(super) fn list(items: impl IntoIterator<Item: std::fmt::Display>) -> String {
    format!("[{}]", items.into_iter().format("; "))
}

/// A comment, with every character escaped that could end it, open a string in it, or hide text.
pub(super) fn comment(text: &str) -> String {
    let visible = text.escape_debug().to_string().replace("\\'", "'").replace("\\\"", "\\u{22}");
    format!("(* {} *)", visible.replace("(*", "(\\u{2a}").replace("*)", "\\u{2a})"))
}

/// The definition of `facility`.
pub(super) fn model(model: &Model) -> String {
    let states = model.states().join(", ");
    let events = model.events().join(", ");
    let labelled = |label: &str, term: String| format!("  {}\n  {term}", comment(label));
    let numbers = |numbers: &[BigRational]| list(numbers.iter().map(rational));
    let arguments = [
        labelled(&format!("Moves, to {states}:"), rows(model, model.transitions())),
        labelled(&format!("Risks, of {events}:"), rows(model, model.event_chances())),
        format!("  {} {}", comment("Their penalties:"), numbers(model.penalties())),
        format!("  {} ({})", comment("The penalty of closure:"), rational(model.closure_penalty())),
        format!("  {} {}", comment("Its chance, by state:"), numbers(model.closure_chances())),
        format!("  {} {}", comment("The start, by state:"), numbers(model.start())),
    ];
    format!("Definition facility : model := listed\n{}.", arguments.join("\n"))
}

/// A matrix, with a line for each state.
fn rows(model: &Model, matrix: &[Vec<BigRational>]) -> String {
    let row = |(state, row): (&String, &Vec<BigRational>)| {
        format!("{} {}", comment(&format!("from {state}")), list(row.iter().map(rational)))
    };
    format!("[ {} ]", izip!(model.states(), matrix).map(row).join(";\n    "))
}
