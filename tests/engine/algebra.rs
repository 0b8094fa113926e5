//! Laws that values must obey, on a quickcheck generator that shares nothing with the proptest ones.

use quickcheck::{Arbitrary, Gen, QuickCheck, Testable};
use tstar::engine::{Limits, solve_within};
use tstar::formats::{parse_model, to_toml};
use tstar::{BigRational, Model, ModelBuilder, Period, Worth};

use crate::support::setting;

/// A facility as a log of observed moves, from which chances are counted.
#[derive(Clone, Debug)]
struct Log {
    /// From a state, to a state or an event, so many times. Indices wrap around.
    moves: Vec<(u8, u8, u8)>,
    /// For each state, its chance of closure in 255ths, and its weight at the start.
    states: Vec<(u8, u8)>,
    penalties: Vec<u8>,
    closure_penalty: Option<u8>,
    horizon: Option<u8>,
}

impl Arbitrary for Log {
    fn arbitrary(g: &mut Gen) -> Self {
        fn several<T: Arbitrary>(g: &mut Gen, most: usize) -> Vec<T> {
            (0..=usize::arbitrary(g) % most).map(|_| T::arbitrary(g)).collect()
        }
        let (closure_penalty, horizon) = Arbitrary::arbitrary(g);
        Self {
            moves: several(g, 24),
            states: several(g, 5),
            penalties: several(g, 3),
            closure_penalty,
            horizon,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let log = self.clone();
        Box::new(self.moves.shrink().map(move |moves| Self { moves, ..log.clone() }))
    }
}

fn fraction(above: impl Into<u32>, below: u32) -> BigRational {
    BigRational::new(above.into().into(), below.into())
}

impl Log {
    fn model(&self) -> Model {
        self.described(|state| format!("s{state}"), (0..self.states.len()).collect())
    }

    /// With the states so named, and listed in this order.
    fn described(&self, name: impl Fn(usize) -> String, order: Vec<usize>) -> Model {
        let states = self.states.len();
        let targets = self.states.len() + self.penalties.len();
        let mut counts = vec![vec![0u32; targets]; states];
        for &(from, to, times) in &self.moves {
            counts[usize::from(from) % states][usize::from(to) % targets] += u32::from(times % 16);
        }
        let start_total =
            self.states.iter().map(|&(_, weight)| u32::from(weight % 4)).sum::<u32>() + 1;
        let mut builder = Model::builder();
        for from in order {
            counts[from][from] += 1;
            for (to, &count) in counts[from].iter().enumerate() {
                let to = if to < states { name(to) } else { format!("event {}", to - states) };
                builder.transition(&name(from), &to, fraction(count, 1));
            }
            let (closure, weight) = self.states[from];
            builder
                .start_chance(&name(from), fraction(weight % 4 + u8::from(from == 0), start_total));
            if let Some(penalty) = self.closure_penalty {
                builder
                    .closure_penalty(fraction(penalty, 50))
                    .closure_chance(&name(from), fraction(closure, 255));
            }
        }
        for (event, &penalty) in self.penalties.iter().enumerate() {
            builder.penalty(&format!("event {event}"), fraction(penalty, 25));
        }
        builder
            .horizon(self.horizon.map(|horizon| usize::from(horizon) + 1))
            .normalize(true)
            .build()
            .unwrap()
    }
}

fn holds(law: impl Testable) {
    let generator = Gen::from_size_and_seed(100, setting("TSTAR_SEED", 1));
    let cases = 150 * setting("TSTAR_CAMPAIGN", 1);
    QuickCheck::new().rng(generator).tests(cases).max_tests(cases).quickcheck(law);
}

fn changed(model: &Model, change: impl FnOnce(&mut ModelBuilder) -> &mut ModelBuilder) -> Model {
    change(&mut model.to_builder()).build().unwrap()
}

/// V(6), by the engine and by the recursion.
fn values(model: &Model) -> [BigRational; 2] {
    [tstar::engine::value_at(model, 6).unwrap(), tstar::value::by_recursion(model, 5).unwrap()]
}

fn everything(model: &Model) -> ([BigRational; 2], Period, Option<Worth>, BigRational) {
    let mut limits = Limits::default();
    limits.periods = 500;
    let solution = solve_within(model, &limits);
    (values(model), solution.period, solution.value, solution.score)
}

#[test]
fn values_are_linear_in_the_belief() {
    fn law(log: Log) -> bool {
        let model = log.model();
        let from_each: Vec<_> = model
            .states()
            .iter()
            .map(|state| values(&changed(&model, |b| b.start_in(state))))
            .collect();
        values(&model)
            == [0, 1].map(|by| {
                from_each.iter().zip(model.start()).map(|(value, chance)| &value[by] * chance).sum()
            })
    }
    holds(law as fn(Log) -> bool);
}

#[test]
fn values_are_affine_in_the_penalties() {
    fn law(log: Log, direction: (u8, u8), distance: u8) -> bool {
        let model = log.model();
        let moved = |distance: u8| {
            let step = |direction: u8| fraction(direction, 7) * fraction(distance, 1);
            let event = &model.penalties()[0] + step(direction.0);
            let closure = model.closure_penalty() + step(direction.1);
            values(&changed(&model, |builder| {
                builder.penalty("event 0", event).closure_penalty(closure)
            }))
        };
        let here = moved(0);
        let next = moved(1);
        moved(distance)
            == [0, 1].map(|by| &here[by] + (&next[by] - &here[by]) * fraction(distance, 1))
    }
    holds(law as fn(Log, (u8, u8), u8) -> bool);
}

#[test]
fn renaming_and_reordering_states_changes_nothing() {
    fn law(log: Log, shuffle: [u8; 5]) -> bool {
        let mut order: Vec<usize> = (0..log.states.len()).collect();
        order.sort_by_key(|&state| shuffle[state]);
        everything(&log.described(|state| format!("{}.{state}", shuffle[state]), order))
            == everything(&log.model())
    }
    holds(law as fn(Log, [u8; 5]) -> bool);
}

#[test]
fn splitting_an_event_in_two_changes_nothing() {
    fn law(log: Log, shares: [u8; 5]) -> bool {
        let model = log.model();
        let mut split = model.to_builder();
        for (state, chances, share) in
            itertools::izip!(model.states(), model.event_chances(), shares)
        {
            let part = &chances[0] * fraction(share, 255);
            split
                .transition(state, "event 0", &chances[0] - &part)
                .transition(state, "its twin", part);
        }
        everything(&split.penalty("its twin", model.penalties()[0].clone()).build().unwrap())
            == everything(&model)
    }
    holds(law as fn(Log, [u8; 5]) -> bool);
}

#[test]
fn a_model_survives_being_written_and_read_back() {
    fn law(log: Log, name: String) -> bool {
        let name = name.replace(char::is_control, "\"\\");
        let name: String = name.chars().take(150).collect();
        let model =
            log.described(|state| format!("{name}{state}"), (0..log.states.len()).rev().collect());
        parse_model(&to_toml(&model)).unwrap() == model
    }
    holds(law as fn(Log, String) -> bool);
}
