//! From a table or a history to its fit.

use std::path::Path;

use super::answer::Fit;
use super::estimate::Estimator;
use super::groups::Partition;
use super::labels::Labels;
use super::options::FitOptions;
use super::records::{PairLaw, Records};
use super::setup::{self, Setup};
use super::space::Space;
use super::{by_group, counts, observations, order, screen};
use crate::diagnostics::ErrorKind::{Empty, Malformed};
use crate::diagnostics::{Loaded, NoteKind, Notes, Problem, counted, say, setting};
use crate::history::{Attribute, Clock, Header, History, HistoryOptions, RowReader};
use crate::input::{InputError, text};
use crate::model::Asked;
use crate::table::{Purpose, Table};

/// What a table turns out to hold.
pub(super) enum Contents {
    Counts(Records),
    Visits(History),
}

/// Fits a model to a table of observations or of counts, as delimited text or a workbook.
///
/// Its warnings say what the records cannot: show them to the user.
pub fn fit(path: &Path, options: &FitOptions) -> Result<Loaded<Fit>, InputError> {
    fitting(&text::name_of(path), options, |purpose| purpose.read_file(path))
}

/// The same from the contents of a file, which errors call `name`.
pub fn fit_bytes(
    name: &str,
    bytes: &[u8],
    options: &FitOptions,
) -> Result<Loaded<Fit>, InputError> {
    fitting(name, options, |purpose| purpose.read_bytes(name, bytes))
}

/// The same from a [`History`], or from a part of one.
///
/// Its rows and columns were settled when it was read, so `options.history` does not choose them
/// again, and another `as_of` there is refused. The notes include those on reading the whole table.
pub fn fit_history(history: &History, options: &FitOptions) -> Result<Loaded<Fit>, InputError> {
    from_history(history, options, |notes| fit_visits(history, options, notes))
}

/// What `work` makes of a history that was read earlier, with the notes on reading it.
pub(super) fn from_history<T>(
    history: &History,
    options: &FitOptions,
    work: impl FnOnce(&mut Notes) -> Result<T, InputError>,
) -> Result<Loaded<T>, InputError> {
    let mut notes = history.provenance().notes.clone();
    let answer = setup::check(options)
        .and_then(|()| require_same_as_of(history, options))
        .map_err(InputError::from)
        .and_then(|()| work(&mut notes))
        .map_err(|error| history.locate(error))?;
    Ok(notes.on(answer))
}

pub(crate) fn fit_frame(
    name: &str,
    frame: &dyn crate::table::Frame,
    options: &FitOptions,
) -> Result<Loaded<Fit>, InputError> {
    fitting(name, options, |purpose| purpose.read_frame(name, frame))
}

fn fitting<R>(name: &str, options: &FitOptions, open: impl FnOnce(Purpose<Fit>) -> R) -> R {
    let interpret = |contents, notes: &mut Notes| match contents {
        Contents::Counts(records) => fit_records(name, records, None, options, notes),
        Contents::Visits(history) => fit_visits(&history, options, notes),
    };
    with_purpose(name, options, &interpret, open)
}

/// Gives `open` the purpose of finding records, and of making what `interpret` does of them.
pub(super) fn with_purpose<T, R>(
    name: &str,
    options: &FitOptions,
    interpret: &dyn Fn(Contents, &mut Notes) -> Result<T, InputError>,
    open: impl FnOnce(Purpose<T>) -> R,
) -> R {
    let facility = options.history.facility_column.as_deref();
    open(Purpose {
        options: &options.history.table,
        fits: &|table| {
            Header::find(table, facility)
                .is_ok_and(|header| header.has_facilities(facility) || counts::is_header(&header))
        },
        interpret: &|table, notes| interpret(read(name, table, options, notes)?, notes),
    })
}

