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
mod estimate;
mod labels;
mod likelihood;
mod observations;
mod options;
mod peaks;
mod profile;
mod records;
mod resample;
mod screen;
mod setup;
mod sightings;
mod space;
mod surface;
mod wide;

use std::path::Path;

pub use agreement::Agreement;
pub use answer::Fit;
pub use estimate::Entry;
pub use options::{FitOptions, Moment};

use self::estimate::Estimator;
use self::setup::Setup;
use self::space::Space;
use crate::diagnostics::ErrorKind::{Empty, TooLarge};
use crate::diagnostics::{Loaded, NoteKind, Notes, say, setting};
use crate::history::Header;
use crate::input::{InputError, text};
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
    let records = if counts::is_header(&header) {
        counts::read(table, &header, options, notes)?
    } else {
        observations::read(table, options, notes)?
    };
    if records.pairs.is_empty() {
        return Err(header.error(Empty.because(
            "no facility is seen in two different periods, so there is no move to fit",
            "give every inspection of each facility, and not only the latest",
        )));
    }
    match (records.period, &options.model) {
        (Some(counted), Some(model)) => model.tell_if_periods_differ(counted, notes),
        (None, _) if options.history.as_of.is_some() => {
            notes.warn(
                NoteKind::Time,
                say!(setting("as_of"), " left nothing out, since the history has no dates"),
            );
        }
        _ => {}
    }
    let setup = Setup::new(&records, options)?;
    let exposures: Vec<f64> =
        (0..records.labels.states.len()).map(|state| records.exposure(state)).collect();
    let space = Space::new(&setup.held(), &exposures);
    screen::require_fittable(&records, &space, options)?;
    screen::tell(&records, &setup, options, notes);
    let estimated = Estimator::run(records, setup, space).ok_or_else(|| {
        TooLarge.because(
            "its chances are too extreme to fit",
            "check its longest gaps and largest counts",
        )
    })?;
    let fit = Fit::new(name, estimated);
    fit.tell(notes);
    Ok(fit)
}
