//! Cutting a formula into words, numbers and signs.

use num_rational::BigRational;

use super::error::{FormulaError, Span};
use crate::audit::Hypothesis;
use crate::claim::quantity::Quantity;
use crate::diagnostics::ErrorKind::{BadValue, Malformed, UnknownName};
use crate::diagnostics::quoted;
use crate::scalar::parse_number;

pub(super) const KEYWORDS: [&str; 7] = ["for", "exists", "sum", "not", "and", "or", "implies"];

/// Each way to write a sign, and the sign. Where one starts another, the longer is first.
#[rustfmt::skip]
const SIGNS: [(&str, &str); 21] = [
    ("<=", "<="), (">=", ">="), ("!=", "!="), ("==", "="), ("<", "<"), (">", ">"), ("=", "="),
    ("+", "+"), ("-", "-"), ("*", "*"), ("/", "/"), ("(", "("), (")", ")"), (",", ","), (":", ":"),
    ("≤", "<="), ("≥", ">="), ("≠", "!="), ("−", "-"), ("×", "*"), ("·", "*"),
];

/// What other languages have, and what to write instead.
const FOREIGN: [(&[&str], &str); 6] = [
    (&["=>", "->", "==>", "⇒", "→"], "write `implies`"),
    (&["&&", "&", "∧"], "write `and`"),
    (&["||", "∨"], "write `or`"),
    (&["<>", "/="], "write `!=`"),
    (&["**", "^"], "there are no powers: write the product out"),
    (&["[", "]", "{", "}"], "use round brackets"),
];

/// A word with hyphens is taken for a name that is at most this many edits from it.
const MAX_EDITS: usize = 2;
/// A longer word is too far from every name, and is not compared with them.
const LONGEST_MISSPELLING: usize = 40;

#[derive(Clone, PartialEq)]
pub(super) enum Token {
    Number(BigRational),
    Hypothesis(Hypothesis),
    /// A quantity or a variable.
    Name,
    /// A keyword or a sign.
    Fixed(&'static str),
    End,
}

/// The first token from byte `from` on.
pub(super) fn next(text: &str, from: usize) -> Result<(Token, Span), FormulaError> {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    match rest.chars().next() {
        None => Ok((Token::End, start..start)),
        Some('0'..='9' | '.') => read_number(rest, start),
        Some(first) if first.is_alphabetic() => read_word(rest, start),
        Some(first) => read_sign(rest, start, first),
    }
}

/// `rest` is the formula from byte `start` on, here and in the two functions below.
fn read_number(rest: &str, start: usize) -> Result<(Token, Span), FormulaError> {
    let digits = number_at(rest);
    let span = span_of(digits, start);
    match parse_number(digits) {
        Ok(number) => Ok((Token::Number(number), span)),
        Err(error) => {
            let cause = format!("{} {error}", quoted(digits));
            Err(FormulaError::new(&span, BadValue, cause, error.remedy()))
        }
    }
}

/// A hyphen is a minus sign, except in the id of a hypothesis.
fn read_word(rest: &str, start: usize) -> Result<(Token, Span), FormulaError> {
    let joined = leading(rest, |letter| is_in_word(letter) || letter == '-');
    if let Some(&known) = Hypothesis::ALL.iter().find(|known| known.to_string() == joined) {
        return Ok((Token::Hypothesis(known), span_of(joined, start)));
    }
    if let Some(meant) = misspelled_with_hyphens(joined) {
        let cause = format!("{} is not a hypothesis or a quantity", quoted(joined));
        let remedy = format!("did you mean `{meant}`?");
        return Err(FormulaError::new(&span_of(joined, start), UnknownName, cause, &remedy));
    }
    let word = leading(rest, is_in_word);
    let keyword = KEYWORDS.into_iter().find(|&keyword| keyword == word);
    Ok((keyword.map_or(Token::Name, Token::Fixed), span_of(word, start)))
}

fn read_sign(rest: &str, start: usize, first: char) -> Result<(Token, Span), FormulaError> {
    // Foreign signs come first, since some of them start with one of ours, as `=>` does.
    for (signs, remedy) in FOREIGN {
        if let Some(sign) = signs.iter().find(|&sign| rest.starts_with(sign)) {
            return Err(meaningless(sign, start, remedy));
        }
    }
    if let Some((written, sign)) = SIGNS.iter().find(|(written, _)| rest.starts_with(written)) {
        return Ok((Token::Fixed(sign), span_of(written, start)));
    }
    let remedy = "its signs are + - * / < <= = != >= > ( ) , :";
    Err(meaningless(&rest[..first.len_utf8()], start, remedy))
}

fn meaningless(sign: &str, start: usize, remedy: &str) -> FormulaError {
    let cause = format!("{} has no meaning in a formula", quoted(sign));
    FormulaError::new(&span_of(sign, start), Malformed, cause, remedy)
}

fn span_of(part: &str, start: usize) -> Span {
    start..start + part.len()
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '\''
}

fn leading(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.len() - text.trim_start_matches(belongs).len()]
}

/// Digits, with any exponent or percent sign.
fn number_at(text: &str) -> &str {
    let digits = leading(text, |letter| letter.is_ascii_digit() || letter == '.');
    let after = &text[digits.len()..];
    let end = after
        .strip_prefix(['e', 'E'])
        .map(|exponent| exponent.strip_prefix(['+', '-']).unwrap_or(exponent))
        .filter(|exponent| exponent.starts_with(|letter: char| letter.is_ascii_digit()))
        .map(|exponent| exponent.trim_start_matches(|letter: char| letter.is_ascii_digit()));
    let end = end.or(after.strip_prefix('%')).unwrap_or(after);
    &text[..text.len() - end.len()]
}

/// The name that a word such as `events-risng` was meant for. It would else be read as a difference.
fn misspelled_with_hyphens(word: &str) -> Option<String> {
    if !word.contains('-') || word.contains('_') || word.len() > LONGEST_MISSPELLING {
        return None;
    }
    let hypotheses = Hypothesis::ALL.iter().map(ToString::to_string);
    let quantities = Quantity::ALL.iter().map(|quantity| quantity.name().to_owned());
    let mut compounds = hypotheses.chain(quantities).filter(|name| name.contains(['-', '_']));
    compounds.find(|name| strsim::osa_distance(word, name) <= MAX_EDITS)
}
