//! The grammar. It does not yet tell numbers from statements, so a bracket can hold either.

use std::ops::Range;

use num_rational::BigRational;

use super::error::{FormulaError, Span};
use super::tokens::{self, KEYWORDS, Token};
use crate::audit::Hypothesis;
use crate::claim::slots::MAX_VARIABLES;
use crate::diagnostics::ErrorKind::{Empty, Malformed, TooLarge};
use crate::diagnostics::quoted;

/// Formulas are read and evaluated by recursion, so their depth is limited to spare the stack.
const MAX_DEPTH: usize = 50;
const MAX_TOKENS: usize = 5_000;

/// The operators between two parts, from those that bind most loosely.
const LEVELS: [&[&str]; 6] =
    [&["implies"], &["or"], &["and"], &["<", "<=", "=", "!=", ">=", ">"], &["+", "-"], &["*", "/"]];
/// The level of what `not` applies to.
const COMPARISON: usize = 3;
/// The keywords and signs with which a part can start.
const OPENERS: [&str; 6] = ["not", "-", "for", "exists", "sum", "("];
/// The lengths of the words that may be taken for a misspelled keyword. One letter is a variable.
const MISSPELLED_LENGTHS: Range<usize> = 2..12;
/// How like a keyword such a word must be, from 0 to 1, by Jaro and Winkler's measure.
const KEYWORD_LIKENESS: f64 = 0.87;

pub(super) struct Node {
    pub span: Span,
    pub form: Form,
}

