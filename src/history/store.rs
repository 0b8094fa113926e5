//! Visits in the order of their rows, stored by column, with each different text held once.

use indexmap::IndexSet;
use itertools::Itertools;
use rayon::prelude::*;

use super::attribute::Attribute;
use super::identifiers::{facility_key, likeness, likeness_hash};
use super::ledger::Ledger;
use super::rows::{InspectionRow, RowReader};
use super::time::Time;
use crate::input::InputError;
use crate::table::Block;

/// Each column has an item for each visit.
#[derive(Clone, Debug)]
pub(super) struct VisitStore {
    pub times: Vec<Time>,
    /// Where each row starts in its table, whose text has at most 4 GB.
    pub offsets: Vec<u32>,
    /// What is the same in all the spellings of each identifier.
    pub facilities: TextColumn,
    pub states: TextColumn,
    pub attributes: Vec<TextColumn>,
}

/// A column of text. A text's *code* is its place among the different ones, as they first appear.
#[derive(Clone, Debug, Default)]
pub(super) struct TextColumn {
    distinct: IndexSet<Box<str>, foldhash::fast::RandomState>,
    pub codes: Vec<u32>,
}

/// The places of all the visits, in a group for each code of some column.
#[derive(Clone, Debug)]
pub(super) struct Groups {
    /// The groups, end to end.
    visits: Vec<u32>,
    /// Where each group ends among those.
    ends: Vec<usize>,
}

impl VisitStore {
    fn new(attributes: usize) -> Self {
        Self {
            times: Vec::new(),
            offsets: Vec::new(),
            facilities: TextColumn::default(),
            states: TextColumn::default(),
            attributes: vec![TextColumn::default(); attributes],
        }
    }

    /// The rows that `reader` keeps, with their cells in the columns of `attributes`, and the
    /// account of all the rows.
    pub fn read(
        reader: &RowReader,
        attributes: &[Attribute],
    ) -> Result<(Self, Ledger), InputError> {
        let (blocks, ledger) = reader
            .read_blocks(|block, ledger| Self::of_block(block, reader, attributes, ledger))?;
        let mut all = Self::new(attributes.len());
        all.reserve_for(&blocks);
        for block in blocks {
            all.append(block);
        }
        Ok((all, ledger))
    }

    fn of_block(
        block: &Block,
        reader: &RowReader,
        attributes: &[Attribute],
        ledger: &mut Ledger,
    ) -> Self {
        let mut store = Self::new(attributes.len());
        reader.observe(block, ledger, |visit| {
            let InspectionRow { row, facility, state, time, .. } = visit;
            store.times.push(time);
            store.offsets.push(row.offset() as u32);
            store.facilities.push(&facility_key(facility, reader.columns.is_fei));
            store.states.push(state);
            for (cells, attribute) in store.attributes.iter_mut().zip(attributes) {
                cells.push(attribute.cell(&visit));
            }
            Ok(())
        });
        store
    }

    fn reserve_for(&mut self, blocks: &[Self]) {
        let visits = blocks.iter().map(Self::len).sum();
        self.times.reserve(visits);
        self.offsets.reserve(visits);
        self.facilities.codes.reserve(visits);
        self.states.codes.reserve(visits);
        let facilities = blocks.iter().map(|block| block.facilities.distinct.len());
        self.facilities.distinct.reserve(facilities.sum());
    }

    fn append(&mut self, later: Self) {
        self.times.extend(later.times);
        self.offsets.extend(later.offsets);
        self.facilities.append(later.facilities);
        self.states.append(later.states);
        for (attribute, later) in self.attributes.iter_mut().zip(later.attributes) {
            attribute.append(later);
        }
    }

    pub fn len(&self) -> usize {
        self.times.len()
    }

    /// Two facilities whose identifiers are alike, if there are any.
    pub fn lookalike_facilities(&self) -> Option<[&str; 2]> {
        // Hashes clear nearly all of them, with no copy of each.
        let distinct = &self.facilities.distinct;
        let mut hashes: Vec<u64> = (0..distinct.len())
            .into_par_iter()
            .map(|code| likeness_hash(&distinct[code]))
            .collect();
        hashes.par_sort_unstable();
        let shared: foldhash::HashSet<u64> = hashes
            .into_iter()
            .tuple_windows()
            .filter_map(|(one, next)| (one == next).then_some(one))
            .collect();
        if shared.is_empty() {
            return None;
        }
        let mut suspects =
            self.facilities.distinct().filter(|one| shared.contains(&likeness_hash(one)));
        let mut seen = foldhash::HashMap::default();
        suspects.find_map(|facility| {
            let earlier = seen.insert(likeness(facility), facility)?;
            Some([earlier.min(facility), earlier.max(facility)])
        })
    }

    /// Some of the visits. Texts are coded afresh, so that the other visits leave no trace.
    pub fn select(&self, visits: &[usize]) -> Self {
        Self {
            times: visits.iter().map(|&visit| self.times[visit]).collect(),
            offsets: visits.iter().map(|&visit| self.offsets[visit]).collect(),
            facilities: self.facilities.select(visits),
            states: self.states.select(visits),
            attributes: self.attributes.iter().map(|column| column.select(visits)).collect(),
        }
    }
}

impl TextColumn {
    fn push(&mut self, text: &str) {
        // A facility's rows are often together, and a comparison is quicker than a hash.
        if let Some(&last) = self.codes.last()
            && *self.distinct[last as usize] == *text
        {
            return self.codes.push(last);
        }
        // Looking first saves a copy of each text that is already known.
        let known = self.distinct.get_index_of(text);
        let code = known.unwrap_or_else(|| self.distinct.insert_full(text.into()).0);
        self.codes.push(code as u32);
    }

    fn append(&mut self, later: Self) {
        let texts = later.distinct.into_iter();
        let recoded: Vec<u32> =
            texts.map(|text| self.distinct.insert_full(text).0 as u32).collect();
        self.codes.extend(later.codes.into_iter().map(|code| recoded[code as usize]));
    }

    fn select(&self, visits: &[usize]) -> Self {
        let mut selected = Self::default();
        for &visit in visits {
            selected.push(self.text(visit));
        }
        selected
    }

    pub fn text(&self, visit: usize) -> &str {
        &self.distinct[self.codes[visit] as usize]
    }

    /// The different texts, by their codes.
    pub fn distinct(&self) -> impl ExactSizeIterator<Item = &str> {
        self.distinct.iter().map(|text| &**text)
    }

    /// The visits that have each code, in their own order. It is a counting sort.
    pub fn grouped(&self) -> Groups {
        let mut next_slots = vec![0; self.distinct.len()];
        for &code in &self.codes {
            next_slots[code as usize] += 1;
        }
        // Each code's count gives way to the sum of those before it.
        let mut earlier = 0;
        for slot in &mut next_slots {
            earlier += std::mem::replace(slot, earlier);
        }
        let mut grouped = vec![0; self.codes.len()];
        for (visit, &code) in self.codes.iter().enumerate() {
            let slot = &mut next_slots[code as usize];
            grouped[*slot] = visit as u32;
            *slot += 1;
        }
        Groups { visits: grouped, ends: next_slots }
    }
}

impl Groups {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        (0..self.ends.len()).map(|code| {
            let start = code.checked_sub(1).map_or(0, |before| self.ends[before]);
            &self.visits[start..self.ends[code]]
        })
    }
}
