//! Reading a large, clean UTF-8 file in pieces, without ever holding it whole.
//!
//! This is only a shortcut. At anything irregular it gives up, and the file is read the usual way,
//! which also words the errors.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use rayon::prelude::*;

use super::rows::{Chunk, RowReader};
use super::{CHUNK_BYTES, Inspections, PortfolioOptions, assemble};
use crate::Model;
use crate::formats::table::{Table, is_workbook};
use crate::formats::{Loaded, MAX_TABLE_BYTES};

/// The start of the file, from which its header and conventions are learned.
const HEAD_BYTES: usize = 2 << 20;
/// How far past its end a piece may look for the end of a line.
const MAX_LINE: usize = 1 << 12;

pub(in crate::formats) fn read_clean_file(
    path: &Path,
    model: &Model,
    options: &PortfolioOptions,
) -> Option<Loaded<Inspections>> {
    let size =
        path.metadata().ok().filter(|file| file.is_file() && file.len() <= MAX_TABLE_BYTES)?.len()
            as usize;
    if size < 2 * HEAD_BYTES || options.table.encoding.is_some() {
        return None;
    }
    let mut head = vec![0; HEAD_BYTES];
    File::open(path).ok()?.read_exact(&mut head).ok()?;
    let head = str::from_utf8(&head[..memchr::memrchr(b'\n', &head)?])
        .ok()
        .filter(|_| !is_workbook(&head))?;
    let mut notes = Vec::new();
    let table = Table::open("", head.as_bytes(), &options.table, &mut notes).ok()?;
    // Decoding may have dropped a byte-order mark, and must have done no more.
    let mark = head.strip_suffix(&*table.text)?.len();
    let reader = RowReader::new(&table, model, options, &mut notes).ok()?;

    let read_piece = |(file, buffer): &mut (Option<File>, Vec<u8>), start: usize| {
        // The piece's rows are those after its first line break, up to the next piece's first.
        buffer.resize((CHUNK_BYTES + MAX_LINE).min(size - start), 0);
        file.as_mut()?.seek(SeekFrom::Start(start as u64)).ok()?;
        file.as_mut()?.read_exact(buffer).ok()?;
        let line_after = |from: usize| {
            let found = buffer
                .get(from..)
                .and_then(|rest| memchr::memchr(b'\n', rest))
                .map(|at| from + at + 1);
            found.or((start + buffer.len() == size).then_some(buffer.len()))
        };
        let text =
            simdutf8::basic::from_utf8(&buffer[line_after(0)?..line_after(CHUNK_BYTES)?]).ok()?;
        reader.read(text, 0, text.len()).ok().filter(|chunk| chunk.first_bad.is_none())
    };
    let starts = (mark + reader.columns.body - 1..size).into_par_iter().step_by(CHUNK_BYTES);
    let pieces: Option<Vec<Chunk>> =
        starts.map_init(|| (File::open(path).ok(), Vec::new()), read_piece).collect();
    let mut all = Chunk::default();
    pieces?.into_iter().for_each(|piece| all.append(piece));
    assemble(&table, reader, all, notes).ok().filter(|loaded| loaded.content.tally.bad == 0)
}
