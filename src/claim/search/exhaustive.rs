//! Every model whose numbers lie on a grid, each by its number.

use std::fmt;
use std::ops::RangeInclusive;

use itertools::{Itertools, iproduct};
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::Grid;
use super::draw::FINEST_GRID;
use super::objective::Objective;
use crate::TooMuchWork;
use crate::claim::quantity::Reads;
use crate::search::SearchError;
use crate::search::candidate::{Candidate, Fraction, Sizes};
use crate::search::chances::Chances;

const MAX_MODELS: f64 = 1e8;
/// Some half an hour on one core.
const MAX_STEPS: f64 = 5e10;
const DEFAULT_HORIZON: usize = 4;
/// A penalty's numerator and denominator have at most nine digits.
const TERM_LIMIT: u64 = 1_000_000_000;
/// A float holds every whole number below this, so such a count can be printed in full.
const EXACT_COUNTS: f64 = 1e15;

/// The models of a grid, the smallest first. What the claim cannot notice is not varied.
pub(super) struct GridModels<'a> {
    objective: &'a Objective<'a>,
    steps: u32,
    penalties: Vec<Fraction>,
    horizons: RangeInclusive<usize>,
    /// Each size, and how many models have it.
    classes: Vec<(Sizes, usize)>,
}

/// A number, to be read one digit at a time in whatever base is asked for.
struct Digits(usize);

impl<'a> GridModels<'a> {
    pub fn new(objective: &'a Objective, grid: &Grid) -> Result<Self, SearchError> {
        let penalties: Option<Vec<_>> = grid.penalties.iter().map(short_fraction).collect();
        let penalties =
            penalties.ok_or(SearchError::Grid)?.into_iter().sorted().dedup().collect_vec();
        if penalties.is_empty() || !(1..=FINEST_GRID).contains(&grid.steps) {
            return Err(SearchError::Grid);
        }
        let request = objective.request;
        let mut horizons = request.horizons.clone().unwrap_or(DEFAULT_HORIZON..=DEFAULT_HORIZON);
        if !objective.reads(Reads::PERIODS) {
            horizons = *horizons.start()..=*horizons.start();
        }
        let all_sizes = iproduct!(request.states.clone(), request.events.clone(), horizons.clone())
            .map(|(states, events, periods)| Sizes { states, events, periods })
            .collect_vec();
        let mut models =
            Self { objective, steps: grid.steps, penalties, horizons, classes: Vec::new() };
        models.require_affordable(&all_sizes)?;
        models.classes =
            all_sizes.into_iter().map(|sizes| (sizes, models.count_of(sizes) as usize)).collect();
        Ok(models)
    }

    fn require_affordable(&self, all_sizes: &[Sizes]) -> Result<(), TooMuchWork> {
        let mut models = 0.0;
        let mut steps = 0.0;
        for &sizes in all_sizes {
            models += self.count_of(sizes);
            steps += self.count_of(sizes) * self.objective.steps(sizes);
        }
        // How many models of this claim's average cost the steps would allow.
        let limit = MAX_MODELS.min((MAX_STEPS * models / steps).floor());
        if models > limit {
            let count =
                if models < EXACT_COUNTS { models.to_string() } else { format!("{models:.1e}") };
            return Err(TooMuchWork::new(format!(
                "that grid has {count} models, and the limit for this claim is {limit}: \
                 take fewer states, events, steps or penalties"
            )));
        }
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.classes.iter().map(|(_, count)| count).sum()
    }

    /// In floats, since it can be astronomical. It is exact wherever it is within the limit.
    fn count_of(&self, Sizes { states, events, .. }: Sizes) -> f64 {
        let steps = f64::from(self.steps);
        let penalties = self.penalties.len() as f64;
        let choices = [
            (Reads::NOTHING, ways_to_share(self.steps, states + events).powi(states as i32)),
            (Reads::START, ways_to_share(self.steps, states)),
            (Reads::CLOSURE_CHANCES, (steps + 1.0).powi(states as i32)),
            (Reads::PENALTIES, penalties.powi(events as i32)),
            (Reads::CLOSURE_PENALTY, penalties),
        ];
        choices
            .into_iter()
            .filter(|&(part, _)| self.objective.reads(part))
            .map(|(_, count)| count)
            .product()
    }

