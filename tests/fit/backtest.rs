//! Backtests, against their definitions worked pair by pair.

use itertools::{Itertools, iproduct};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use tstar::fit::{Backtest, BacktestOptions, FitOptions, Moment, Verdict, backtest};
use tstar::formats::InputError;
use tstar::history::{History, HistoryOptions};

use crate::visited::{EVENT, Law, Population, options, populations, table};

const CUT: usize = 45;
const REGIONS: [(&str, f64, usize); 2] = [("north", 0.02, 300), ("south", 0.1, 300)];

fn try_test(table: &str, options: &BacktestOptions) -> Result<Backtest, InputError> {
    let columns: Vec<&str> = options.fit.by.as_deref().into_iter().collect();
    let history =
        History::from_bytes("h.csv", table.as_bytes(), &HistoryOptions::default(), &columns);
    backtest(&history?.content, options).map(|tested| tested.content)
}

fn at_the_cut(fit: FitOptions) -> BacktestOptions {
    let mut options = BacktestOptions::new(Moment::Period(CUT as i64));
    options.fit = fit;
    options
}

/// A facility's visits by the cut, and its first one afterwards.
struct Case<'a> {
    region: &'a str,
    earlier: &'a [(usize, usize)],
    next: (usize, usize),
}

/// Higher comes first.
type Score<'a> = &'a dyn Fn(&Case) -> f64;

impl Case<'_> {
    fn last(&self) -> (usize, usize) {
        self.earlier[self.earlier.len() - 1]
    }
}

fn cases(drawn: &[Population]) -> Vec<Case<'_>> {
    let all = drawn.iter().flat_map(|one| one.facilities.iter().map(|visits| (one.name, visits)));
    let split = all.filter_map(|(region, visits)| {
        let (earlier, later) = visits.split_at(visits.partition_point(|visit| visit.0 <= CUT));
        Some(Case { region, earlier, next: *later.first()? })
    });
    split.filter(|case| !case.earlier.is_empty()).collect()
}

/// For each bad case and each other one: 1 if the bad one comes first, and a half for a tie.
fn wins(cases: &[Case], least_bad: usize, score: Score) -> Vec<Vec<f64>> {
    let (bad, good): (Vec<_>, Vec<_>) = cases.iter().partition(|case| case.next.1 >= least_bad);
    let good = good.into_iter().map(score).collect_vec();
    let against = |own: f64| {
        good.iter().map(|&other| f64::from(own > other) + f64::from(own == other) / 2.0).collect()
    };
    bad.into_iter().map(score).map(against).collect()
}

fn mean(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let numbers = numbers.into_iter().collect_vec();
    numbers.iter().sum::<f64>() / numbers.len() as f64
}

/// The jackknife's variance of a mean, which is DeLong's for each side of a table of wins.
fn jackknife(numbers: &[f64]) -> f64 {
    let count = numbers.len() as f64;
    let total: f64 = numbers.iter().sum();
    let without = numbers.iter().map(|number| (total - number) / (count - 1.0));
    (count - 1.0) * mean(without.map(|estimate| (estimate - total / count).powi(2)))
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-6, "{found} is not {expected}");
}

#[test]
fn every_figure_is_what_its_definition_gives() {
    for (risk, (bad, least_bad)) in iproduct!([0.0, 0.03], [(None, 2), (Some("fair"), 1)]) {
        let drawn = populations(7, risk, &REGIONS);
        let mut asked = at_the_cut(options(risk));
        asked.bad = bad.map(str::to_owned);
        let test = try_test(&table(&drawn), &asked).unwrap();
        let cases = cases(&drawn);
        let laws = REGIONS.map(|(name, ..)| Law::of(&test.fit.model.group(name).unwrap()));
        let chances = |case: &Case, period: usize| {
            laws[usize::from(case.region == "south")].chances(case.last().1, period - case.last().0)
        };
        let rules: [(&str, Score); 4] = [
            ("model", &|case| chances(case, CUT + 1)[least_bad..].iter().sum()),
            ("last-result", &|case| case.last().1 as f64),
            ("mean-result", &|case| mean(case.earlier.iter().map(|visit| visit.1 as f64))),
            ("oldest-first", &|case| (CUT - case.last().0) as f64),
        ];
        let tables = rules.map(|(name, score)| (name, wins(&cases, least_bad, score)));
        for (name, wins) in &tables {
            assert_close(test.rules[name].auc, mean(wins.concat()));
        }
        assert_eq!(test.facilities, cases.len());
        assert_eq!(test.bad, tables[0].1.len());
        let untested = test.untested;
        assert_eq!(test.facilities + untested.new + untested.ended + untested.not_revisited, 600);
        assert_eq!(untested.ended > 0, risk > 0.0);
        let loss = cases.iter().map(|case| -chances(case, case.next.0)[case.next.1].ln());
        assert_close(test.log_loss.model, mean(loss));
        assert_lead(&test, &tables);
    }
}

