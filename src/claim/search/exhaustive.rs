//! Every model whose numbers lie on a grid, each by its number.

use std::fmt;
use std::ops::RangeInclusive;

use itertools::{Itertools, iproduct};
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::candidate::{Candidate, Fraction};
use super::draw::FINEST_GRID;
use super::hunt::Hunt;
use crate::TooMuchWork;
use crate::claim::quantity::Reads;
use crate::claim::survey::Sizes;
use crate::scalar::whole;
use crate::search::SearchError;
use crate::search::chances::Chances;

const MAX_MODELS: f64 = 1e8;
/// Some half an hour on one core.
const MAX_STEPS: f64 = 5e10;
const DEFAULT_HORIZON: usize = 4;

/// The numbers from which an exhaustive search makes its models.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Grid {
    /// Every chance is a multiple of 1 over this: 4 by default.
    pub steps: u32,
    /// Every penalty is one of these: 0, 1, 2 and 4 by default.
    pub penalties: Vec<BigRational>,
}

impl Default for Grid {
    fn default() -> Self {
        Self { steps: 4, penalties: [0, 1, 2, 4].map(whole).into() }
    }
}

/// The models of a grid, the smallest first. What the claim cannot notice is not varied.
pub(super) struct Census<'a> {
    hunt: &'a Hunt<'a>,
    steps: u32,
    penalties: Vec<Fraction>,
    horizons: RangeInclusive<usize>,
    /// Each size, and how many models have it.
    classes: Vec<(Sizes, usize)>,
}

/// A number, to be read one digit at a time in whatever base is asked for.
struct Digits(usize);

impl<'a> Census<'a> {
    pub fn new(hunt: &'a Hunt, grid: &Grid) -> Result<Self, SearchError> {
        let penalties: Option<Vec<_>> = grid.penalties.iter().map(short).collect();
        let penalties =
            penalties.ok_or(SearchError::Grid)?.into_iter().sorted().dedup().collect_vec();
        if penalties.is_empty() || !(1..=FINEST_GRID).contains(&grid.steps) {
            return Err(SearchError::Grid);
        }
        let request = hunt.request;
        let horizons = request.horizons.clone().unwrap_or(DEFAULT_HORIZON..=DEFAULT_HORIZON);
        let horizons = if hunt.reads(Reads::PERIODS) {
            horizons
        } else {
            *horizons.start()..=*horizons.start()
        };
        let sizes = iproduct!(request.states.clone(), request.events.clone(), horizons.clone());
        let sizes =
            sizes.map(|(states, events, periods)| Sizes { states, events, periods }).collect_vec();
        let mut census = Self { hunt, steps: grid.steps, penalties, horizons, classes: Vec::new() };
        let models: f64 = sizes.iter().map(|&sizes| census.count_of(sizes)).sum();
        let steps: f64 =
            sizes.iter().map(|&sizes| census.count_of(sizes) * hunt.steps(sizes)).sum();
        let limit = MAX_MODELS.min((MAX_STEPS * models / steps).floor());
        if models > limit {
            let count = if models < 1e15 { models.to_string() } else { format!("{models:.1e}") };
            return Err(TooMuchWork::new(format!(
                "that grid has {count} models, and the limit for this claim is {limit}: \
                 take fewer states, events, steps or penalties"
            ))
            .into());
        }
        census.classes =
            sizes.into_iter().map(|sizes| (sizes, census.count_of(sizes) as usize)).collect();
        Ok(census)
    }

    pub fn count(&self) -> usize {
        self.classes.iter().map(|(_, count)| count).sum()
    }

    /// It is exact wherever it is within the limit.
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
            .filter(|&(part, _)| self.hunt.reads(part))
            .map(|(_, count)| count)
            .product()
    }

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
            if self.hunt.reads(Reads::CLOSURE_CHANCES) { self.steps as usize + 1 } else { 1 };
        let closure = (0..states).map(|_| digits.next(levels) as u32).collect();
        // No digits are left for a start that is not varied, and that puts it in the first state.
        let start = digits.shares(self.steps, states);
        Candidate {
            chances: Chances { grid: self.steps, rows, start, closure },
            penalties,
            horizon: periods,
        }
    }

    fn penalty(&self, part: Reads, unread: u64, digits: &mut Digits) -> Fraction {
        if self.hunt.reads(part) {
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

fn short(penalty: &BigRational) -> Option<Fraction> {
    let [above, below] = [penalty.numer(), penalty.denom()]
        .map(|part| part.to_u64().filter(|&part| part < 1_000_000_000));
    Some(Fraction::new(above?, below?))
}

/// Which models these are, as in "with 2 states, 1 event, …".
impl fmt::Display for Census<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let span = |range: &RangeInclusive<usize>| {
            [range.start(), range.end()].iter().dedup().join(" to ")
        };
        let counted = |range: &RangeInclusive<usize>, thing: &str| {
            format!("{} {thing}{}", span(range), if *range.end() == 1 { "" } else { "s" })
        };
        let request = self.hunt.request;
        write!(
            f,
            "with {}, {}",
            counted(&request.states, "state"),
            counted(&request.events, "event")
        )?;
        if self.hunt.reads(Reads::PERIODS) {
            write!(f, ", a horizon of {}", span(&self.horizons))?;
        }
        if self.hunt.reads(Reads::PENALTIES) || self.hunt.reads(Reads::CLOSURE_PENALTY) {
            write!(f, ", penalties in {{{}}}", self.penalties.iter().format(", "))?;
        }
        write!(f, " and chances in steps of 1/{}", self.steps)
    }
}
