//! Excel's workbooks.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{Data, Dimensions, Reader};

use super::archive::{Archive, Attributes, Tag};
use super::format::Workbook;
use super::parsed::Parsed;
use super::sheet::{Arrangement, Sheet, place_of};

pub(super) struct Xlsx<'a> {
    cells: calamine::Xlsx<Cursor<&'a [u8]>>,
    archive: Archive<'a>,
    /// Where each sheet is in the archive, by name.
    parts: HashMap<String, String>,
    /// A program that cannot compute formulas stores 0 for each, and asks for this.
    wants_recalculating: bool,
}

pub(super) fn open<'a>(bytes: &'a [u8], mut archive: Archive<'a>) -> Parsed<Xlsx<'a>> {
    let cells = calamine::Xlsx::new(Cursor::new(bytes))?;
    let main = relations(&mut archive, "")?
        .into_iter()
        .find(|relation| relation.kind.ends_with("/officeDocument"))
        .ok_or("it has no main part")?;
    let targets: HashMap<_, _> = (relations(&mut archive, &main.target)?.into_iter())
        .map(|relation| (relation.id, relation.target))
        .collect();
    let mut parts = HashMap::new();
    let mut wants_recalculating = false;
    archive.scan(&main.target, |tag| {
        match tag {
            Tag::Open("sheet", sheet) => {
                let part = targets.get(&sheet.text("id")).cloned().unwrap_or_default();
                parts.insert(sheet.text("name"), part);
            }
            Tag::Open("calcPr", settings) => {
                wants_recalculating = settings.is_true("fullCalcOnLoad")
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(Xlsx { cells, archive, parts, wants_recalculating })
}

impl Workbook for Xlsx<'_> {
    fn sheets(&self) -> &[calamine::Sheet] {
        self.cells.sheets_metadata()
    }

    fn read(&mut self, sheet: &str) -> Parsed<Sheet> {
        let part = self.parts.get(sheet).ok_or("a sheet is missing")?.clone();
        let mut archive = self.archive.clone();
        let (sheet, arrangement) =
            rayon::join(|| self.values(sheet), || arrangement(&mut archive, &part));
        sheet?.arranged(&arrangement?)
    }
}

impl Xlsx<'_> {
    fn values(&mut self, name: &str) -> Parsed<Sheet> {
        let mut sheet = Sheet::default();
        sheet.epoch_1904 = self.cells.has_1904_epoch();
        let mut cells = self.cells.worksheet_cells_reader(name)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata()? {
            let value = Data::from(cell.value);
            let is_no_result =
                value == Data::Empty || self.wants_recalculating && is_placeholder(&value);
            if cell.formula.is_some() && is_no_result {
                sheet.push_uncomputed(cell.pos)?;
            } else {
                sheet.push(cell.pos, &value)?;
            }
        }
        Ok(sheet)
    }
}

/// Whether a value is what a program stores for a formula that it has not computed.
fn is_placeholder(value: &Data) -> bool {
    match value {
        Data::Float(number) => *number == 0.0,
        Data::Int(number) => *number == 0,
        Data::DateTime(moment) => moment.as_f64() == 0.0,
        Data::String(text) => text.is_empty() || text == "0",
        _ => false,
    }
}

fn arrangement(archive: &mut Archive, part: &str) -> Parsed<Arrangement> {
    let mut found = Arrangement::default();
    let mut rows_so_far = 0u32;
    archive.scan(part, |tag| {
        match tag {
            Tag::Open("row", row) => {
                rows_so_far = row.get("r").unwrap_or(rows_so_far.saturating_add(1));
                if row.is_true("hidden") {
                    found.hidden_rows.push(rows_so_far.saturating_sub(1)..rows_so_far);
                }
            }
            Tag::Open("mergeCell", merge) => found.merges.extend(merged_range(merge)),
            _ => {}
        }
        Ok(())
    })?;
    Ok(found)
}

fn merged_range(merge: Attributes) -> Option<Dimensions> {
    let range = merge.text("ref").replace('$', "");
    let (start, end) = range.split_once(':')?;
    Some(Dimensions { start: place_of(start)?, end: place_of(end)? })
}

/// A link from one part of the archive to another.
struct PartLink {
    id: String,
    kind: String,
    target: String,
}

/// The links from a part, or from the archive itself if the path is empty.
fn relations(archive: &mut Archive, part: &str) -> Parsed<Vec<PartLink>> {
    let (folder, name) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
    let mut found = Vec::new();
    archive.scan(&format!("{folder}_rels/{name}.rels"), |tag| {
        if let Tag::Open("Relationship", link) = tag {
            let target = resolve(folder, &link.text("Target"));
            found.push(PartLink { id: link.text("Id"), kind: link.text("Type"), target });
        }
        Ok(())
    })?;
    Ok(found)
}

/// The path that a link in `folder` leads to.
fn resolve(folder: &str, link: &str) -> String {
    let folder = if link.starts_with('/') || link.starts_with(folder) { "" } else { folder };
    let mut steps = Vec::new();
    for step in folder.split('/').chain(link.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            step => steps.push(step),
        }
    }
    steps.join("/")
}
