//! Storm's exact long-run average, on the model unfolded by result and by the time since.

use std::cell::RefCell;
use std::process::Command;

use itertools::Itertools;
use tstar::BigRational as Q;
use tstar::formats::to_toml;
use tstar::policy::best;

use crate::support::repeating::with_few_gaps;
use crate::support::{dice, fixture, for_all, seeds};

#[test]
#[ignore = "needs stormpy"]
fn storm_finds_the_same_least_cost() {
    let shortened = fixture("repeating").to_builder().max_gap(Some(12)).build().unwrap();
    let models = RefCell::new(vec![shortened]);
    for_all(40, seeds(), |seed, _| models.borrow_mut().push(with_few_gaps(&mut dice(seed))));
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new("python3");
    command.args(["-B", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/storm_average.py")]);
    let mut cases = Vec::new();
    for (at, model) in models.take().into_iter().enumerate() {
        let Ok(policy) = best(&model) else { continue };
        let file = folder.path().join(format!("{at}.toml"));
        std::fs::write(&file, to_toml(&model)).unwrap();
        command.arg(file);
        cases.push((model, policy.cost));
    }
    assert!(cases.len() >= 30);
    let run = command.output().unwrap();
    assert!(run.status.success(), "{run:?}");
    let output = String::from_utf8(run.stdout).unwrap();
    let printed = output.lines().filter_map(|line| line.strip_prefix("cost "));
    for ((model, ours), theirs) in cases.into_iter().zip_eq(printed) {
        assert_eq!(ours, theirs.parse::<Q>().unwrap(), "{}", to_toml(&model));
    }
}
