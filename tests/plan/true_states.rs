//! A simulator that follows each facility's true state, and adds up costs as they fall.

use std::collections::HashMap;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use tstar::plan::{Plan, Rule};
use tstar::{BigRational as Q, Model};

use crate::oracle::Priced;
use crate::support::dice;
use crate::support::oracle::Sequences;
use crate::support::portfolios::{Kind, Portfolio, degrading, with_gaps};
use crate::support::repeating::ratio;
use crate::support::visits::beginnings;
use crate::{float, floats};

const MAX_GAP: usize = 12;
const BATCHES: usize = 20;
const PERIODS_IN_A_BATCH: usize = 3000;

/// A kind's numbers, in floats.
struct Chances {
    /// By state, the chance of each state and then of the event.
    moves: Vec<Vec<f64>>,
    beginnings: Vec<Vec<f64>>,
    harm: Vec<f64>,
    closure: Vec<f64>,
    closure_penalty: f64,
    penalty: f64,
    visit_cost: f64,
    effort: f64,
    min_gap: usize,
}

struct Facility<'a> {
    chances: &'a Chances,
    keys: &'a Keys,
    state: usize,
    result: usize,
    elapsed: usize,
}

/// By result and the periods since: how soon a rule would visit, and whether it would at all.
type Keys = HashMap<(usize, usize), (f64, bool)>;

impl Chances {
    fn of(Kind { model, effort }: &Kind) -> Self {
        let rows = model.transitions().iter().zip(model.event_chances());
        Self {
            moves: rows.map(|(moves, risks)| [floats(moves), floats(risks)].concat()).collect(),
            beginnings: beginnings(model).iter().map(|row| floats(row)).collect(),
            harm: floats(&model.harm()),
            closure: floats(model.closure_chances()),
            closure_penalty: float(model.closure_penalty()),
            penalty: float(&model.penalties()[0]),
            visit_cost: float(model.visit_cost()),
            effort: float(effort),
            min_gap: model.min_gap(),
        }
    }
}

fn draw(chances: &[f64], random: &mut Random) -> usize {
    let point: f64 = random.random();
    (1..chances.len()).filter(|&end| chances[..end].iter().sum::<f64>() <= point).count()
}

impl Facility<'_> {
    fn begin(&mut self, result: usize, random: &mut Random) {
        self.result = result;
        self.elapsed = 0;
        self.state = draw(&self.chances.beginnings[result], random);
    }

    fn visit(&mut self, random: &mut Random) -> f64 {
        let is_closed = random.random::<f64>() < self.chances.closure[self.state];
        self.begin(self.state, random);
        self.chances.visit_cost + if is_closed { self.chances.closure_penalty } else { 0.0 }
    }

    fn live(&mut self, random: &mut Random) -> f64 {
        let harm = self.chances.harm[self.state];
        self.state = draw(&self.chances.moves[self.state], random);
        self.elapsed += 1;
        if self.state < self.chances.moves.len() {
            return harm;
        }
        self.begin(self.state, random);
        harm + self.chances.penalty
    }

    fn key(&self) -> (f64, bool) {
        self.keys[&(self.result, self.elapsed.min(MAX_GAP - 1))]
    }
}

/// The score of `rank`, in each period after a result.
fn scores(model: &Model, beginning: &[Q]) -> Vec<f64> {
    let mut builder = model.to_builder();
    for (state, chance) in model.states().iter().zip(beginning) {
        builder.start_chance(state, chance.clone());
    }
    floats(&Sequences::new(&builder.build().unwrap(), MAX_GAP + 1).scores())
}

fn keys(rule: Rule, Kind { model, effort }: &Kind, price: &Q) -> Keys {
    let priced = Priced::new(model, effort, price);
    let mut keys = Keys::new();
    for (result, beginning) in beginnings(model).iter().enumerate() {
        for (elapsed, score) in scores(model, beginning).into_iter().enumerate() {
            let key = match rule {
                Rule::Plan => float(&priced.priority(result, elapsed).unwrap()),
                Rule::OldestFirst => elapsed as f64,
                // An event counts as the first state.
                Rule::WorstFirst => (result % 3 * MAX_GAP + elapsed) as f64,
                _ => -score,
            };
            keys.insert((result, elapsed), (key, rule != Rule::Plan || key > -float(price)));
        }
    }
    keys
}

