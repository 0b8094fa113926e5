//! Looking for a small model on which a claim fails. It aims by climbing: floats measure how far a
//! model is from breaking the claim, and exact arithmetic judges where it ends.

mod climb;
mod distance;
mod draw;
mod exact;
mod exhaustive;
mod moves;
mod objective;
mod outcome;
mod reaim;
mod request;

pub use self::outcome::{Counterexample, Difficulty, Searched};
pub use self::request::{Grid, Method, Search};

use self::exhaustive::GridModels;
use self::objective::Objective;
use self::outcome::CaseDetails;
use self::reaim::Climbing;
use super::Claim;
use crate::search::SearchError;
use crate::search::campaign::{Campaign, Trial};
use crate::search::candidate::Candidate;
use crate::search::random::Random;
use crate::search::shrink::shrink;

impl Claim {
    /// How many models a search would test if it found nothing, or why it would be refused.
    pub fn cases(&self, request: &Search) -> Result<usize, SearchError> {
        let objective = Objective::new(self, request)?;
        Ok(grid_models(&objective)?.map_or(request.cases, |models| models.count()))
    }

    /// Tests models until one breaks the claim. `progress` hears how many are done.
    pub fn search(
        &self,
        request: &Search,
        progress: impl Fn(usize),
    ) -> Result<Searched, SearchError> {
        let objective = Objective::new(self, request)?;
        let grid = grid_models(&objective)?;
        let cases = grid.as_ref().map_or(request.cases, GridModels::count);
        let mut searched = Searched::new(&objective, grid.as_ref().map(ToString::to_string));
        let result = Campaign { cases, seed: request.seed }.run(
            |case, random| match &grid {
                Some(models) => exact::test(&objective, models.model(case)),
                None => test_drawn(&objective, case, random),
            },
            |trial, details| searched.record(trial, details),
            progress,
        )?;
        searched.cases = result.cases;
        searched.eligible = result.eligible;
        if let Some(mut broken) = result.broken {
            // A grid is gone through in order of size, and shrinking could leave it.
            if grid.is_none() {
                broken = shrink(broken, objective.least_sizes(), &mut Climbing::new(&objective));
            }
            searched.counterexample = Some(exact::counterexample(&objective, &broken)?);
        }
        Ok(searched)
    }
}

/// The models of an exhaustive search, or `None` for one that draws them.
fn grid_models<'a>(objective: &'a Objective) -> Result<Option<GridModels<'a>>, SearchError> {
    match &objective.request.method {
        Method::Exhaustive(grid) => GridModels::new(objective, grid).map(Some),
        Method::Aimed | Method::Blind => Ok(None),
    }
}

fn test_drawn(
    objective: &Objective,
    case: usize,
    random: &mut Random,
) -> (Trial<Candidate>, CaseDetails) {
    let drawn = draw::for_case(objective, case, random);
    if objective.request.method == Method::Blind {
        return exact::test(objective, drawn);
    }
    let unmet_as_drawn = objective.unmet_in_floats(&drawn);
    let aimed = climb::aim(objective, case, drawn, random);
    let (trial, details) = exact::test(objective, aimed);
    (trial, CaseDetails { unmet_as_drawn, ..details })
}
