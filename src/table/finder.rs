//! Finding a row again, for a message, when its table is gone.

use super::source::TextSource;
use crate::input::RowPlace;

/// What is kept of a table in order to point at its rows.
pub(crate) struct RowFinder(
    /// The text, and what ends its lines. A frame is only lent, so nothing of it is kept.
    pub(super) Option<(TextSource<'static>, u8)>,
);

impl RowFinder {
    /// Where the row that starts at `offset` is, and how it begins, which is blank for a frame.
    pub fn row_at(&self, offset: usize) -> (RowPlace, String) {
        match &self.0 {
            Some((source, line_end)) => source.row_at(offset, *line_end),
            None => (place_in_frame(offset), String::new()),
        }
    }
}

/// In a frame an offset counts rows, and the headings are row 0.
pub(super) fn place_in_frame(offset: usize) -> RowPlace {
    offset.checked_sub(1).map_or(RowPlace::Headings, RowPlace::Position)
}