    /// The number picks a class, and what is left of it is read as one digit for each choice.
    pub fn model(&self, mut number: usize) -> Candidate {
        let mut class = 0;
        while number >= self.classes[class].1 {
            number -= self.classes[class].1;
            class += 1;
        }
        let Sizes { states, events, periods } = self.classes[class].0;
        let digits = &mut Digits(number);
        let rows = (0..states).map(|_| digits.shares(self.steps, states + events)).collect();
        let mut penalties =
            (0..events).map(|_| self.penalty(Reads::PENALTIES, 1, digits)).collect_vec();
        penalties.push(self.penalty(Reads::CLOSURE_PENALTY, 0, digits));
        let levels =
            if self.objective.reads(Reads::CLOSURE_CHANCES) { self.steps as usize + 1 } else { 1 };
        let closure = (0..states).map(|_| digits.next(levels) as u32).collect();
        // No digits are left for a start that is not varied, and that puts it in the first state.
        let start = digits.shares(self.steps, states);
        Candidate {
            chances: Chances { grid: self.steps, rows, start, closure },
            penalties,
            horizon: periods,
        }
    }

    /// The next penalty of the list, or `unread` if the claim does not read that part.
    fn penalty(&self, part: Reads, unread: u64, digits: &mut Digits) -> Fraction {
        if self.objective.reads(part) {
            self.penalties[digits.next(self.penalties.len())]
        } else {
            unread.into()
        }
    }
}

impl Digits {
    fn next(&mut self, base: usize) -> usize {
        let digit = self.0 % base;
        self.0 /= base;
        digit
    }

    /// One of the ways to share `units` among `parts`. The first way gives all to the first part.
    fn shares(&mut self, mut units: u32, parts: usize) -> Vec<u32> {
        let mut rank = self.next(ways_to_share(units, parts) as usize) as f64;
        let mut shares = Vec::with_capacity(parts);
        for later in (1..parts).rev() {
            // The ways are in order of how many units are left for the later parts.
            let mut left = 0;
            while rank >= ways_to_share(left, later) {
                rank -= ways_to_share(left, later);
                left += 1;
            }
            shares.push(units - left);
            units = left;
        }
        shares.push(units);
        shares
    }
}

/// C(units + parts − 1, parts − 1). Each partial product is a whole number.
fn ways_to_share(units: u32, parts: usize) -> f64 {
    (1..parts).fold(1.0, |ways, part| ways * (f64::from(units) + part as f64) / part as f64)
}

fn short_fraction(penalty: &BigRational) -> Option<Fraction> {
    let above = penalty.numer().to_u64().filter(|&term| term < TERM_LIMIT)?;
    let below = penalty.denom().to_u64().filter(|&term| term < TERM_LIMIT)?;
    Some(Fraction::new(above, below))
}

/// As in "2" or "1 to 3".
fn span(range: &RangeInclusive<usize>) -> String {
    [range.start(), range.end()].iter().dedup().join(" to ")
}

/// As in "1 event" or "1 to 3 events".
fn span_of(range: &RangeInclusive<usize>, thing: &str) -> String {
    let plural = if *range.end() == 1 { "" } else { "s" };
    format!("{} {thing}{plural}", span(range))
}

/// Which models these are, as in "with 2 states, 1 event, …".
impl fmt::Display for GridModels<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let request = self.objective.request;
        write!(
            f,
            "with {}, {}",
            span_of(&request.states, "state"),
            span_of(&request.events, "event")
        )?;
        if self.objective.reads(Reads::PERIODS) {
            write!(f, ", a horizon of {}", span(&self.horizons))?;
        }
        if self.objective.reads(Reads::PENALTIES) || self.objective.reads(Reads::CLOSURE_PENALTY) {
            write!(f, ", penalties in {{{}}}", self.penalties.iter().format(", "))?;
        }
        write!(f, " and chances in steps of 1/{}", self.steps)
    }
}
