//! The meaning of a syntax tree: which parts are numbers, and what each name refers to.

use itertools::Itertools;
use num_traits::{ToPrimitive, Zero};

use super::error::{FormulaError, Span};
use super::syntax::{self, Form, Node};
use super::variables::{Standing, Variables};
use crate::audit::Hypothesis;
use crate::claim::formula::{Comparison, Formula, Index, Relation, Side, Term, Variable};
use crate::claim::number::{Constant, Operation};
use crate::claim::quantity::{Kind, Quantity};
use crate::diagnostics::ErrorKind::{BadValue, Malformed, UnknownName};
use crate::diagnostics::{counted, did_you_mean, quoted};

/// No index is larger, so sums of them cannot overflow.
const MAX_FACTOR: i64 = 1_000_000_000;

/// Names that a user may expect, and what to write instead.
const ABSENT: [(&[&str], &str); 5] = [
    (&["T"], "write `horizon`"),
    (&["abs"], "bound both sides, as in `-1 <= score(t) <= 1`"),
    (&["min", "max"], "compare with each, using `and` or `or`"),
    (&["true", "false"], "write a comparison, such as `1 = 1`"),
    (&["theorem", "lemma", "corollary"], "write the statement out: examples/claims/paper has each"),
];

struct Resolver<'a> {
    text: &'a str,
    variables: Variables<'a>,
}

pub(in crate::claim) fn read(text: &str) -> Result<Formula, FormulaError> {
    let tree = syntax::parse(text)?;
    Resolver { text, variables: Variables::new(text) }.formula(&tree)
}

/// The paper's hypotheses in the language, which gives them margins to aim by.
fn definition(hypothesis: Hypothesis) -> Result<Formula, FormulaError> {
    read(match hypothesis {
        Hypothesis::NoRecovery => return Ok(Formula::Recovers(false)),
        Hypothesis::EventsRising => "for t, e: chance(e, t + 1) >= chance(e, t)",
        Hypothesis::ClosureRising => "for t: closure(t + 1) >= closure(t)",
        Hypothesis::JointClosureRising => {
            "for t: no_event(t + 1) * closure(t + 1) >= no_event(t) * closure(t)"
        }
        Hypothesis::PenaltyOrder => "for e: penalty(e) >= closure_penalty",
        Hypothesis::AlphaBound => {
            "for t: loss(t + 1) - loss(t) >= closure_penalty * (closure(t + 1) - closure(t))"
        }
        Hypothesis::AlphaBoundShifted => {
            "for t: loss(t + 2) - loss(t + 1) >= closure_penalty * (closure(t + 1) - closure(t))"
        }
    })
}

