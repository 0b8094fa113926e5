//! The facilities that share a capacity, each with its own model and the effort of its visit.

use std::collections::BTreeSet;

use num_rational::BigRational;
use num_traits::Signed;

use crate::calendar::{Calendar, PeriodLength};
use crate::diagnostics::ErrorKind::{BadValue, Malformed, TooLarge};
use crate::diagnostics::unknown;
use crate::history::require_facility;
use crate::model::MAX_PERIOD;
use crate::scalar::brief;
use crate::{Model, ModelError};

/// The facilities to [plan](crate::plan) for.
#[derive(Clone, Debug)]
pub struct Roster {
    /// The model that they follow, but for any numbers of their own.
    pub(crate) model: Model,
    pub(crate) kinds: Vec<Kind>,
    pub(crate) sites: Vec<Site>,
    pub(crate) calendar: Calendar,
    pub(crate) has_names: bool,
    /// The headings of the columns that are carried to the output: the group, and the register's.
    pub(crate) attributes: Vec<String>,
    /// Sentences on the columns that gave facilities their own numbers.
    pub(crate) own_numbers: Vec<String>,
}

/// What some facilities have in common.
#[derive(Clone, Debug)]
pub(crate) struct Kind {
    /// It has the roster's states, in the same order. Its start is where an event leaves a facility.
    pub model: Model,
    /// How much of a period's capacity a visit takes. It is positive.
    pub effort: BigRational,
}

/// One of a roster's kinds of facility.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KindId(usize);

#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub facility: String,
    /// Empty if it has none.
    pub name: String,
    pub kind: usize,
    /// There is none for a site that has had no visit yet.
    pub last: Option<LastVisit>,
    /// Its cell under each of the roster's attributes.
    pub attributes: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LastVisit {
    pub state: usize,
    /// The whole periods since.
    pub elapsed: usize,
}

impl Roster {
    /// An empty roster for facilities with this model's states. It counts the model's periods, or else
    /// months, from a year, month and day, or else from today.
    pub fn new(model: &Model, as_of: Option<(i16, i8, i8)>) -> Result<Self, ModelError> {
        let period: PeriodLength = model.period_length().unwrap_or_default();
        Ok(Self::empty(model.clone(), Calendar::new(as_of, period)?))
    }

    pub(crate) fn empty(model: Model, calendar: Calendar) -> Self {
        Self {
            model,
            kinds: Vec::new(),
            sites: Vec::new(),
            calendar,
            has_names: false,
            attributes: Vec::new(),
            own_numbers: Vec::new(),
        }
    }

    /// Adds a kind of facility: its model, and how much of a period's capacity its visit takes.
    ///
    /// The work of a plan grows with the kinds, so facilities that are alike should share one.
    pub fn add_kind(&mut self, model: Model, effort: BigRational) -> Result<KindId, ModelError> {
        if model.states() != self.model.states() {
            let remedy = "give every kind the same states, in the same order";
            return Err(Malformed
                .because("this kind has other states than the roster", remedy)
                .into());
        }
        if !effort.is_positive() {
            let cause = format!("the effort of a visit is {}", brief(&effort));
            return Err(BadValue.because(cause, "give one above 0").into());
        }
        self.kinds.push(Kind { model, effort });
        Ok(KindId(self.kinds.len() - 1))
    }

    /// Adds a facility, with the state in which it was last found and the periods since. One that has
    /// had no visit is at its model's start, and is due now.
    pub fn add_site(
        &mut self,
        facility: &str,
        KindId(kind): KindId,
        last_visit: Option<(&str, usize)>,
    ) -> Result<(), ModelError> {
        require_facility(facility)?;
        if kind >= self.kinds.len() {
            return Err(Malformed
                .because("the kind is of another roster", "add it to this one")
                .into());
        }
        let last =
            last_visit.map(|(state, elapsed)| self.last_visit(state, elapsed)).transpose()?;
        let facility = facility.to_owned();
        self.sites.push(Site { facility, name: String::new(), kind, last, attributes: Vec::new() });
        Ok(())
    }

    /// The same roster, with only the kinds that some facility is of.
    pub(crate) fn without_unused_kinds(mut self) -> Self {
        let used = self.sites.iter().map(|site| site.kind).collect::<BTreeSet<_>>();
        let used = Vec::from_iter(used);
        if used.len() < self.kinds.len() {
            self.kinds = used.iter().map(|&kind| self.kinds[kind].clone()).collect();
            for site in &mut self.sites {
                site.kind = used.partition_point(|&kind| kind < site.kind);
            }
        }
        self
    }

    fn last_visit(&self, state: &str, elapsed: usize) -> Result<LastVisit, ModelError> {
        let states = self.model.states();
        let Some(state) = states.iter().position(|known| known == state) else {
            return Err(unknown(state, "a state", states).into());
        };
        if elapsed > MAX_PERIOD {
            let cause = format!("{elapsed} periods have elapsed, and the limit is {MAX_PERIOD}");
            return Err(TooLarge.because(cause, "check the figure, or use a longer period").into());
        }
        Ok(LastVisit { state, elapsed })
    }
}
