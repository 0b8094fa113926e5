//! The period's interval, where the records hold little.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use rayon::prelude::*;
use tstar::{Period, solve};

use crate::drawn::{matrix_of, step};
use crate::support::{parse, setting};
use crate::truth::lateness;
use crate::{fitted, with_model};

fn model(wearing: u32, mending: u32) -> String {
    format!(
        "transitions.good = {{ good = '{}%', worn = '{wearing}%' }}
         transitions.worn = {{ good = '{mending}%', worn = '{}%', failure = '5%' }}
         penalties.failure = 60",
        100 - wearing,
        95 - mending
    )
}

/// Each facility is seen ten times. Runs that fail are drawn again, as an export leaves them out.
fn history(matrix: &[Vec<f64>], facilities: usize, random: &mut Random) -> String {
    let mut table = "facility,period,state\n".to_owned();
    for facility in 0..facilities {
        let mut period = 0;
        let mut state = 0;
        for _ in 0..10 {
            writeln!(table, "{facility},{period},{}", ["good", "worn"][state]).unwrap();
            let gap = random.random_range(1..=6);
            let survive = |now: usize, _| Some(step(&matrix[now], random)).filter(|&next| next < 2);
            state = survivor(state, gap, survive);
            period += gap;
        }
    }
    table
}

fn survivor(from: usize, gap: usize, mut next: impl FnMut(usize, usize) -> Option<usize>) -> usize {
    std::iter::repeat_with(|| (0..gap).try_fold(from, &mut next)).flatten().next().unwrap()
}

fn holds_the_truth(seed: u64, facilities: usize, resamples: usize) -> bool {
    let random = &mut Random::seed_from_u64(seed);
    let text = model(random.random_range(2..=20), random.random_range(0..=12));
    let truth = parse(&text);
    let table = history(&matrix_of(&truth), facilities, random);
    let mut fit = fitted(&table, &with_model(&text)).content;
    fit.resample(resamples, seed, |_| {});
    let [low, high] = [fit.period_low, fit.period_high].map(|end| lateness(end.unwrap()));
    (low..=high).contains(&lateness(solve(&truth).period))
}

fn campaign(histories: u64, resamples: usize, percent: u64) {
    for facilities in [1, 2, 5, 20] {
        let first = (setting("TSTAR_SEED", 1) << 32) + facilities as u64 * histories;
        let seeds = (first..first + histories).into_par_iter();
        let held =
            seeds.filter(|&seed| holds_the_truth(seed, facilities, resamples)).count() as u64;
        println!("{facilities} facilities: {held} of {histories}");
        assert!(100 * held >= percent * histories, "{facilities} facilities: {held}");
    }
}

#[test]
fn the_interval_mostly_holds_the_truth_for_a_few_facilities() {
    campaign(20, 80, 85);
}

#[test]
#[ignore = "takes minutes"]
fn long_campaign_with_a_few_facilities() {
    campaign(200 * setting("TSTAR_CAMPAIGN", 1), 1000, 90);
}

#[test]
fn a_move_that_was_never_seen_is_not_ruled_out() {
    // 300 periods with no move leave a chance of 0.5% plausible: 0.995^300 is above e^-1.92.
    let plausible = model(0, 0).replace("'100%', worn = '0%'", "'99.5%', worn = '0.5%'");
    let plausible = plausible.replace("= 60", "= 600");
    let counts = "from,to,gap,count\ngood,good,1,300\nworn,worn,1,3000";
    let mut fit = fitted(counts, &with_model(&plausible)).content;
    fit.resample(50, 0, |_| {});
    let period = solve(&parse(&plausible)).period;
    assert_eq!(fit.period, Some(Period::Never));
    assert!(period != Period::Never && lateness(fit.period_low.unwrap()) <= lateness(period));
}