impl Resolver<'_> {
    fn formula(&mut self, node: &Node) -> Result<Formula, FormulaError> {
        match &node.form {
            Form::Hypothesis(hypothesis) => definition(*hypothesis),
            Form::Not(inner) => Ok(self.formula(inner)?.negated()),
            Form::Binding(binder @ ("for" | "exists"), names, body) => {
                let bind = if *binder == "for" { Formula::For } else { Formula::Exists };
                self.binding(names, bind, |this| this.formula(body))
            }
            Form::Chain(first, rest) if matches!(rest[0].0, "and" | "or" | "implies") => {
                let parts = operands(first, rest).map(|node| self.formula(node)).try_collect()?;
                Ok(match rest[0].0 {
                    "and" => Formula::All(parts),
                    "or" => Formula::Any(parts),
                    _ => Formula::implication(parts),
                })
            }
            Form::Chain(first, rest) if Relation::written(rest[0].0).is_some() => {
                // `a < b < c` is `a < b and b < c`.
                let lefts = operands(first, rest);
                let links =
                    lefts.zip(rest).map(|(left, (sign, right))| self.comparison(left, sign, right));
                let mut links: Vec<_> = links.try_collect()?;
                Ok(if links.len() == 1 { links.remove(0) } else { Formula::All(links) })
            }
            _ => {
                // An error within the number is the more useful one.
                self.term(node)?;
                let remedy = "compare it with something, as in `score(t) <= 0`";
                Err(FormulaError::new(
                    &node.span,
                    Malformed,
                    "this is a number, where a statement should be",
                    remedy,
                ))
            }
        }
    }

    fn comparison(
        &mut self,
        left: &Node,
        sign: &str,
        right: &Node,
    ) -> Result<Formula, FormulaError> {
        let sides = [self.side(left)?, self.side(right)?];
        for (one, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
            if let (Term::Count(slot), true) = (&one.term, other.term.names_a_period()) {
                self.variables.note(*slot, Standing::Compared, Kind::Period, &left.span)?;
            }
        }
        if let (Term::Count(one), Term::Count(other)) = (&sides[0].term, &sides[1].term) {
            self.variables.note_peers(*one, *other);
        }
        let relation = Relation::written(sign).unwrap_or(Relation::Equal);
        Ok(Formula::Compare(Box::new(Comparison::new(sides, relation))))
    }

    fn side(&mut self, node: &Node) -> Result<Side, FormulaError> {
        let text = self.text[node.span.clone()].split_whitespace().join(" ");
        Ok(Side { term: self.term(node)?, text })
    }

    fn term(&mut self, node: &Node) -> Result<Term, FormulaError> {
        match &node.form {
            Form::Number(number) => Ok(Term::Constant(Constant::new(number))),
            Form::Name(name, arguments) => self.named(name, arguments, &node.span),
            Form::Minus(inner) => {
                let zero = Term::Constant(Constant::new(&Zero::zero()));
                Ok(Term::Chain(Box::new(zero), vec![(Operation::Subtract, self.term(inner)?)]))
            }
            Form::Binding("sum", names, body) => {
                self.binding(names, Term::Sum, |this| this.term(body))
            }
            Form::Chain(first, rest) => {
                let operations: Option<Vec<_>> =
                    rest.iter().map(|(sign, _)| Operation::written(sign)).collect();
                let operations = operations.ok_or_else(|| not_a_number(node))?;
                let first = Box::new(self.term(first)?);
                let terms: Vec<_> = rest.iter().map(|(_, node)| self.term(node)).try_collect()?;
                Ok(Term::Chain(first, operations.into_iter().zip(terms).collect()))
            }
            _ => Err(not_a_number(node)),
        }
    }

    fn binding<T>(
        &mut self,
        names: &[Span],
        bind: fn(Variable, Box<T>) -> T,
        body: impl FnOnce(&mut Self) -> Result<T, FormulaError>,
    ) -> Result<T, FormulaError> {
        names.iter().try_for_each(|name| self.variables.bind(name))?;
        let mut body = body(self)?;
        for _ in names {
            if let Some(variable) = self.variables.release()? {
                body = bind(variable, Box::new(body));
            }
        }
        Ok(body)
    }

    fn named(
        &mut self,
        span: &Span,
        arguments: &[Node],
        whole: &Span,
    ) -> Result<Term, FormulaError> {
        let name = &self.text[span.clone()];
        if let Some(slot) = self.variables.slot(name) {
            let cause = format!("{} is a variable, and takes nothing in brackets", quoted(name));
            let fault = FormulaError::new(whole, Malformed, cause, "write `*` for a product");
            return if arguments.is_empty() { Ok(Term::Count(slot)) } else { Err(fault) };
        }
        let quantity = Quantity::named(name).ok_or_else(|| self.unknown(span, arguments))?;
        if arguments.len() != quantity.kinds().len() {
            let wanted = counted(quantity.kinds().len(), "argument");
            let cause = format!("`{name}` takes {wanted}, and has {}", arguments.len());
            return Err(FormulaError::new(whole, Malformed, cause, &quantity.usage()));
        }
        if let Some(slot) = quantity.slot() {
            return Ok(Term::Count(slot));
        }
        let indices =
            arguments.iter().zip(quantity.kinds()).map(|(node, &kind)| self.index(node, kind));
        Ok(Term::Quantity(quantity, indices.try_collect()?))
    }

    fn unknown(&self, span: &Span, arguments: &[Node]) -> FormulaError {
        let name = &self.text[span.clone()];
        let mut known =
            Quantity::ALL.iter().map(|quantity| quantity.name().to_owned()).collect_vec();
        if arguments.is_empty() {
            known.extend(Hypothesis::ALL.iter().map(ToString::to_string));
            known.extend(self.variables.names().map(str::to_owned));
        }
        let hint = ABSENT.iter().find(|(names, _)| names.contains(&name));
        let remedy = hint.map_or_else(|| did_you_mean(name, &known), |&(_, hint)| hint.to_owned());
        // A name of one or two letters is more likely a variable than a misspelling.
        let seems_misspelled = name.chars().count() > 2 && remedy.ends_with('?');
        if hint.is_some() || !arguments.is_empty() || seems_misspelled {
            return FormulaError::new(
                span,
                UnknownName,
                format!("{} is not a known name", quoted(name)),
                &remedy,
            );
        }
        let remedy = format!(
            "put {} or {} before it; one state or event is given by its number, from 1",
            quoted(&format!("for {name}:")),
            quoted(&format!("exists {name}:"))
        );
        FormulaError::new(span, UnknownName, format!("{} is never bound", quoted(name)), &remedy)
    }

    fn index(&mut self, node: &Node, kind: Kind) -> Result<Index, FormulaError> {
        let Some(index) = linear(&self.term(node)?) else {
            let remedy =
                "use whole numbers and variables, added, subtracted or times a whole number";
            return Err(FormulaError::new(
                &node.span,
                BadValue,
                format!("this cannot count as {kind}"),
                remedy,
            ));
        };
        if index.terms.is_empty() && index.constant < kind.first() {
            let cause = format!("{} cannot be {kind}", index.constant);
            let remedy = "periods, states and events count from 1, and waits from 0";
            return Err(FormulaError::new(&node.span, BadValue, cause, remedy));
        }
        self.note_uses(&index, kind, node)?;
        Ok(index)
    }

    /// Records what an argument of a given kind says about the variables in it.
    fn note_uses(&mut self, index: &Index, kind: Kind, node: &Node) -> Result<(), FormulaError> {
        if let [(first, 1), (second, _)] = index.terms[..]
            && kind != Kind::Wait
        {
            self.variables.note_sum(first, second, kind);
        }
        let (standing, kind) = match (&node.form, kind, index.terms.len()) {
            (Form::Name(..), ..) => (Standing::Alone, kind),
            (_, Kind::Wait, _) | (_, Kind::Period, 2..) => (Standing::Mixed, Kind::Offset),
            (_, _, 2..) => (Standing::Mixed, Kind::Gap),
            _ => (Standing::Shifted, kind),
        };
        for &(slot, _) in &index.terms {
            self.variables.note(slot, standing, kind, &node.span)?;
        }
        Ok(())
    }
}

