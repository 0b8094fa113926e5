//! A facility's priority, exactly and from its definition.

use itertools::Itertools;
use num_traits::{One, Zero};
use tstar::policy::{Gap, best};
use tstar::{BigRational as Q, Model};

use crate::support::portfolios::with_surcharge;
use crate::support::visits::{
    after_result, beginnings, charges, cost, dot, identity_less, last_gap, losses, mixed, solve,
};

/// With no last gap, so many later gaps are tried, and `never`. The tests' beliefs settle well before.
const LATER_GAPS: usize = 100;

/// One facility alone, whose visits cost the price of their effort more.
pub struct Priced {
    model: Model,
    effort: Q,
    /// g.
    rate: Q,
    /// h, by state.
    relative: Vec<Q>,
}

impl Priced {
    /// The best policy must have one closed class, or h would not be determined.
    pub fn new(model: &Model, effort: &Q, price: &Q) -> Self {
        let model = with_surcharge(model, &(price * effort));
        let policy = best(&model).unwrap();
        let gaps = policy.gaps.iter().map(|&(_, gap)| gap).chain([policy.gap_after_event]);
        let equations = gaps.enumerate().map(|(result, gap)| equation(&model, result, gap));
        let mut relative = solve(equations.collect()).concat();
        let rate = relative.pop().unwrap();
        assert_eq!(rate, policy.cost);
        Self { model, effort: effort.clone(), rate, relative }
    }

    /// What a visit now gains over the best later one, given no event so far, for each unit of effort.
    pub fn priority(&self, result: usize, elapsed: usize) -> Option<Q> {
        let model = &self.model;
        let last = last_gap(model).unwrap_or(elapsed + LATER_GAPS);
        let mut mass = beginnings(model).swap_remove(result);
        for _ in 0..elapsed {
            mass = mixed(&mass, model.transitions());
        }
        let survival: Q = mass.iter().sum();
        let now = self.visiting(&mass);
        let never = last_gap(model).is_none().then(|| {
            let periods = periods_until_an_event(model, &mass);
            self.spending(&periods)
        });
        let mut later = Vec::from_iter(never);
        let mut spent = Q::zero();
        for gap in elapsed + 1..=last {
            spent += self.spending(&mass);
            mass = mixed(&mass, model.transitions());
            if gap >= model.min_gap() {
                later.push(&spent + self.visiting(&mass));
            }
        }
        Some((later.into_iter().min()? - now) / survival / &self.effort)
    }

    fn visiting(&self, mass: &[Q]) -> Q {
        dot(mass, &charges(&self.model)) + dot(mass, &self.relative)
    }

    /// What so many periods in each state cost, beyond g for each.
    fn spending(&self, periods: &[Q]) -> Q {
        dot(periods, &losses(&self.model)) - &self.rate * periods.iter().sum::<Q>()
    }
}

/// h_j − x_k·h + g L_j(k) = C_j(k), in the unknowns h and then g.
fn equation(model: &Model, result: usize, gap: Gap) -> Vec<Q> {
    let states = model.states().len();
    let stretch = after_result(model, result, gap);
    let relative = (0..states).map(|to| identity_less(&stretch.next[to], to == result));
    let length_and_cost = if gap == Gap::Never {
        let periods = periods_until_an_event(model, &beginnings(model)[result]);
        [periods.iter().sum(), dot(&periods, &losses(model))]
    } else {
        [stretch.length.clone(), cost(&stretch.figures)]
    };
    relative.chain(length_and_cost).collect()
}

/// x (I − Q)⁻¹.
fn periods_until_an_event(model: &Model, mass: &[Q]) -> Vec<Q> {
    let equation = |(to, mass): (usize, &Q)| {
        let rows = model.transitions().iter().enumerate();
        rows.map(|(from, row)| identity_less(&row[to], from == to)).chain([mass.clone()]).collect()
    };
    solve(mass.iter().enumerate().map(equation).collect()).concat()
}

/// The state's chances after a result and so many periods, given no event.
pub fn belief(model: &Model, result: usize, elapsed: usize) -> Vec<Q> {
    let start = beginnings(model).swap_remove(result);
    let mass = (0..elapsed).fold(start, |mass, _| mixed(&mass, model.transitions()));
    let survival: Q = mass.iter().sum();
    let scale = if survival.is_zero() { Q::one() } else { survival };
    mass.iter().map(|x| x / &scale).collect_vec()
}