fn assert_lead(test: &Backtest, tables: &[(&str, Vec<Vec<f64>>)]) {
    let auc = |wins: &Vec<Vec<f64>>| mean(wins.concat());
    let model = &tables[0].1;
    let (name, rival) = tables[1..].iter().max_by(|a, b| auc(&a.1).total_cmp(&auc(&b.1))).unwrap();
    let lead = |bad: usize, good: usize| model[bad][good] - rival[bad][good];
    let [bads, goods] = [0..model.len(), 0..model[0].len()];
    let of_bad = bads.clone().map(|bad| mean(goods.clone().map(|good| lead(bad, good))));
    let of_good = goods.clone().map(|good| mean(bads.clone().map(|bad| lead(bad, good))));
    let error = (jackknife(&of_bad.collect_vec()) + jackknife(&of_good.collect_vec())).sqrt();
    assert_eq!(test.lead.against, *name);
    assert_close(test.lead.auc, auc(model) - auc(rival));
    assert_close(test.lead.high, test.lead.auc + 1.959_964 * error);
    assert_close(test.lead.low, test.lead.auc - 1.959_964 * error);
}

#[test]
fn shuffling_the_later_results_changes_no_fit_and_leaves_nothing_to_find() {
    let mut drawn = populations(8, 0.0, &[("north", 0.02, 1500), ("south", 0.1, 1500)]);
    let mut asked = at_the_cut(options(0.0));
    // The order of the states is then found in the records.
    asked.fit.states.clear();
    let before = try_test(&table(&drawn), &asked).unwrap();
    assert_eq!(before.verdict, Verdict::Better);

    let visits = drawn.iter_mut().flat_map(|one| &mut one.facilities).flatten();
    let mut later = visits.filter(|visit| visit.0 > CUT).collect_vec();
    let mut results = later.iter().map(|visit| visit.1).collect_vec();
    results.shuffle(&mut Random::seed_from_u64(0));
    later.iter_mut().zip(results).for_each(|(visit, result)| visit.1 = result);
    let with_a_later_group = table(&drawn) + "P0F0,99,good,elsewhere\nP0F0,100,poor,elsewhere\n";
    let after = try_test(&with_a_later_group, &asked).unwrap();

    assert_eq!(after.fit.to_toml(), before.fit.to_toml());
    assert!(after.rules.values().all(|rule| (rule.auc - 0.5).abs() < 0.04), "{:?}", after.rules);
    assert_ne!(after.verdict, Verdict::Better);
}

#[test]
fn a_model_that_misses_what_sites_are_like_is_said_to_be_worse() {
    // Each site keeps its own kind, and the last result before the cut says nothing.
    let site = |at: usize| {
        let kind = 2 * usize::from(at.is_multiple_of(2));
        vec![(0, kind), (10, kind), (25, kind), (40, at / 2 % EVENT), (50, kind)]
    };
    let mut drawn = populations(0, 0.0, &[("all", 0.02, 0)]);
    drawn[0].facilities = (0..120).map(site).collect();
    let mut plain = at_the_cut(options(0.0));
    plain.fit.by = None;
    let test = try_test(&table(&drawn), &plain).unwrap();
    assert_eq!((test.verdict, test.lead.against), (Verdict::Worse, "mean-result"));
    // All of its first fifth is bad, and half of all the sites are.
    assert_close(test.rules["mean-result"].top_fifth, 0.4);
    assert_close(test.rules["oldest-first"].top_fifth, 0.2);
}

#[test]
fn the_fit_sees_the_whole_period_that_holds_the_cut() {
    let table = "facility,date,state
        a,2024-01-05,NAI\na,2024-03-31,OAI\na,2024-04-01,OAI
        b,2024-02-05,NAI\nb,2024-03-02,NAI\nb,2024-06-01,NAI
        c,2024-02-05,OAI\nc,2024-03-20,OAI
        d,2024-05-05,NAI";
    let test = try_test(table, &BacktestOptions::new(Moment::Day((2024, 3, 1)))).unwrap();
    assert_eq!((test.fit.pairs, test.facilities, test.bad), (3, 2, 1));
    assert_eq!((test.untested.not_revisited, test.untested.new), (1, 1));
    assert_eq!((test.verdict, test.lead.low, test.lead.high), (Verdict::TooFew, -1.0, 1.0));
    // OAI was followed by OAI in one pair of one, and NAI by NAI in one of two.
    assert_close(test.log_loss.crosstab, -(0.75f64.ln() + 0.5f64.ln()) / 2.0);
}
