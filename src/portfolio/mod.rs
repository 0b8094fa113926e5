//! Many facilities: which to visit first, and when the rest fall due.
//!
//! Floats do the work wherever a proven error bound settles it, and the exact engine does the rest.
//! So the order and the waits are always the exact ones.
//!
//! ```
//! use tstar::portfolio::{Due, Method, Portfolio};
//!
//! let model = tstar::paper::model("p1").unwrap().without_closure();
//! let mut portfolio = Portfolio::new(&model, &["penalties.D"])?;
//! portfolio.push("north", "N", 6, &[tstar::scalar::parse_number("14")?])?;
//! portfolio.push("south", "O", 2, &[tstar::scalar::parse_number("30")?])?;
//! let ranking = portfolio.rank(Method::default(), |_| {})?;
//! let schedule: Vec<_> = ranking.iter().map(|site| (site.facility, site.due_in)).collect();
//! assert_eq!(schedule, [("south", Due::In(0)), ("north", Due::In(20))]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assess;
mod attributes;
mod cell;
mod facility;
mod fallback;
mod group_column;
mod headings;
mod kinds;
mod latest;
mod members;
mod membership;
mod newcomers;
mod optional;
mod options;
mod order;
mod override_values;
mod overrides;
mod own_numbers;
mod part;
mod part_reader;
mod prefetch;
mod print;
pub(crate) mod read;
pub(crate) mod roster;
mod schedule;
mod starts;
mod stored;
mod ties;
mod twins;
mod units;
mod visit_keys;

pub use assess::{Assessment, Method};
pub(crate) use cell::Cell;
pub use facility::{Due, Facility};
pub use members::Portfolio;
pub use order::Ranking;
pub(crate) use print::push_text_cell;
pub use schedule::Schedule;

pub use crate::fast::InstructionSet;
