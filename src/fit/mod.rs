//! The likeliest one-period matrix for visits at uneven intervals, and how far to trust it.
//!
//! Floats do the fitting. The model that comes out has short decimals, and answers about it are exact.
//!
//! ```
//! use tstar::fit::{FitOptions, fit_bytes};
//! use tstar::scalar::parse_number;
//!
//! let counts = b"from,to,gap,count
//!     sound,sound,1,90
//!     sound,worn,1,10
//!     worn,worn,1,30
//!     worn,failure,1,10";
//! let mut options = FitOptions::default();
//! options.penalties.push(("failure".into(), parse_number("20")?));
//! let mut fit = fit_bytes("counts.csv", counts, &options)?.content;
//! assert_eq!(fit.model.event_chances()[1], [parse_number("0.25")?]);
//!
//! fit.resample(200, 0, |_| {});
//! println!("period {:?}, from {:?} to {:?}", fit.period, fit.period_low, fit.period_high);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agreement;
mod answer;
mod climb;
mod counts;
mod crosstab;
mod estimate;
mod labels;
mod likelihood;
mod model_file;
mod observations;
mod options;
mod order;
mod peaks;
mod posterior;
mod profile;
mod records;
mod resample;
mod screen;
mod setup;
mod space;
mod surface;
mod tiles;
mod timelines;
mod visits;
mod wide;

use std::path::Path;

pub use agreement::Agreement;
pub use answer::Fit;
pub use estimate::Entry;
pub use options::FitOptions;

pub use crate::history::Moment;

use self::estimate::Estimator;
use self::labels::Labels;
use self::records::{PairLaw, Records};
use self::setup::Setup;
use self::space::Space;
use crate::diagnostics::ErrorKind::{Empty, Malformed, TooLarge};
use crate::diagnostics::{Loaded, NoteKind, Notes, Problem, counted, say, setting};
use crate::history::{Clock, Header, History, HistoryOptions, RowReader};
use crate::input::{InputError, text};
use crate::model::Asked;
use crate::table::{Purpose, Table};

/// Fits a model to a table of observations or of counts, as delimited text or a workbook.
///
/// Its warnings say what the records cannot: show them to the user.
pub fn fit(path: &Path, options: &FitOptions) -> Result<Loaded<Fit>, InputError> {
    with_purpose(&text::name_of(path), options, |purpose| purpose.read_file(path))
}

/// The same from the contents of a file, which errors call `name`.
pub fn fit_bytes(
    name: &str,
    bytes: &[u8],
    options: &FitOptions,
) -> Result<Loaded<Fit>, InputError> {
    with_purpose(name, options, |purpose| purpose.read_bytes(name, bytes))
}

/// The same from a [`History`], or from a part of one.
///
/// Its rows and columns were settled when it was read, so `options.history` does not choose them
/// again, and another `as_of` there is refused. The notes include those on reading the whole table.
pub fn fit_history(history: &History, options: &FitOptions) -> Result<Loaded<Fit>, InputError> {
    let mut notes = history.provenance().notes.clone();
    let fit = setup::check(options)
        .and_then(|()| require_same_as_of(history, options))
        .map_err(InputError::from)
        .and_then(|()| fit_visits(history, options, &mut notes))
        .map_err(|error| history.locate(error))?;
    Ok(notes.on(fit))
}

pub(crate) fn fit_frame(
    name: &str,
    frame: &dyn crate::table::Frame,
    options: &FitOptions,
) -> Result<Loaded<Fit>, InputError> {
    with_purpose(name, options, |purpose| purpose.read_frame(name, frame))
}

fn with_purpose<T>(name: &str, options: &FitOptions, open: impl FnOnce(Purpose<Fit>) -> T) -> T {
    let facility = options.history.facility_column.as_deref();
    open(Purpose {
        options: &options.history.table,
        fits: &|table| {
            Header::find(table, facility)
                .is_ok_and(|header| header.has_facilities(facility) || counts::is_header(&header))
        },
        interpret: &|table, notes| fit_table(name, table, options, notes),
    })
}

fn fit_table(
    name: &str,
    table: &Table,
    options: &FitOptions,
    notes: &mut Notes,
) -> Result<Fit, InputError> {
    setup::check(options)?;
    let header = Header::find(table, options.history.facility_column.as_deref())?;
    if counts::is_header(&header) {
        let records = counts::read(table, &header, options, notes)?;
        require_pairs(&records, notes).map_err(|problem| header.error(problem))?;
        return fit_records(name, records, options, notes);
    }
    let given = Labels::given(options);
    let reader = RowReader::new(table, &options.history, &|cell| given.recognises(cell), notes)?;
    reader.warn_of_other_times(Some(Clock { length: options.period, now: None }), notes);
    let history = History::gather(name, &reader, &[], notes)?;
    if let Some(sites) = &reader.sites {
        let new = counted(sites.count_new(&history.provenance().ledger.matches), "site");
        let note = format!(
            "a fit takes only its facilities from the register, and no numbers; \
             it cannot use those with no visit: {new}"
        );
        notes.tell(NoteKind::Rows, note);
    }
    fit_visits(&history, options, notes)
}

fn fit_visits(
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
    fit_records(&history.provenance().name, records, options, notes)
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
    let estimated = Estimator::run(records, setup, space, &options.progress).ok_or_else(|| {
        TooLarge.because(
            "its chances are too extreme to fit",
            "check its longest gaps and largest counts",
        )
    })?;
    let mut fit = Fit::new(name, estimated);
    fit.tell(options, notes);
    notes.extend(fit.model.left_out(Asked::OfRecords));
    fit.model = fit.model.with_warnings(notes.lasting_warnings());
    Ok(fit)
}
