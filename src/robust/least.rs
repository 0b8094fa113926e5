//! The period of least regret, without judging every period.
//!
//! Judging one yields the matrices that are worst for it. What another period loses under those is
//! a floor for its own regret. The period with the lowest floor is judged next, until no floor is
//! below the least regret so far.

use dashu_int::IBig;
use itertools::Itertools;

use super::periods::NEVER;
use super::regret::Regret;
use super::rivals::Rivals;
use super::worst::{Vector, dot};
use crate::engine::Work;

/// Each period that may be chosen, and a floor for its regret.
type Floors = Vec<(usize, IBig)>;

impl Rivals {
    /// Among equal regrets, `favourite` wins, and then `never`. `None` is past the work limit.
    pub fn least_regret(&self, favourite: Regret, work: &mut Work) -> Option<Regret> {
        let never = (!self.has_horizon).then_some(NEVER);
        let mut floors =
            never.into_iter().chain(1..=self.span).map(|period| (period, IBig::ZERO)).collect_vec();
        self.raise(&mut floors, &favourite, work)?;
        let mut best = favourite;
        loop {
            let to_beat = &best.bound - self.tolerance();
            floors.retain(|(_, floor)| *floor < to_beat);
            let next = floors.iter().min_by_key(|(period, floor)| (*period != NEVER, floor));
            let Some(&(period, _)) = next else { return Some(best) };
            let regret = self.regret(period, work)?;
            self.raise(&mut floors, &regret, work)?;
            if regret.bound < to_beat {
                best = regret;
            }
        }
    }

    /// Takes out the period that was judged, and sets its worst rival against the others.
    fn raise(&self, floors: &mut Floors, judged: &Regret, work: &mut Work) -> Option<()> {
        // Finding the masses and the floors takes about four passes over the span.
        if !work.spend(4 * self.span as u64 * self.worst.cost) {
            return None;
        }
        floors.retain(|(period, _)| *period != judged.period);
        let masses = self.worst_masses(judged);
        for (period, floor) in floors {
            if let Some(mass) = masses.get(judged.rival.min(*period) - 1) {
                let loss = dot(mass, &self.lead(*period, judged.rival)) / &self.worst.one;
                *floor = loss.max(std::mem::take(floor));
            }
        }
        Some(())
    }

    /// x_1, x_2 and so on, up to the rival or the span, under the matrices that favour the rival most.
    fn worst_masses(&self, &Regret { period, rival, .. }: &Regret) -> Vec<Vector> {
        let parting = period.min(rival);
        let leads = std::iter::successors(Some(self.lead(period, rival)), |lead| {
            Some(self.carried_back(lead))
        });
        let leads = leads.take(parting - 1).collect_vec();
        let before = leads.iter().rev().map(|lead| (lead, &self.no_ends));
        let waiting = self.later.totals[..rival - parting].iter().rev();
        let mut masses = vec![self.worst.first_mass()];
        for (worth, ends) in before.chain(waiting.map(|total| (total, &self.later.ends))) {
            if masses.len() == self.span {
                break;
            }
            masses.push(self.worst.moved(&masses[masses.len() - 1], worth, ends));
        }
        masses
    }
}
