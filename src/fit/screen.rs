//! What the records cannot say, as far as that shows before anything is fitted.

use itertools::Itertools;
use num_integer::Integer;
use num_traits::One;

use super::labels::{Origin, Outcome};
use super::likelihood::Likelihood;
use super::options::FitOptions;
use super::records::{Pair, Records};
use super::setup::{EntrySource, Setup};
use super::space::Space;
use crate::diagnostics::ErrorKind::{Ambiguous, BadValue, TooLarge};
use crate::diagnostics::{NoteKind, Notes, counted, listed, quoted, say, setting, switch};
use crate::input::InputError;

/// The most multiplications in one evaluation of the likelihood. A fit takes many thousands.
const MAX_COST: usize = 5_000_000;

/// Refuses records that cannot be fitted as they stand.
pub(super) fn require_fittable(
    records: &Records,
    setup: &Setup,
    space: &Space,
    options: &FitOptions,
) -> Result<(), InputError> {
    require_sequels(records, setup)?;
    require_several_gaps(records, options)?;
    require_affordable(records)?;
    require_possible(records, space, options)
}

fn require_several_gaps(records: &Records, options: &FitOptions) -> Result<(), InputError> {
    if !options.after || records.has_several_gaps() {
        return Ok(());
    }
    let cause = "all gaps between visits are equal, so visits and time cannot be told apart";
    let remedy =
        say!("leave out ", switch("after"), "; a model's own `after` is then held as it is");
    Err(Ambiguous.because(cause, remedy).into())
}

fn require_affordable(records: &Records) -> Result<(), InputError> {
    if Likelihood::new(records, &records.counts).cost() > MAX_COST {
        let gaps = records.pairs.iter().map(|pair| pair.gap).dedup().count();
        let cause = format!(
            "{gaps} different gaps are too many for {} states",
            records.labels.states.len()
        );
        let remedy = say!("count in longer periods, as ", setting("period"), " does for dates");
        return Err(TooLarge.because(cause, remedy).into());
    }
    Ok(())
}

/// Refuses a pair that no matrix allows, given the entries that are held.
fn require_possible(
    records: &Records,
    space: &Space,
    options: &FitOptions,
) -> Result<(), InputError> {
    let Some(at) = Likelihood::first_impossible(records, &space.middle(), |at| records.offsets[at])
    else {
        return Ok(());
    };
    let Pair { gap, from, to } = records.pairs[at];
    let [from, to] = [Outcome::Seen(from), to].map(|end| quoted(records.labels.name(end)));
    let the_move =
        format!("a move from {from} to {to} in {} is impossible", counted(gap, "period"));
    let problem = if options.keep_zeros {
        let remedy = say!(
            "correct the row, give the model a chance of that move, or leave out ",
            switch("keep_zeros")
        );
        BadValue.because(
            say!(the_move, " with the zeros that ", switch("keep_zeros"), " keeps"),
            remedy,
        )
    } else {
        BadValue.because(
            format!("{the_move} with the model's chances of events"),
            "make those less than certain",
        )
    };
    Err(problem.on_row(records.offsets[at]))
}

/// A label that nothing ever follows is more likely an event or a slip than a state.
fn require_sequels(records: &Records, setup: &Setup) -> Result<(), InputError> {
    let labels = &records.labels;
    let dead_end = (0..labels.states.len())
        .find(|&state| !records.has_sequel(state) && !setup.does_harm(state));
    let Some(state) = dead_end.filter(|_| matches!(labels.origin, Origin::Names | Origin::Drift))
    else {
        return Ok(());
    };
    let name = quoted(&labels.states[state]);
    let remedy = say!(
        "if it is an event, give its penalty with ",
        setting("penalty"),
        "; if it is mistyped, correct it; if it is a state, list them all with ",
        setting("states")
    );
    let problem = Ambiguous.because(
        format!("no facility is seen again after {name}, so it may not be a state"),
        remedy,
    );
    Err(problem.on_row(labels.offsets[state]))
}

