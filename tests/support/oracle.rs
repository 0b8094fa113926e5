//! The model from first principles, in plain rationals, with none of the product's arithmetic.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Pow, Signed, Zero};
use tstar::audit::Hypothesis;
use tstar::{BigRational as Q, Model};

pub fn dot(left: &[Q], right: &[Q]) -> Q {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

pub fn times(row: &[Q], matrix: &[Vec<Q>]) -> Vec<Q> {
    (0..matrix[0].len())
        .map(|to| row.iter().zip(matrix).map(|(x, from)| x * &from[to]).sum())
        .collect()
}

/// The chance to be in each state, with no event so far, in each period.
fn masses(model: &Model) -> impl Iterator<Item = Vec<Q>> {
    itertools::iterate(model.start().to_vec(), |mass| times(mass, model.transitions()))
}

/// V(1), V(2), …: what was earned, less what events and the inspection cost.
pub fn values(model: &Model, periods: usize) -> Vec<Q> {
    let mut total = Q::zero();
    let value = |mass: Vec<Q>| {
        total += mass.iter().sum::<Q>();
        let value = &total - model.closure_penalty() * dot(&mass, model.closure_chances());
        total -= dot(&times(&mass, model.event_chances()), model.penalties());
        value
    };
    masses(model).take(periods).map(value).collect()
}

/// The first period with the highest of the values.
pub fn first_best<T: Ord>(values: &[T]) -> usize {
    let best = values.iter().max().unwrap();
    values.iter().position(|value| value == best).unwrap() + 1
}

/// The paper's sequences, for the periods up to a horizon that have a belief.
pub struct Sequences<'a> {
    model: &'a Model,
    beliefs: Vec<Vec<Q>>,
}

impl<'a> Sequences<'a> {
    pub fn new(model: &'a Model, horizon: usize) -> Self {
        let belief = |mass: Vec<Q>| {
            let total: Q = mass.iter().sum();
            total.is_positive().then(|| mass.iter().map(|x| x / &total).collect())
        };
        Self { model, beliefs: masses(model).take(horizon).map_while(belief).collect() }
    }

    pub fn last(&self) -> usize {
        self.beliefs.len()
    }

    pub fn belief(&self, t: usize) -> &[Q] {
        &self.beliefs[t - 1]
    }

    pub fn events(&self, t: usize) -> Vec<Q> {
        times(&self.beliefs[t - 2], self.model.event_chances())
    }

    pub fn no_report(&self, t: usize) -> Q {
        Q::one() - self.events(t).iter().sum::<Q>()
    }

    pub fn loss(&self, t: usize) -> Q {
        dot(&self.events(t), self.model.penalties())
    }

    pub fn closure(&self, t: usize) -> Q {
        dot(&self.beliefs[t - 1], self.model.closure_chances())
    }

    /// V^t(ni, i) − V^t(i), for t from 1 to the last period but one.
    pub fn scores(&self) -> Vec<Q> {
        let inspect = |t| Q::one() - self.model.closure_penalty() * self.closure(t);
        let score =
            |t| Q::one() - self.loss(t + 1) + self.no_report(t + 1) * inspect(t + 1) - inspect(t);
        (1..self.last()).map(score).collect_vec()
    }

    /// The shortest horizon under which a hypothesis about periods fails.
    pub fn first_failure(&self, hypothesis: Hypothesis) -> Option<usize> {
        let joint = |t| self.no_report(t) * self.closure(t);
        let closure_rise =
            |t| self.model.closure_penalty() * (self.closure(t) - self.closure(t - 1));
        (2..=self.last()).find(|&t| match hypothesis {
            Hypothesis::ClosureRising => self.closure(t) < self.closure(t - 1),
            _ if t == 2 => false,
            Hypothesis::EventsRising => {
                self.events(t).iter().zip(self.events(t - 1)).any(|(now, before)| *now < before)
            }
            Hypothesis::JointClosureRising => joint(t) < joint(t - 1),
            Hypothesis::AlphaBound => self.loss(t) - self.loss(t - 1) < closure_rise(t),
            Hypothesis::AlphaBoundShifted => self.loss(t) - self.loss(t - 1) < closure_rise(t - 1),
            other => panic!("{other} is not about periods"),
        })
    }
}

/// V(t) − V(1) for each period up to `periods`, all times one positive number. They are whole, so
/// this can go much further than [`values`].
pub fn scaled_values(model: &Model, periods: usize) -> Vec<BigInt> {
    let states = model.states().len();
    let inspect = model
        .closure_chances()
        .iter()
        .map(|chance| Q::one() - model.closure_penalty() * chance)
        .collect_vec();
    let wait = |s: usize| {
        Q::one() - dot(&model.event_chances()[s], model.penalties())
            + dot(&model.transitions()[s], &inspect)
    };
    let (gains, _) = cleared(&(0..states).map(|s| wait(s) - &inspect[s]).collect_vec());
    let (moves, scale) = cleared(&model.transitions().concat());
    let (mut mass, _) = cleared(model.start());
    let mut values = vec![BigInt::zero()];
    let mut later_scale = Pow::pow(&scale, periods);
    for _ in 1..periods {
        let gain: BigInt = mass.iter().zip(&gains).map(|(x, g)| x * g).sum();
        later_scale /= &scale;
        values.push(&values[values.len() - 1] + gain * &later_scale);
        mass = (0..states)
            .map(|to| (0..states).map(|from| &mass[from] * &moves[from * states + to]).sum())
            .collect();
    }
    values
}

/// The first of the best periods up to `periods`, and the first from which a wait does not gain.
pub fn best_and_first_stop(model: &Model, periods: usize) -> (usize, Option<usize>) {
    let values = scaled_values(model, periods);
    (first_best(&values), values.windows(2).position(|pair| pair[1] <= pair[0]).map(|at| at + 1))
}

fn cleared(numbers: &[Q]) -> (Vec<BigInt>, BigInt) {
    let scale = numbers.iter().fold(BigInt::one(), |scale, number| scale.lcm(number.denom()));
    (numbers.iter().map(|number| (number * &scale).to_integer()).collect(), scale)
}
