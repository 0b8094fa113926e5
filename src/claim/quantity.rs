//! The quantities that a formula can name, in one table.

use std::fmt;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::slots::{HORIZON, ONE_STEP_PERIOD, OPTIMAL_PERIOD};
use crate::search::candidate::Sizes;

/// What a variable ranges over, or an argument counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Period,
    Wait,
    /// From 0 to T: a variable that only arithmetic turns into a period or a wait.
    Offset,
    State,
    Event,
    /// From 0: a variable that is only added to a state or an event.
    Gap,
}

/// The parts of a model that something can depend on, beside the matrix, with one bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Reads(u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    Value,
    Score,
    Belief,
    Closure,
    Chance,
    NoEvent,
    Loss,
    Move,
    Risk,
    ClosureChance,
    Penalty,
    ClosurePenalty,
    OptimalPeriod,
    OneStepPeriod,
    Horizon,
}

impl Reads {
    pub const NOTHING: Self = Self(0);
    pub const START: Self = Self(0b1);
    /// The horizon, and the start too, since that decides which periods have a belief.
    pub const PERIODS: Self = Self(0b10 | Self::START.0);
    pub const PENALTIES: Self = Self(0b100);
    pub const CLOSURE_CHANCES: Self = Self(0b1000);
    pub const CLOSURE_PENALTY: Self = Self(0b1_0000);
    pub const EVERYTHING: Self = Self(0b1_1111);

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, part: Self) -> bool {
        self.and(part) == self
    }
}

impl Quantity {
    #[rustfmt::skip]
    pub const ALL: [Self; 15] = [
        Self::Value, Self::Score, Self::Belief, Self::Closure, Self::Chance, Self::NoEvent, Self::Loss,
        Self::Move, Self::Risk, Self::ClosureChance, Self::Penalty, Self::ClosurePenalty,
        Self::OptimalPeriod, Self::OneStepPeriod, Self::Horizon,
    ];

    #[rustfmt::skip]
    fn definition(self) -> (&'static str, &'static [Kind], Reads) {
        use Kind::{Event, Period, State, Wait};
        match self {
            Self::Value          => ("value",           &[Period, Wait],  Reads::EVERYTHING),
            Self::Score          => ("score",           &[Period],        Reads::EVERYTHING),
            Self::Belief         => ("belief",          &[State, Period], Reads::PERIODS),
            Self::Closure        => ("closure",         &[Period],        Reads::PERIODS.and(Reads::CLOSURE_CHANCES)),
            Self::Chance         => ("chance",          &[Event, Period], Reads::PERIODS),
            Self::NoEvent        => ("no_event",        &[Period],        Reads::PERIODS),
            Self::Loss           => ("loss",            &[Period],        Reads::PERIODS.and(Reads::PENALTIES)),
            Self::Move           => ("move",            &[State, State],  Reads::NOTHING),
            Self::Risk           => ("risk",            &[State, Event],  Reads::NOTHING),
            Self::ClosureChance  => ("closure_chance",  &[State],         Reads::CLOSURE_CHANCES),
            Self::Penalty        => ("penalty",         &[Event],         Reads::PENALTIES),
            Self::ClosurePenalty => ("closure_penalty", &[],              Reads::CLOSURE_PENALTY),
            Self::OptimalPeriod  => ("optimal_period",  &[],              Reads::EVERYTHING),
            Self::OneStepPeriod  => ("one_step_period", &[],              Reads::EVERYTHING),
            Self::Horizon        => ("horizon",         &[],              Reads::PERIODS),
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|quantity| quantity.name() == name)
    }

    pub fn name(self) -> &'static str {
        self.definition().0
    }

    /// What its arguments count.
    pub fn kinds(self) -> &'static [Kind] {
        self.definition().1
    }

    pub fn reads(self) -> Reads {
        self.definition().2
    }

    /// Those that are periods are kept among the variables, so that an argument can use them.
    pub fn slot(self) -> Option<usize> {
        match self {
            Self::OptimalPeriod => Some(OPTIMAL_PERIOD),
            Self::OneStepPeriod => Some(ONE_STEP_PERIOD),
            Self::Horizon => Some(HORIZON),
            _ => None,
        }
    }

    /// How to write it.
    pub fn usage(self) -> String {
        match self.kinds() {
            [] => format!("write `{}` alone", self.name()),
            kinds => format!("give it {}", kinds.iter().join(", and then ")),
        }
    }
}

impl Kind {
    pub fn is_time(self) -> bool {
        matches!(self, Self::Period | Self::Wait | Self::Offset)
    }

    /// Whether arithmetic can turn one into the other.
    pub fn is_akin_to(self, other: Self) -> bool {
        match (self.is_time(), other.is_time()) {
            (true, true) => true,
            (false, false) => self == Self::Gap || other == Self::Gap,
            _ => false,
        }
    }

    /// Where its count starts.
    pub fn first(self) -> i64 {
        match self {
            Self::Wait | Self::Offset | Self::Gap => 0,
            Self::Period | Self::State | Self::Event => 1,
        }
    }

    /// The values that a variable of this kind takes in a model.
    pub fn range(self, sizes: Sizes) -> RangeInclusive<i64> {
        let last = match self {
            Self::Period | Self::Offset => sizes.periods,
            Self::Wait => sizes.periods - 1,
            Self::State => sizes.states,
            Self::Event => sizes.events,
            Self::Gap => sizes.states.max(sizes.events),
        };
        self.first()..=last as i64
    }

    /// How many values that is.
    pub fn count(self, sizes: Sizes) -> f64 {
        (self.range(sizes).end() + 1 - self.first()) as f64
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Period => "a period",
            Self::Wait => "a number of waits",
            Self::Offset => "a number of periods",
            Self::State => "a state",
            Self::Event => "an event",
            Self::Gap => "a number of states or events",
        })
    }
}