/// Those at their deadline, enough of those whose deadlines bunch, and then the highest keys.
fn chosen(facilities: &[Facility], capacity: f64) -> Vec<usize> {
    let keys = facilities.iter().map(Facility::key).collect_vec();
    let effort = |at: usize| facilities[at].chances.effort;
    let mut waiting = (0..facilities.len()).collect_vec();
    waiting.sort_by(|&one, &other| keys[other].0.total_cmp(&keys[one].0));
    let mut visits = Vec::new();
    let mut room = capacity;
    for ahead in 0..=MAX_GAP {
        let falls_due = |at: usize| facilities[at].elapsed + ahead >= MAX_GAP;
        let due: f64 = waiting.iter().filter(|&&at| falls_due(at)).map(|&at| effort(at)).sum();
        let mut excess = due - capacity * ahead as f64;
        waiting.retain(|&at| {
            let is_needed =
                if ahead < MAX_GAP { falls_due(at) && excess > 0.0 } else { keys[at].1 };
            let is_allowed = facilities[at].elapsed >= facilities[at].chances.min_gap;
            let is_taken = is_needed && is_allowed && effort(at) <= room;
            if is_taken {
                visits.push(at);
                room -= effort(at);
                excess -= effort(at);
            }
            !is_taken
        });
    }
    visits
}

/// The mean cost of a period, and its standard error.
fn simulated(portfolio: &Portfolio, rule: Rule, price: &Q) -> (f64, f64) {
    let chances = portfolio.kinds.iter().map(Chances::of).collect_vec();
    let keys = portfolio.kinds.iter().map(|kind| keys(rule, kind, price)).collect_vec();
    let facility = |(at, kind): (usize, usize)| Facility {
        chances: &chances[kind],
        keys: &keys[kind],
        state: 0,
        result: 0,
        elapsed: at % MAX_GAP,
    };
    let kinds = portfolio.sites.iter().map(|site| site.kind);
    let mut facilities = kinds.enumerate().map(facility).collect_vec();
    let capacity = float(&portfolio.capacity);
    let random = &mut Random::seed_from_u64(1);
    let mut period = || {
        let visits = chosen(&facilities, capacity);
        let fees: f64 = visits.into_iter().map(|at| facilities[at].visit(random)).sum();
        fees + facilities.iter_mut().map(|facility| facility.live(random)).sum::<f64>()
    };
    let mut batch = || (0..PERIODS_IN_A_BATCH).map(|_| period()).sum::<f64>();
    let means = (0..BATCHES).map(|_| batch() / PERIODS_IN_A_BATCH as f64).collect_vec();
    let mean = means.iter().sum::<f64>() / BATCHES as f64;
    let squares: f64 = means.iter().map(|own| (own - mean).powi(2)).sum();
    (mean, (squares / (BATCHES * (BATCHES - 1)) as f64).sqrt())
}

/// Few facilities, so that every rule is well above the bound; and mild penalties, so that the true
/// costs are not too noisy.
fn small(efforts: [usize; 2], capacity: usize, seed: u64) -> Portfolio {
    let dice = &mut dice(seed);
    let mut kind = |at: usize| {
        let mut builder = degrading(200, true, dice).to_builder();
        builder.penalty("failure", ratio(2 + 8 * at, 1)).harm("OAI", ratio(12, 1));
        builder.closure_penalty(ratio(4, 1)).closure_chance("OAI", ratio(1, 2));
        let model = with_gaps(&builder.build().unwrap(), 1 + 2 * at, Some(MAX_GAP));
        Kind { model, effort: ratio(efforts[at], 1) }
    };
    let kinds = vec![kind(0), kind(1)];
    Portfolio { capacity: ratio(capacity, 1), ..Portfolio::of(kinds, 6, dice) }
}

fn assert_agreement(portfolio: &Portfolio, rules: usize) -> Plan {
    let plan = portfolio.plan(1, 10_000).unwrap();
    for ours in &plan.rules[..rules] {
        let (cost, error) = simulated(portfolio, ours.rule, &plan.price);
        let error = error.hypot(ours.cost_se);
        assert!(error < 0.015 * cost, "the test is too blunt");
        assert!((ours.cost - cost).abs() < 3.5 * error, "{ours:?} is not {cost} ± {error}");
    }
    plan
}

#[test]
fn every_rule_costs_what_the_plan_says() {
    assert_agreement(&small([1, 1], 1, 1), 4);
}

#[test]
fn the_plan_costs_what_it_says_with_unequal_efforts_and_with_room_to_spare() {
    let plan = assert_agreement(&small([2, 1], 2, 2), 1);
    assert!(plan.rules[0].cost > 1.05 * float(&plan.bound), "the bound itself would pass");
    assert_agreement(&small([1, 1], 3, 3), 1);
}
