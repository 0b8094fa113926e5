//! The sheets of a workbook as tab-separated text, with a line for each row.

mod archive;
mod format;
mod merges;
mod ods;
mod parsed;
mod sheet;
mod xls;
mod xlsx;

use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{SheetType, SheetVisible};

use self::format::Workbook;
use self::parsed::Parsed;
pub(super) use self::sheet::Sheet;
pub(crate) use self::sheet::uncomputed_formula;
use super::names::find_name;
use crate::diagnostics::ErrorKind::{Ambiguous, Malformed, UnknownName};
use crate::diagnostics::{NoteKind, Notes, Problem, did_you_mean, listed, quoted, say, setting};

/// How a file starts if it is an `.xlsx` or an `.ods`.
const ZIP: &[u8] = b"PK\x03\x04";
/// How a file starts if it is an `.xls`, or a workbook with a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

/// Whether the bytes are those of an xlsx, xls or ods file.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

/// The sheet that is `wanted`; else the first with anything in it, if it `fits`; else the only one
/// that does.
pub(super) fn read_sheet(
    file: &str,
    bytes: &[u8],
    wanted: Option<&str>,
    fits: impl Fn(&Sheet) -> bool,
    notes: &mut Notes,
) -> Result<Sheet, Box<Problem>> {
    let mut workbook = guarded(|| open(bytes))?;
    let names = candidates(workbook.sheets(), wanted)?;
    let mut first = None;
    let mut fitting = Vec::new();
    for name in &names {
        let sheet = guarded(|| workbook.read(name))?;
        if fits(&sheet) {
            fitting.push((name, sheet));
            // Either it is the first sheet with anything in it, or there is a choice to be made.
            if first.is_none() || fitting.len() > 1 {
                break;
            }
        } else if first.is_none() && !sheet.text.is_empty() {
            first = Some((name, sheet));
        }
    }
    if fitting.len() > 1 {
        let both = listed(fitting.iter().map(|(name, _)| name));
        let cause = format!("has more than one sheet that could be meant: {both}");
        return Err(Ambiguous.because(cause, say!("name one with ", setting("sheet"))));
    }
    let Some((name, sheet)) = fitting.pop().or(first) else { return Ok(Sheet::default()) };
    if names.len() > 1 {
        let read = format!("read the sheet {} of {file}; ", quoted(name));
        notes.tell(NoteKind::File, say!(read, setting("sheet"), " names another"));
    }
    sheet.tell(file, notes);
    Ok(sheet)
}

fn open(bytes: &[u8]) -> Parsed<Box<dyn Workbook + '_>> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Ok(Box::new(xls::open(bytes)?));
    }
    let archive = archive::Archive::open(bytes)?;
    if archive.has_part(ods::CONTENT) {
        Ok(Box::new(ods::open(bytes, archive)?))
    } else {
        Ok(Box::new(xlsx::open(bytes, archive)?))
    }
}

/// The names of the visible sheets, or just that of the one which is wanted.
fn candidates(
    sheets: &[calamine::Sheet],
    wanted: Option<&str>,
) -> Result<Vec<String>, Box<Problem>> {
    let mut names: Vec<String> = (sheets.iter())
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .filter(|sheet| wanted.is_some() || sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    let Some(wanted) = wanted else { return Ok(names) };
    match find_name(&names, wanted) {
        Some(at) => Ok(vec![names.swap_remove(at)]),
        None => Err(UnknownName
            .because(format!("has no sheet {}", quoted(wanted)), did_you_mean(wanted, &names))),
    }
}

/// calamine panics on some damaged files, chiefly `.xls`. That is bad input like any other.
fn guarded<T>(parse: impl FnOnce() -> Parsed<T>) -> Result<T, Box<Problem>> {
    let parsed =
        catch_unwind(AssertUnwindSafe(parse)).unwrap_or_else(|_| Err("it is damaged".into()));
    parsed.map_err(|cause| {
        let remedy = "save it again as .xlsx or .csv, with no password";
        Malformed.because(format!("cannot be read as a workbook: {cause}"), remedy)
    })
}