/// The parts of a chain, without its operators.
fn operands<'a>(first: &'a Node, rest: &'a [(&str, Node)]) -> impl Iterator<Item = &'a Node> {
    [first].into_iter().chain(rest.iter().map(|(_, node)| node))
}

fn not_a_number(node: &Node) -> FormulaError {
    let remedy = "join statements with `and`, `or` or `implies`";
    FormulaError::new(
        &node.span,
        Malformed,
        "this is a statement, where a number should be",
        remedy,
    )
}

/// The term as a whole number plus whole multiples of variables, if it is one.
fn linear(term: &Term) -> Option<Index> {
    match term {
        Term::Constant(constant) => {
            let whole = constant.exact.is_int().then_some(constant.float)?.to_i64()?;
            Index { constant: 1, terms: Vec::new() }.times(whole)
        }
        Term::Count(slot) => Some(Index { constant: 0, terms: vec![(*slot, 1)] }),
        Term::Chain(first, rest) => {
            rest.iter().try_fold(linear(first)?, |left, (operation, right)| {
                let right = linear(right)?;
                match operation {
                    Operation::Add => left.plus(right),
                    Operation::Subtract => left.plus(right.times(-1)?),
                    Operation::Multiply if left.terms.is_empty() => right.times(left.constant),
                    Operation::Multiply if right.terms.is_empty() => left.times(right.constant),
                    _ => None,
                }
            })
        }
        Term::Quantity(..) | Term::Sum(..) => None,
    }
}

impl Index {
    fn plus(mut self, other: Self) -> Option<Self> {
        self.constant += other.constant;
        self.terms.extend(other.terms);
        (self.constant.abs() <= MAX_FACTOR).then_some(self)
    }

    fn times(mut self, factor: i64) -> Option<Self> {
        for number in self.terms.iter_mut().map(|(_, own)| own).chain([&mut self.constant]) {
            *number = number.checked_mul(factor).filter(|product| product.abs() <= MAX_FACTOR)?;
        }
        Some(self)
    }
}
