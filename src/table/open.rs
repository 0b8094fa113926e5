//! From a file to its table: which sheet it is on, and how it is laid out.

use std::borrow::Cow;
use std::path::Path;

use super::options::TableOptions;
use super::plain;
use super::source::{MAX_BYTES, TextSource};
use super::whole::{SavedAs, Table};
use super::workbook::{Sheet, is_workbook, read_sheet};
use crate::diagnostics::ErrorKind::{Empty, Encoding, TooLarge};
use crate::diagnostics::{Loaded, NoteKind, Notes, setting};
use crate::input::{InputError, text};

/// What a table is wanted for.
pub(crate) struct Purpose<'a, T> {
    pub options: &'a TableOptions,
    /// Whether a table looks like one of the right kind, where a file can be taken in several ways.
    pub fits: &'a dyn Fn(&Table) -> bool,
    pub interpret: &'a dyn Fn(&Table, &mut Notes) -> Result<T, InputError>,
}

impl<T> Purpose<'_, T> {
    /// What is made of a file's table. A large file of delimited UTF-8 is never held whole.
    pub fn read_file(&self, path: &Path) -> Result<Loaded<T>, InputError> {
        let name = text::name_of(path);
        let is_plain = |source: &TextSource| {
            self.options.encoding.is_none() && self.layout_of(source.head()) == SavedAs::Delimited
        };
        if let Some(source) = TextSource::large_file(path).filter(is_plain) {
            match self.read(source, SavedAs::Delimited, Notes::default()) {
                // It only began as UTF-8.
                Err(error) if error.kind() == Encoding => {}
                outcome => return outcome.map_err(|error| error.in_file(&name)),
            }
        }
        self.read_bytes(&name, &text::read_bytes(path, MAX_BYTES)?)
    }

    /// The same from the contents of a file, which errors call `name`.
    pub fn read_bytes(&self, name: &str, bytes: &[u8]) -> Result<Loaded<T>, InputError> {
        let mut notes = Notes::default();
        self.to_text(name, bytes, &mut notes)
            .and_then(|(text, saved_as)| self.read(TextSource::of_text(&text), saved_as, notes))
            .map_err(|error| error.in_file(name))
    }

    /// The same from a frame.
    pub fn read_frame(
        &self,
        name: &str,
        frame: &dyn super::Frame,
    ) -> Result<Loaded<T>, InputError> {
        super::frame::require_readable(frame, self.options)
            .map_err(InputError::from)
            .and_then(|()| self.read_table(&Table::of_frame(frame, self.options), Notes::default()))
            .map_err(|error| error.in_file(name))
    }

    fn to_text<'b>(
        &self,
        name: &str,
        bytes: &'b [u8],
        notes: &mut Notes,
    ) -> Result<(Cow<'b, str>, SavedAs), InputError> {
        if is_workbook(bytes) {
            let fits = |sheet: &Sheet| self.fits_as(&sheet.text, saved_as_sheet(sheet));
            let sheet = read_sheet(name, bytes, self.options.sheet.as_deref(), fits, notes)?;
            let saved_as = saved_as_sheet(&sheet);
            return Ok((sheet.text.into(), saved_as));
        }
        let text = text::decode(name, bytes, self.options.encoding.as_deref(), notes)?;
        let saved_as = self.layout_of(TextSource::of_text(&text).head());
        let (rewritten, layout) = match saved_as {
            SavedAs::Markdown => (plain::from_markdown(&text), "a table in Markdown"),
            SavedAs::Spaced => (plain::from_spaces(&text), "cells with spaces between them"),
            _ => return Ok((text, saved_as)),
        };
        notes.tell(NoteKind::File, format!("read {name} as {layout}"));
        Ok((rewritten.into(), saved_as))
    }

    /// Spaces are a last resort, since most tables have them within their cells.
    fn layout_of(&self, head: &str) -> SavedAs {
        if plain::is_markdown(head) {
            SavedAs::Markdown
        } else if head.contains('\t') || self.fits_as(head, SavedAs::Delimited) {
            SavedAs::Delimited
        } else if self.fits_as(&plain::from_spaces(head), SavedAs::Spaced) {
            SavedAs::Spaced
        } else {
            SavedAs::Delimited
        }
    }

    fn fits_as(&self, text: &str, saved_as: SavedAs) -> bool {
        (self.fits)(&Table::new(TextSource::of_text(text), saved_as, self.options))
    }

    fn read(
        &self,
        source: TextSource,
        saved_as: SavedAs,
        notes: Notes,
    ) -> Result<Loaded<T>, InputError> {
        // Offsets are kept in 32 bits.
        if source.len() > u32::MAX as usize {
            return Err(TooLarge.because("has more than 4 GB of text", "split it").into());
        }
        self.read_table(&Table::new(source, saved_as, self.options), notes)
    }

    fn read_table(&self, table: &Table, mut notes: Notes) -> Result<Loaded<T>, InputError> {
        if table.records().next().is_none() {
            let remedy = "check that it is the right file, and that it was saved";
            return Err(Empty.because("is empty", remedy).into());
        }
        if self.options.sheet.is_some() && !table.is_workbook() {
            notes.warn_unused(setting("sheet"), "the table is not in a workbook");
        }
        let content = (self.interpret)(table, &mut notes)
            .map_err(|error| error.showing_row(|offset| table.row_at(offset)))?;
        Ok(notes.on(content))
    }
}

fn saved_as_sheet(&Sheet { epoch_1904, has_uncomputed, .. }: &Sheet) -> SavedAs {
    SavedAs::Workbook { epoch_1904, has_uncomputed }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::MANY_PLACES;
    use crate::table::whole::Body;

    /// Whether the file was streamed, and the places that its last row's cells have as short decimals.
    fn shortcuts(text: &[u8]) -> (bool, Vec<u8>) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let look = |table: &Table, _: &mut Notes| {
            let block = table.blocks_from(0).last().unwrap()?;
            let row = block.rows().last().unwrap();
            let words: Vec<_> = (0..row.width()).map(|column| row.short_cell(column)).collect();
            Ok((
                matches!(table.body, Body::Text(TextSource::InFile(_), _)),
                table.numbers.short_column(&words).1,
            ))
        };
        let purpose =
            Purpose { options: &TableOptions::default(), fits: &|_| true, interpret: &look };
        purpose.read_file(file.path()).unwrap().content
    }

    #[test]
    fn a_large_file_is_streamed_and_its_decimals_are_short_quoted_or_not() {
        for line_end in ["\n", "\r\n"] {
            let text = format!("\"a, b\",0.125,\"14.5\",0.1234567,7{line_end}").repeat(50_000);
            let places = vec![MANY_PLACES, 3, 1, MANY_PLACES, 0];
            assert_eq!(shortcuts(text.as_bytes()), (true, places.clone()));
            let not_utf8 = [text.as_bytes(), b"\xe9,1\n", text.as_bytes()].concat();
            assert_eq!(shortcuts(&not_utf8), (false, places));
        }
    }
}
