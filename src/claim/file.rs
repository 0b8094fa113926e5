//! The claim file: a `claim`, and a table of what to `assume`.

use std::ops::Range;
use std::path::Path;

use super::definition::{Assumption, Claim};
use super::formula::Formula;
use super::language;
use crate::diagnostics::ErrorKind::{BadValue, Empty, Malformed, TooLarge};
use crate::diagnostics::{Loaded, Notes, Problem, quoted, unknown};
use crate::input::toml::{Entry, document, entries};
use crate::input::{InputError, text};

const MAX_BYTES: u64 = 1 << 20;
/// A search keeps one bit of a `u128` for each.
const MAX_ASSUMPTIONS: usize = 100;
const WRITE_CLAIM: &str =
    "write `claim = \"for t: score(t + 1) <= score(t)\"` at the top, above [assume]";
const WRITE_TOML: &str = "put each formula in straight double quotes, or in \"\"\" if it has several \
                          lines, and give each assumption its own name";
const WRITE_ASSUMPTION: &str = "under [assume], write lines such as `rising = \"events-rising\"`";

impl Claim {
    /// Reads the text of a claim file.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        Ok(Self::from_bytes("claim.toml", text.as_bytes())?.content)
    }

    /// Reads a claim file. `-` stands for standard input.
    pub fn read(path: &Path) -> Result<Loaded<Self>, InputError> {
        Self::from_bytes(&text::name_of(path), &text::read_bytes(path, MAX_BYTES)?)
    }

    /// Reads the contents of a claim file, which errors call `name`.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Loaded<Self>, InputError> {
        let mut notes = Notes::default();
        let text = text::decode_lines(name, bytes, None, &mut notes)?;
        let claim = claim(&text).map_err(|error| error.in_file(name))?;
        Ok(notes.on(claim))
    }
}

fn claim(text: &str) -> Result<Claim, InputError> {
    let document = document(text, WRITE_TOML)?;
    let mut conclusion = None;
    let mut assumed = Vec::new();
    for entry in entries(&document) {
        match entry.key {
            "claim" => conclusion = Some(formula(text, &entry)?),
            "assume" => assumed = assumptions(text, &entry)?,
            "transitions" | "horizon" if !document.contains_key("claim") => {
                return Err(Malformed.because("is a model, not a claim", WRITE_CLAIM).into());
            }
            key => {
                let problem = unknown(key, "a part of a claim file", ["claim", "assume"]);
                return Err(at_key(text, &entry, problem));
            }
        }
    }
    let conclusion = conclusion.ok_or_else(|| Empty.because("has no `claim`", WRITE_CLAIM))?;
    Ok(Claim::new(conclusion, assumed))
}

fn assumptions(text: &str, section: &Entry) -> Result<Vec<Assumption>, InputError> {
    let Some(table) = section.value.get_ref().as_table() else {
        let problem = Malformed.because("`assume` must be a table", WRITE_ASSUMPTION);
        return Err(at_key(text, section, problem));
    };
    if table.len() > MAX_ASSUMPTIONS {
        let cause =
            format!("there are {} assumptions, and the limit is {MAX_ASSUMPTIONS}", table.len());
        return Err(at_key(text, section, TooLarge.because(cause, "join some with `and`")));
    }
    entries(table).iter().map(|entry| assumption(text, entry)).collect()
}

fn assumption(text: &str, entry: &Entry) -> Result<Assumption, InputError> {
    let problem = if entry.key == "claim" {
        Malformed.because("`claim` is inside [assume]", WRITE_CLAIM)
    } else if entry.key.trim().is_empty() || entry.key.contains(char::is_control) {
        BadValue
            .because(format!("{} cannot be a name", quoted(entry.key)), "use printable characters")
    } else {
        return Ok(Assumption { name: entry.key.to_owned(), formula: formula(text, entry)? });
    };
    Err(at_key(text, entry, problem))
}

fn formula(text: &str, entry: &Entry) -> Result<Formula, InputError> {
    let Some(written) = entry.value.get_ref().as_str() else {
        let cause = format!("{} must be one formula, in quotes", quoted(entry.key));
        let remedy = "join several with `and`, and put quotes around a name that has a dot";
        return Err(at_key(text, entry, Malformed.because(cause, remedy)));
    };
    language::read(written).map_err(|error| {
        let string = entry.value.span();
        let place = text.get(string.clone()).and_then(|raw| locate(raw, written, error.span));
        let place = place.map(|place| string.start + place.start..string.start + place.end);
        InputError::from(error.problem).under(text, place.unwrap_or(string))
    })
}

/// Where a stretch of a formula stands in its TOML string. Quotes, escapes and line ends shift
/// it, so it is found as the same occurrence of its first line.
fn locate(raw: &str, formula: &str, span: Range<usize>) -> Option<Range<usize>> {
    let line = formula.get(span.clone())?.lines().next()?;
    let start = match raw.rfind(formula) {
        Some(start) => start + span.start,
        None => raw.match_indices(line).nth(formula[..span.start].matches(line).count())?.0,
    };
    Some(start..start + line.len())
}

fn at_key(text: &str, entry: &Entry, problem: Box<Problem>) -> InputError {
    InputError::from(problem).under(text, entry.offset..entry.offset + entry.key.len())
}
