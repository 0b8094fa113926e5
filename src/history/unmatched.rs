//! What the rows that the user's filters left out had found, since an event may be among them.

use foldhash::{HashMap, HashSet};

use super::identifiers::likeness_hash;
use crate::diagnostics::{NoteKind, Notes, counted_as, say, setting};
use crate::table::find_name;

/// For each label, the hashes of the facilities that have it in such a row.
#[derive(Clone, Default)]
pub(crate) struct UnmatchedFindings(HashMap<String, Vec<u64>>);

impl UnmatchedFindings {
    pub(super) fn see(&mut self, facility: &str, label: &str) {
        let hash = likeness_hash(facility);
        match self.0.get_mut(label) {
            Some(facilities) => facilities.push(hash),
            None => _ = self.0.insert(label.to_owned(), vec![hash]),
        }
    }

    pub(super) fn add(&mut self, later: Self) {
        for (label, facilities) in later.0 {
            self.0.entry(label).or_default().extend(facilities);
        }
    }

    /// Warns if any of the facilities that were `kept` lost an event, and so passes for a survivor.
    pub fn warn_of_events<'a>(
        &self,
        events: &[String],
        kept: impl Iterator<Item = &'a str>,
        notes: &mut Notes,
    ) {
        let of_events = self.0.iter().filter(|(label, _)| find_name(events, label).is_some());
        let ended: HashSet<u64> = of_events.flat_map(|(_, hashes)| hashes).copied().collect();
        if ended.is_empty() {
            return;
        }
        let count = kept.filter(|facility| ended.contains(&likeness_hash(facility))).count();
        if count > 0 {
            let doubt = format!(
                " left out an event of {} whose other rows were kept, so events are understated; \
                 keep the rows of events too",
                counted_as(count, "facility", "facilities")
            );
            notes.warn(NoteKind::Rows, say!(setting("where"), doubt));
        }
    }
}
