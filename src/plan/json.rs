//! A plan as JSON.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::answer::{Plan, PlannedFacility};
use super::choice::Reason;
use super::layout::PlannedPeriod;
use crate::calendar::{iso, parts};

/// A list that is made as it is written.
struct Listed<I>(I);

/// An object likewise.
struct Named<I>(I);

struct Facility<'a> {
    plan: &'a Plan,
    own: PlannedFacility<'a>,
}

impl Serialize for Plan {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let rules = self.rules.iter().map(|simulated| (simulated.rule.to_string(), simulated));
        let facilities = self.facilities().map(|own| Facility { plan: self, own });
        let mut fields = to.serialize_map(None)?;
        fields.serialize_entry("as_of", &iso(parts(self.roster.calendar.as_of())))?;
        fields.serialize_entry("capacity", &self.capacity.to_string())?;
        fields.serialize_entry("bound", &self.bound.to_string())?;
        fields.serialize_entry("price", &self.price.to_string())?;
        fields.serialize_entry("late", &self.late())?;
        fields.serialize_entry("runs", &self.runs)?;
        fields.serialize_entry("rules", &Named(rules))?;
        fields.serialize_entry("capacities", &self.capacities)?;
        fields.serialize_entry("periods", &self.periods)?;
        fields.serialize_entry("facilities", &Listed(facilities))?;
        fields.end()
    }
}

impl Serialize for PlannedPeriod {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let mut fields = to.serialize_map(None)?;
        fields.serialize_entry("date", &self.date.map(iso))?;
        fields.serialize_entry("visits", &self.visits)?;
        fields.serialize_entry("effort", &self.effort)?;
        fields.serialize_entry("held", &self.held)?;
        fields.end()
    }
}

impl Serialize for Facility<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let Self { plan, own } = self;
        let mut fields = to.serialize_map(None)?;
        fields.serialize_entry("facility", own.facility)?;
        if plan.roster.has_names {
            fields.serialize_entry("name", own.name)?;
        }
        fields.serialize_entry("state", &own.state)?;
        fields.serialize_entry("elapsed", &own.elapsed)?;
        fields.serialize_entry("period", &own.period)?;
        fields.serialize_entry("date", &plan.date_of(own).map(iso))?;
        fields.serialize_entry("reason", &own.reason.map(Reason::word))?;
        fields.serialize_entry("deadline", &own.deadline)?;
        fields.serialize_entry("late", &own.is_late)?;
        fields.serialize_entry("priority", &own.priority)?;
        fields.serialize_entry("effort", &own.effort)?;
        if !plan.attributes().is_empty() {
            fields.serialize_entry(
                "attributes",
                &Named(plan.attributes().iter().zip(own.attributes)),
            )?;
        }
        fields.end()
    }
}

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Listed<I> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(self.0.clone())
    }
}

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)> + Clone> Serialize for Named<I> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0.clone())
    }
}