pub(super) enum Form {
    Number(BigRational),
    Hypothesis(Hypothesis),
    /// A variable or a quantity, and what is in brackets after it.
    Name(Span, Vec<Node>),
    /// `for`, `exists` or `sum`, with its variables.
    Binding(&'static str, Vec<Span>, Box<Node>),
    Not(Box<Node>),
    Minus(Box<Node>),
    /// Two or more parts, joined by operators of one level. A long sum is thus not a deep tree.
    Chain(Box<Node>, Vec<(&'static str, Node)>),
}

struct Parser<'a> {
    text: &'a str,
    token: Token,
    span: Span,
    /// Where the token before this one stands.
    previous: Span,
    /// What the limits apply to: the tokens so far, the nesting here, and the variables in scope.
    tokens: usize,
    depth: usize,
    variables: usize,
}

pub(super) fn parse(text: &str) -> Result<Node, FormulaError> {
    let (token, span) = tokens::next(text, 0)?;
    if token == Token::End {
        let remedy = "write one, such as `for t: score(t + 1) <= score(t)`";
        return Err(FormulaError::new(&span, Empty, "the formula is empty", remedy));
    }
    let mut parser =
        Parser { text, token, span, previous: 0..0, tokens: 0, depth: 0, variables: 0 };
    let node = parser.chain(0)?;
    match parser.token {
        Token::End => Ok(node),
        Token::Fixed(")") => Err(parser.malformed("this `)` closes nothing", "remove it")),
        _ => Err(parser.expected("an operator")),
    }
}

impl Parser<'_> {
    /// Parts that are joined by the operators of one of the `LEVELS`, or just one part.
    fn chain(&mut self, level: usize) -> Result<Node, FormulaError> {
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        let first = self.chain(level + 1)?;
        let mut rest = Vec::new();
        while let Some(&operator) = operators.iter().find(|sign| self.token == Token::Fixed(sign)) {
            self.advance()?;
            rest.push((operator, self.chain(level + 1)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        let span = first.span.start..self.previous.end;
        Ok(Node { span, form: Form::Chain(Box::new(first), rest) })
    }

    fn operand(&mut self) -> Result<Node, FormulaError> {
        if self.depth > MAX_DEPTH {
            let cause =
                format!("the formula is nested more than {MAX_DEPTH} deep, which is the limit");
            return Err(FormulaError::new(
                &self.span,
                TooLarge,
                cause,
                "leave out needless brackets",
            ));
        }
        let start = self.span.start;
        self.depth += 1;
        let form = self.form()?;
        self.depth -= 1;
        Ok(Node { span: start..self.previous.end, form })
    }

    fn form(&mut self) -> Result<Form, FormulaError> {
        let token = self.token.clone();
        let span = self.span.clone();
        if !matches!(token, Token::Number(_) | Token::Hypothesis(_) | Token::Name)
            && !OPENERS.iter().any(|opener| token == Token::Fixed(opener))
        {
            return Err(self.expected("a number, a quantity or a statement"));
        }
        self.advance()?;
        Ok(match token {
            Token::Number(number) => Form::Number(number),
            Token::Hypothesis(hypothesis) => Form::Hypothesis(hypothesis),
            Token::Name => Form::Name(span, self.arguments()?),
            Token::Fixed("not") => Form::Not(Box::new(self.chain(COMPARISON)?)),
            Token::Fixed("-") => Form::Minus(Box::new(self.operand()?)),
            Token::Fixed(binder @ ("for" | "exists")) => self.binding(binder)?,
            Token::Fixed("sum") => {
                self.require("(", "write a sum as in `sum(s: belief(s, t))`")?;
                let sum = self.binding("sum")?;
                self.close_bracket()?;
                sum
            }
            // The only opener left is a bracket.
            _ => {
                let inner = self.chain(0)?;
                self.close_bracket()?;
                inner.form
            }
        })
    }

    fn arguments(&mut self) -> Result<Vec<Node>, FormulaError> {
        let mut arguments = Vec::new();
        if self.take("(")? && !self.take(")")? {
            arguments.push(self.chain(0)?);
            while self.take(",")? {
                arguments.push(self.chain(0)?);
            }
            self.close_bracket()?;
        }
        Ok(arguments)
    }

    /// Its body reaches as far to the right as it can.
    fn binding(&mut self, binder: &'static str) -> Result<Form, FormulaError> {
        let mut names = vec![self.variable()?];
        while self.take(",")? {
            names.push(self.variable()?);
        }
        self.require(":", "list only names before it, as in `for t, j: j >= 1 implies …`")?;
        let body = self.chain(0)?;
        self.variables -= names.len();
        Ok(Form::Binding(binder, names, Box::new(body)))
    }

    fn variable(&mut self) -> Result<Span, FormulaError> {
        if self.token != Token::Name {
            return Err(self.expected("the name of a variable"));
        }
        self.variables += 1;
        if self.variables > MAX_VARIABLES {
            let cause =
                format!("more than {MAX_VARIABLES} variables are nested, which is the limit");
            return Err(FormulaError::new(
                &self.span,
                TooLarge,
                cause,
                "split the claim into several",
            ));
        }
        self.advance()?;
        Ok(self.previous.clone())
    }

    fn close_bracket(&mut self) -> Result<(), FormulaError> {
        match self.token {
            Token::Fixed(")") => self.advance(),
            Token::End => Err(self.malformed("a bracket is still open at the end", "add `)`")),
            Token::Fixed(":") => Err(self.malformed(
                "a `:` can only follow the variables of `for`, `exists` or `sum`",
                "for a largest or a least, use `for` or `exists`; \
                 for part of a sum, shift its argument, as in `sum(k: loss(t - k))`",
            )),
            _ => Err(self.expected("an operator or `)`")),
        }
    }

    fn require(&mut self, sign: &'static str, remedy: &str) -> Result<(), FormulaError> {
        if self.take(sign)? {
            Ok(())
        } else {
            Err(self.malformed(format!("`{sign}` is missing"), remedy))
        }
    }

    fn take(&mut self, sign: &'static str) -> Result<bool, FormulaError> {
        let is_next = self.token == Token::Fixed(sign);
        if is_next {
            self.advance()?;
        }
        Ok(is_next)
    }

    fn advance(&mut self) -> Result<(), FormulaError> {
        self.tokens += 1;
        if self.tokens > MAX_TOKENS {
            let cause = format!(
                "the formula has more than {MAX_TOKENS} words and signs, which is the limit"
            );
            return Err(FormulaError::new(
                &self.span,
                TooLarge,
                cause,
                "shorten it with `for` or `sum`",
            ));
        }
        let (token, span) = tokens::next(self.text, self.span.end)?;
        self.token = token;
        self.previous = std::mem::replace(&mut self.span, span);
        Ok(())
    }

    fn expected(&self, what: &str) -> FormulaError {
        if self.token == Token::End {
            return self
                .malformed(format!("the formula ends where it needs {what}"), "complete it");
        }
        let before = &self.text[self.previous.clone()];
        let found = &self.text[self.span.clone()];
        if matches!(found, "iff" | "xor") {
            let remedy = "write it out, as in `(a implies b) and (b implies a)`";
            return self.malformed(format!("there is no `{found}`"), remedy);
        }
        // A misspelled keyword passes for a name, and the fault may show only at the next word.
        for (word, span) in [(found, &self.span), (before, &self.previous)] {
            if let Some(keyword) = keyword_meant_by(word) {
                let cause = format!("{} is not a keyword", quoted(word));
                return FormulaError::new(
                    span,
                    Malformed,
                    cause,
                    &format!("did you mean `{keyword}`?"),
                );
            }
        }
        let remedy = "look for a missing sign, such as the `*` of a product, or one too many";
        self.malformed(format!("{} stands where {what} should", quoted(found)), remedy)
    }

    /// At the current token, or at the last if there are no more.
    fn malformed(&self, cause: impl Into<String>, remedy: &str) -> FormulaError {
        let span = if self.token == Token::End { &self.previous } else { &self.span };
        FormulaError::new(span, Malformed, cause, remedy)
    }
}

fn keyword_meant_by(word: &str) -> Option<&'static str> {
    if KEYWORDS.contains(&word) || !MISSPELLED_LENGTHS.contains(&word.len()) {
        return None;
    }
    match word.to_lowercase().as_str() {
        "forall" | "all" | "every" => Some("for"),
        "if" | "then" => Some("implies"),
        word => KEYWORDS
            .into_iter()
            .find(|keyword| strsim::jaro_winkler(word, keyword) > KEYWORD_LIKENESS),
    }
}
