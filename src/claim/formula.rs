//! A formula, once it is understood. Every `not` has been moved into the comparisons.

use std::cmp::Ordering;

use super::number::{Constant, Operation};
use super::quantity::{Kind, Quantity};
use super::slots::FIRST_VARIABLE;

#[derive(Clone, Debug)]
pub(super) enum Formula {
    Compare(Box<Comparison>),
    /// That some state which can be reached can be left and entered again, or that none can.
    Recovers(bool),
    All(Vec<Formula>),
    Any(Vec<Formula>),
    /// An implication: the negation of its premise, which excuses it, and its conclusion.
    Unless(Box<Formula>, Box<Formula>),
    For(Variable, Box<Formula>),
    Exists(Variable, Box<Formula>),
}

#[derive(Clone, Debug)]
pub(super) struct Comparison {
    pub sides: [Side; 2],
    pub relation: Relation,
    /// Whether it is only between counts, as `j >= 1` is, and so just selects instances.
    pub is_guard: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Side {
    pub term: Term,
    /// As it was written.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Below,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Above,
}

#[derive(Clone, Debug)]
pub(super) enum Term {
    Constant(Constant),
    /// The whole number in a slot.
    Count(usize),
    Quantity(Quantity, Vec<Index>),
    /// Worked from left to right.
    Chain(Box<Term>, Vec<(Operation, Term)>),
    Sum(Variable, Box<Term>),
}

/// The argument of a quantity: a constant, plus each slot times its factor.
#[derive(Clone, Debug)]
pub(super) struct Index {
    pub constant: i64,
    pub terms: Vec<(usize, i64)>,
}

#[derive(Clone, Debug)]
pub(super) struct Variable {
    pub name: String,
    pub kind: Kind,
    pub slot: usize,
}

impl Formula {
    /// `a implies b implies c` is `a and b implies c`.
    pub fn implication(mut parts: Vec<Self>) -> Self {
        let conclusion = parts.pop().unwrap_or(Self::All(Vec::new()));
        let premise = if parts.len() == 1 { parts.remove(0) } else { Self::All(parts) };
        Self::Unless(Box::new(premise.negated()), Box::new(conclusion))
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Compare(mut comparison) => {
                comparison.relation = comparison.relation.negated();
                Self::Compare(comparison)
            }
            Self::Recovers(recovers) => Self::Recovers(!recovers),
            Self::All(parts) => Self::Any(negate_each(parts)),
            Self::Any(parts) => Self::All(negate_each(parts)),
            Self::Unless(excuse, conclusion) => Self::All(negate_each(vec![*excuse, *conclusion])),
            Self::For(variable, body) => Self::Exists(variable, Box::new(body.negated())),
            Self::Exists(variable, body) => Self::For(variable, Box::new(body.negated())),
        }
    }

    /// That some instance of it is defined and meets its premises, whatever its conclusion.
    pub fn not_vacuous(self) -> Self {
        match self {
            Self::For(variable, body) => Self::Exists(variable, Box::new(body.not_vacuous())),
            Self::All(parts) => Self::Any(parts.into_iter().map(Self::not_vacuous).collect()),
            Self::Unless(excuse, conclusion) => {
                Self::All(vec![excuse.negated(), conclusion.not_vacuous()])
            }
            // It is true or false, which is to say that it is defined.
            other => Self::Any(vec![other.clone(), other.negated()]),
        }
    }
}

fn negate_each(parts: Vec<Formula>) -> Vec<Formula> {
    parts.into_iter().map(Formula::negated).collect()
}

impl Comparison {
    pub fn new(sides: [Side; 2], relation: Relation) -> Self {
        let is_guard = sides.iter().all(|side| side.term.only_counts());
        Self { sides, relation, is_guard }
    }
}

impl Term {
    fn only_counts(&self) -> bool {
        match self {
            Self::Constant(_) | Self::Count(_) => true,
            Self::Quantity(..) | Self::Sum(..) => false,
            Self::Chain(first, rest) => {
                first.only_counts() && rest.iter().all(|(_, term)| term.only_counts())
            }
        }
    }

    /// Whether it starts with `horizon`, `optimal_period` or `one_step_period`.
    pub fn names_a_period(&self) -> bool {
        match self {
            Self::Count(slot) => *slot < FIRST_VARIABLE,
            Self::Chain(first, _) => first.names_a_period(),
            _ => false,
        }
    }
}

impl Relation {
    const ALL: [Self; 6] =
        [Self::Below, Self::AtMost, Self::Equal, Self::Unequal, Self::AtLeast, Self::Above];

    pub fn written(sign: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|relation| relation.sign() == sign)
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Below => "<",
            Self::AtMost => "<=",
            Self::Equal => "=",
            Self::Unequal => "!=",
            Self::AtLeast => ">=",
            Self::Above => ">",
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Below => Self::AtLeast,
            Self::AtMost => Self::Above,
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::AtLeast => Self::Below,
            Self::Above => Self::AtMost,
        }
    }

    pub fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Below => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::AtLeast => order.is_ge(),
            Self::Above => order.is_gt(),
        }
    }
}
