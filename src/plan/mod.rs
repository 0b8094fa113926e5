//! A year's visits within a capacity, and a proof of how little any plan could gain.
//!
//! This goes beyond the paper, which leaves many facilities for future work. A *price* on effort lets
//! each facility be solved alone, as a [policy](crate::policy). That gives a bound, which is proved,
//! and a priority for each facility, whose cost is simulated. docs/plan.md has the rest.
//!
//! ```
//! use tstar::plan::{Plan, PlanOptions, Roster};
//! use tstar::scalar::parse_number as number;
//!
//! let model = tstar::formats::parse_model(
//!     "transitions = { sound = { sound = 0.9, worn = 0.1 }, worn = { worn = 1 } }
//!      harm.worn = 1
//!      inspection = { max_gap = 24, after.worn.sound = 1 }",
//! )?;
//! let mut roster = Roster::new(&model, None)?;
//! let kind = roster.add_kind(model, number("1")?)?;
//! roster.add_site("north", kind, Some(("sound", 2)))?;
//! roster.add_site("south", kind, Some(("sound", 9)))?;
//!
//! let plan = Plan::new(roster, &PlanOptions::with_capacity(number("1")?))?;
//! let visits: Vec<_> = plan.facilities().map(|site| (site.facility, site.period)).collect();
//! assert_eq!(visits, [("south", Some(0)), ("north", Some(1))]);
//! let proved = tstar::check::check_plan(&plan.certificate(), None)?;
//! assert_eq!(proved.bound, plan.bound);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod beliefs;
mod bound;
mod capacity;
mod certificate;
mod choice;
mod error;
mod fleet;
mod json;
mod layout;
mod make;
mod options;
mod price;
mod priority;
mod room;
mod scan;
mod simulation;
mod table;

pub use self::answer::{CapacityBound, Plan, PlannedFacility};
pub use self::choice::Reason;
pub use self::error::PlanError;
pub use self::layout::PlannedPeriod;
pub use self::options::PlanOptions;
pub(crate) use self::options::{MAX_PERIODS, MAX_RUNS};
pub use self::simulation::{Rule, Simulated};
pub use crate::portfolio::roster::{KindId, Roster};
