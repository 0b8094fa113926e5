//! Cutting a formula into words, numbers and signs.

use num_rational::BigRational;

use super::{Fault, Span};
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
pub(super) fn next(text: &str, from: usize) -> Result<(Token, Span), Fault> {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    let span = |part: &str| start..start + part.len();
    let Some(first) = rest.chars().next() else { return Ok((Token::End, span(""))) };
    if first.is_ascii_digit() || first == '.' {
        let digits = number_at(rest);
        return match parse_number(digits) {
            Ok(number) => Ok((Token::Number(number), span(digits))),
            Err(error) => {
                let cause = format!("{} {error}", quoted(digits));
                Err(Fault::new(&span(digits), BadValue, cause, error.remedy()))
            }
        };
    }
    if first.is_alphabetic() {
        let joined = leading(rest, |letter| is_in_word(letter) || letter == '-');
        if let Some(&known) = Hypothesis::ALL.iter().find(|known| known.to_string() == joined) {
            return Ok((Token::Hypothesis(known), span(joined)));
        }
        if let Some(meant) = misspelled_with_hyphens(joined) {
            let cause = format!("{} is not a hypothesis or a quantity", quoted(joined));
            let remedy = format!("did you mean `{meant}`?");
            return Err(Fault::new(&span(joined), UnknownName, cause, &remedy));
        }
        let word = leading(rest, is_in_word);
        let keyword = KEYWORDS.into_iter().find(|&keyword| keyword == word);
        return Ok((keyword.map_or(Token::Name, Token::Fixed), span(word)));
    }
    let foreign = FOREIGN.iter().find_map(|(signs, remedy)| {
        signs.iter().find(|&sign| rest.starts_with(sign)).map(|&sign| (sign, *remedy))
    });
    let (sign, remedy) = match (foreign, SIGNS.iter().find(|(sign, _)| rest.starts_with(sign))) {
        (Some(foreign), _) => foreign,
        (None, Some((written, sign))) => return Ok((Token::Fixed(sign), span(written))),
        (None, None) => (&rest[..first.len_utf8()], "its signs are + - * / < <= = != >= > ( ) , :"),
    };
    let cause = format!("{} has no meaning in a formula", quoted(sign));
    Err(Fault::new(&span(sign), Malformed, cause, remedy))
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
    if !word.contains('-') || word.contains('_') || word.len() > 40 {
        return None;
    }
    let hypotheses = Hypothesis::ALL.iter().map(ToString::to_string);
    let quantities = Quantity::ALL.iter().map(|quantity| quantity.name().to_owned());
    let mut compounds = hypotheses.chain(quantities).filter(|name| name.contains(['-', '_']));
    compounds.find(|name| strsim::osa_distance(word, name) <= 2)
}
