//! A portfolio as a roster, in which facilities with the same own numbers are of one kind.

use indexmap::IndexMap;
use num_rational::BigRational;
use num_traits::One;
use rayon::prelude::*;

use super::members::Portfolio;
use super::part::{Finding, Id, KindKey};
use super::roster::{Kind, LastVisit, Roster, Site};
use crate::Model;

impl Portfolio {
    /// Sites are in the order of their rows, and kinds in the order of their first sites.
    /// `model` is the one that the portfolio was read with.
    pub(crate) fn to_roster(&self, model: Model) -> Roster {
        let mut first_rows = IndexMap::<KindKey, Id, foldhash::fast::RandomState>::default();
        let mut sites = Vec::with_capacity(self.len());
        for (at, part) in self.parts.iter().enumerate() {
            for row in part.kept() {
                let id = Id::new(at, row);
                let entry = first_rows.entry(part.kind_key(row));
                sites.push(self.site(id, entry.index()));
                entry.or_insert(id);
            }
        }
        let first_rows: Vec<Id> = first_rows.into_values().collect();
        Roster {
            kinds: first_rows.into_par_iter().map(|id| self.kind(id)).collect(),
            sites,
            has_names: self.has_names,
            own_numbers: self.own_numbers.clone(),
            attributes: self.attributes.headings.clone(),
            ..Roster::empty(model, self.calendar)
        }
    }

    fn site(&self, id: Id, kind: usize) -> Site {
        let (part, row) = self.locate(id);
        let label = part.labels[row];
        let (facility, name) = part.names(&label);
        let last = LastVisit { state: label.state.into(), elapsed: label.elapsed.into() };
        Site {
            facility: facility.to_owned(),
            name: name.to_owned(),
            kind,
            last: (part.finding(row) == Finding::State).then_some(last),
            attributes: self.attributes_of(id).to_vec(),
        }
    }

    fn kind(&self, id: Id) -> Kind {
        let (part, row) = self.locate(id);
        let mut kind =
            Kind { model: part.whole_model(&self.overrides, row), effort: BigRational::one() };
        for (key, value) in self.visit_keys.iter().zip(part.visit_values.exact(row)) {
            key.apply(value, &mut kind);
        }
        kind
    }
}