/// Whether some facility went from a state to another, or to an event.
fn is_ever_left(records: &Records, state: usize) -> bool {
    let stays = [Outcome::Seen(state), Outcome::Operating];
    records.pairs.iter().any(|pair| pair.from == state && !stays.contains(&pair.to))
}

/// Says what the records will not be able to tell the fit.
pub(super) fn tell(records: &Records, setup: &Setup, options: &FitOptions, notes: &mut Notes) {
    tell_of_states(records, setup, notes);
    tell_of_events(records, setup, options, notes);
    if options.found_at_visit && records.is_of_survivors() {
        notes.warn_unused(switch("found_at_visit"), "the records hold no events");
    }
    let common = records.pairs.iter().fold(0, |common: usize, pair| common.gcd(&pair.gap));
    if common > 1 {
        let doubt = format!(
            "every gap is a multiple of {common} periods, so the records say little of single ones; \
             count in longer periods"
        );
        notes.warn(NoteKind::Fit, doubt);
    }
}

fn tell_of_states(records: &Records, setup: &Setup, notes: &mut Notes) {
    let labels = &records.labels;
    if matches!(labels.origin, Origin::Names | Origin::Drift) {
        let start = setup.template.start().iter().position(One::is_one).unwrap_or(0);
        let states = listed(&labels.states);
        let start = quoted(&labels.states[start]);
        let found = format!("the states are {states}, and the model starts in {start}; ");
        notes.tell(
            NoteKind::States,
            say!(found, setting("states"), " and ", setting("start"), " change that"),
        );
    }
    for (state, sources) in (0..labels.states.len()).zip(setup.sources.chunks(labels.width())) {
        let name = quoted(&labels.states[state]);
        if sources.contains(&EntrySource::Unseen) {
            notes.warn(
                NoteKind::Fit,
                format!("{name} is in no pair of observations, so its row is the model's own"),
            );
        } else if !records.has_sequel(state) {
            notes.warn(
                NoteKind::Fit,
                format!(
                    "no facility is seen again after {name}, so its row is little more than a guess"
                ),
            );
        } else if !is_ever_left(records, state) && labels.width() > 1 && !setup.does_harm(state) {
            let never_left = format!(
                "no facility is seen to leave {name}; if that is an event, give its penalty with "
            );
            notes.warn(NoteKind::Fit, say!(never_left, setting("penalty")));
        }
    }
}

fn tell_of_events(records: &Records, setup: &Setup, options: &FitOptions, notes: &mut Notes) {
    let is_recorded = |outcome: Outcome| records.pairs.iter().any(|pair| pair.to == outcome);
    if !setup.has_risk(records) && setup.template.has_harm() {
        notes.tell(
            NoteKind::Fit,
            "the records hold no events, so only the moves between states were fitted; \
             a model with `harm` needs no more",
        );
    } else if !setup.has_risk(records) {
        notes.warn(
            NoteKind::Unfinished,
            say!(
                "the records hold no events, so only the moves between states were fitted; \
             the chances of events must come from elsewhere, in a model for ",
                setting("model")
            ),
        );
    } else if records.is_of_survivors() {
        notes.tell(
            NoteKind::Fit,
            "the records hold no events, so the chances of events are the model's own",
        );
    } else if options.found_at_visit {
        // Nothing is then known of a facility after its last visit, so follow-up ends there.
    } else if !is_recorded(Outcome::Operating) && options.followed_until.is_none() {
        notes.warn(
            NoteKind::Fit,
            say!(
                "events are recorded but no end of follow-up is, which overstates their chances \
             if a facility could have had one after its last visit; pass ",
                setting("followed_until"),
                ", or add rows whose state is `*`"
            ),
        );
    }
    let events = (records.labels.states.len()..records.labels.width()).map(Outcome::Seen);
    let absent = events
        .filter(|&event| !is_recorded(event))
        .map(|event| records.labels.name(event))
        .collect_vec();
    if !absent.is_empty() && !records.is_of_survivors() {
        notes.warn(
            NoteKind::Fit,
            format!(
                "other events are recorded, but never {}, whose chances are fitted as 0",
                listed(absent)
            ),
        );
    }
}