fn read(
    name: &str,
    table: &Table,
    options: &FitOptions,
    notes: &mut Notes,
) -> Result<Contents, InputError> {
    setup::check(options)?;
    let header = Header::find(table, options.history.facility_column.as_deref())?;
    if counts::is_header(&header) {
        if options.by.is_some() {
            let cause =
                say!("a table of counts has no facilities for ", setting("by"), " to group");
            let remedy =
                "give the history that it was counted from, or fit each group's counts alone";
            return Err(header.error(Malformed.because(cause, remedy)));
        }
        let records = counts::read(table, &header, options, notes)?;
        require_pairs(&records, notes).map_err(|problem| header.error(problem))?;
        return Ok(Contents::Counts(records));
    }
    let given = Labels::given(options);
    let mut reader =
        RowReader::new(table, &options.history, &|cell| given.recognises(cell), notes)?;
    reader.warn_of_other_times(Some(Clock { length: options.period, now: None }), notes);
    let by = options.by.as_ref().map(|heading| Attribute::find(heading, &mut reader, notes));
    let history = History::gather(name, &reader, by.transpose()?.as_slice(), notes)?;
    if let Some(sites) = &reader.sites {
        let new = counted(sites.count_new(&history.provenance().ledger.matches), "site");
        let note = format!(
            "a fit takes no numbers from the register; \
             it cannot use those with no visit: {new}"
        );
        notes.tell(NoteKind::Rows, note);
    }
    Ok(Contents::Visits(history))
}

pub(super) fn fit_visits(
    history: &History,
    options: &FitOptions,
    notes: &mut Notes,
) -> Result<Fit, InputError> {
    let records = observations::records(history, options, notes)?;
    require_pairs(&records, notes).map_err(|problem| history.header_error(problem))?;
    if history.provenance().ledger.tally.unregistered > 0 && !records.is_of_survivors() {
        let doubt = "if facilities are missing from the register because of an event, \
                     the chances of events are understated; to count them, leave out ";
        notes.warn(NoteKind::Fit, say!(doubt, setting("sites")));
    }
    let groups = Partition::of(history, &records, options, notes)?;
    fit_records(&history.provenance().name, records, groups, options, notes)
}

/// Ignoring a day that the history was not read up to would let later visits into the fit.
fn require_same_as_of(history: &History, options: &FitOptions) -> Result<(), Box<Problem>> {
    let HistoryOptions { as_of, as_of_period, .. } = options.history;
    let read = history.provenance();
    if (as_of.is_none() || as_of == read.as_of)
        && (as_of_period.is_none() || as_of_period == read.as_of_period)
    {
        return Ok(());
    }
    let cause = say!("the history was not read up to the day that ", setting("as_of"), " gives");
    Err(Malformed.because(cause, "leave that out, and cut the history instead"))
}

fn require_pairs(records: &Records, notes: &Notes) -> Result<(), Box<Problem>> {
    if !records.pairs.is_empty() {
        return Ok(());
    }
    // A doubt about which rows are one facility is then the likely cause.
    let remedy = notes.first_warning(&[NoteKind::Identifiers, NoteKind::Rows]).cloned();
    Err(Empty.because(
        "no facility is seen in two different periods, so there is no move to fit",
        remedy.unwrap_or_else(|| {
            "give every inspection of each facility, and not only the latest".into()
        }),
    ))
}

fn fit_records(
    name: &str,
    mut records: Records,
    groups: Option<Partition>,
    options: &FitOptions,
    notes: &mut Notes,
) -> Result<Fit, InputError> {
    if let Some((counted, model)) = records.period.zip(options.model.as_ref()) {
        model.tell_if_periods_differ(counted, notes);
    }
    if options.history.as_of.is_some() && !records.has_dates {
        let unused = " left nothing out, since the history has no dates";
        notes.warn(NoteKind::Time, say!(setting("as_of"), unused));
    }
    records.law = PairLaw::of(options);
    let setup = Setup::new(&records, options)?;
    let space = Space::new(&setup.held(), &records.exposures());
    screen::require_fittable(&records, &setup, &space, options)?;
    screen::tell(&records, &setup, options, notes);
    order::warn(&records, &setup, notes);
    let mut fit = Fit::new(name, Estimator::run(records, setup, space, &options.progress)?);
    fit.tell(options, notes);
    match groups {
        Some(groups) => by_group::add_groups(&mut fit, groups, options, notes)?,
        None => by_group::warn_if_not_refitted(options, notes),
    }
    notes.extend(fit.model.left_out(Asked::OfRecords));
    fit.model = fit.model.with_warnings(notes.lasting_warnings());
    Ok(fit)
}
