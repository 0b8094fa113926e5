//! Fits whose answers have a closed form.

use tstar::fit::{FitOptions, Moment};

use crate::{assert_says, fitted, with_event, with_model};

/// The 95% point of χ² with one degree of freedom.
const CHI_SQUARED: f64 = 3.841_458_820_694_124;

#[track_caller]
fn assert_close(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not {expected}");
}

#[test]
fn with_gaps_of_one_the_estimates_are_shares_and_the_intervals_a_binomial_s() {
    let fit =
        fitted("from,to,gap,count\nN,N,1,70\nN,V,1,30\nV,V,1,40\nV,D,1,10", &with_event()).content;
    let binomial = |chance: f64| 30.0 * chance.ln() + 70.0 * (1.0 - chance).ln();
    assert_close(fit.log_likelihood, binomial(0.3) + 40.0 * 0.8f64.ln() + 10.0 * 0.2f64.ln(), 1e-9);
    let seen = fit.entry("N", "V").unwrap();
    assert_close(seen.estimate, 0.3, 1e-6);
    for end in [seen.low, seen.high] {
        assert_close(2.0 * (binomial(0.3) - binomial(end)), CHI_SQUARED, 1e-2);
    }
    // A standard error would give this interval no width.
    let unseen = fit.entry("N", "D").unwrap();
    assert_eq!((unseen.estimate, unseen.low), (0.0, 0.0));
    assert_close(unseen.high, 1.0 - (-CHI_SQUARED / 200.0).exp(), 1e-2);
    let cell = fit.by_gap.iter().find(|cell| (&*cell.from, &*cell.to) == ("V", "D")).unwrap();
    assert_eq!(cell.observed, 10);
    assert_close(cell.expected, 10.0, 1e-6);
}

#[test]
fn an_event_s_chance_is_events_over_periods_at_risk() {
    let table = "facility,period,state\na,0,N\na,10,D\nb,0,N\nb,4,N\nb,6,*\nb,30,D\nc,-5,N\nc,15,N\nd,0,N\n";
    let mut options = with_event();
    let unfollowed = fitted(&table.replace("b,6,*\n", ""), &options);
    assert_close(unfollowed.content.entry("N", "D").unwrap().estimate, 2.0 / 60.0, 1e-5);
    assert_says(&unfollowed.warnings, "no end of follow-up");

    options.followed_until = Some(Moment::Period(40));
    let followed = fitted(table, &options);
    assert_close(followed.content.entry("N", "D").unwrap().estimate, 2.0 / 125.0, 1e-5);
    assert_eq!((followed.content.pairs, followed.warnings.len()), (6, 0));
}

#[test]
fn a_long_gap_hides_a_geometric_stay() {
    let fit =
        fitted("from,to,gap,count\nN,N,3,343\nN,V,3,657\nV,V,1,5", &FitOptions::default()).content;
    assert_close(fit.entry("N", "N").unwrap().estimate, 0.7, 1e-5);
    assert_eq!((fit.period, fit.transitions.len()), (None, 4));
}

#[test]
fn given_events_are_held_and_the_moves_share_what_they_leave() {
    let model = "[transitions]\nN = {N = 0.9, D = 0.1}\nV = {V = 0.5, D = 0.5}\n[penalties]\nD = 9";
    let loaded =
        fitted("from,to,gap,count\nN,N,1,75\nN,V,1,25\nV,V,1,8\nV,N,1,2", &with_model(model));
    let expected = [0.675, 0.225, 0.1, 0.1, 0.4, 0.5];
    for (entry, expected) in loaded.content.transitions.iter().zip(expected) {
        assert_close(entry.estimate, expected, 1e-5);
        assert_eq!(entry.held, entry.to == "D");
    }
    assert_says(&loaded.notes, "the chances of events are the model's own");
}

#[test]
fn kept_zeros_stay_zero() {
    let model = "[transitions]\nN = {N = 0.5, V = 0.5}\nV = {V = 0.5, O = 0.5}\nO = {O = 1}";
    let counts = "from,to,gap,count\nN,N,1,5\nN,O,2,9\nV,V,1,9\nO,O,1,3";
    let mut options = with_model(model);
    assert!(fitted(counts, &options).content.entry("N", "O").unwrap().estimate > 0.1);
    options.keep_zeros = true;
    let skip = fitted(counts, &options).content.entry("N", "O").unwrap().clone();
    assert_eq!((skip.estimate, skip.high, skip.held), (0.0, 0.0, true));
}

#[test]
fn what_long_gaps_have_washed_out_is_named_as_undetermined() {
    let counts = "from,to,gap,count\nN,N,500,60\nN,V,500,40\nV,N,501,60\nV,V,501,40";
    let loaded = fitted(counts, &FitOptions::default());
    assert!(loaded.content.entry("N", "V").unwrap().undetermined);
    assert_says(&loaded.warnings, "cannot determine the chance from `N` to `N`, `N` to `V`");
}

#[test]
fn a_matrix_that_swings_between_states_fits_even_gaps_as_well_and_is_owned_up_to() {
    let counts = "from,to,gap,count\nN,N,2,820\nN,V,2,180\nV,N,2,180\nV,V,2,820";
    let loaded = fitted(counts, &FitOptions::default());
    let stay = loaded.content.entry("N", "N").unwrap();
    assert_close(stay.estimate, 0.9, 1e-5);
    assert!(stay.low < 0.1);
    assert_says(&loaded.warnings, "a different matrix fits about as well");
    assert_says(&loaded.warnings, "every gap is a multiple of 2");
}

#[test]
fn counts_that_no_matrix_explains_get_a_warning() {
    let counts = "from,to,gap,count\nN,N,1,500\nN,D,1,500\nN,N,20,1000";
    assert_says(&fitted(counts, &with_event()).warnings, "does not describe these records well");
}
