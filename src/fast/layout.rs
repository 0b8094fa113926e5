//! A model in floats, and where the numbers that vary by facility go in it.

use indexmap::IndexSet;
use itertools::{Itertools, iproduct};

use crate::Model;
use crate::model::Parameter;
use crate::scalar::{to_float, whole};

/// The kernel that stays in registers has this many states. Smaller models are padded to it.
pub(super) const FEW: usize = 3;

/// Where the kernel finds a number: its place among a batch's columns and then the shared numbers.
pub(super) type Slot = usize;

/// States are in an order that makes Q upper triangular, if there is one for every facility.
#[derive(Debug)]
pub(crate) struct Layout {
    /// For each of the model's states, whether a facility seen there has one state from then on.
    pub terminal: Vec<bool>,
    pub(super) triangular: bool,
    /// Where each of the model's states is in that order.
    pub(super) positions: Vec<usize>,
    /// The distinct numbers that all facilities have in common.
    pub(super) shared: Vec<f64>,
    /// The rows of [Q R].
    pub(super) rows: Vec<Vec<Slot>>,
    pub(super) penalties: Vec<Slot>,
    pub(super) closure_chances: Vec<Slot>,
    pub(super) closure_penalty: Slot,
    /// For each position, 1 for the positions that it may lead to, itself included, and else 0.
    pub(super) ahead: Vec<Vec<f64>>,
    /// One for each state that a visit can change.
    pub(super) after: Vec<AfterVisit>,
    /// Whether rows must be divided by their sums.
    pub(super) normalize: bool,
    /// Whether diagonal entries that are equal as floats are known to be equal, for every facility.
    pub(super) twins_are_equal: bool,
}

/// Where a visit leaves a facility that it found in one of the model's states.
#[derive(Debug)]
pub(super) struct AfterVisit {
    pub found: usize,
    /// Its row of `after`, by position.
    pub belief: Vec<f64>,
    /// 1 for the positions that it may be in from then on, and else 0.
    pub ahead: Vec<f64>,
}

impl Layout {
    pub fn new(model: &Model, overridden: &[Parameter], normalize: bool) -> Self {
        let states = model.states().len();
        let events = model.events().len();
        // With every override positive, it has each move that any facility may have.
        let mut widest = model.clone();
        for &parameter in overridden {
            widest.set(parameter, whole(1));
        }
        let reach = (0..states).map(|state| widest.reachable_from([state])).collect_vec();
        // Without recovery, a state leads to more states than any of its successors does.
        let order =
            (0..states).sorted_by_key(|&state| std::cmp::Reverse(reach[state].len())).collect_vec();
        let padded = order.iter().copied().map(Some).pad_using(FEW, |_| None).collect_vec();

        let float = |parameter: Option<Parameter>| {
            parameter.map_or(0.0, |parameter| to_float(model.get(parameter)))
        };
        let mut shared = IndexSet::new();
        let mut slot = |parameter: Option<Parameter>| {
            let column = overridden.iter().position(|&known| Some(known) == parameter);
            column.unwrap_or_else(|| {
                overridden.len() + shared.insert_full(float(parameter).to_bits()).0
            })
        };
        let targets = padded.iter().copied().chain((states..states + events).map(Some));
        let row = |&from: &Option<usize>| {
            targets
                .clone()
                .map(|to| slot(from.zip(to).map(|(from, to)| Parameter::Chance(from, to))))
                .collect()
        };
        let leads = |from: Option<usize>, to: Option<usize>| {
            from.zip(to).is_some_and(|(from, to)| reach[from].contains(&to))
        };
        let mut terminal = reach.iter().map(|ahead| ahead.len() == 1).collect_vec();
        let mut after = Vec::new();
        for (found, row) in model.rows_of_after() {
            let ahead = widest.reachable_from(model.states_after(found));
            terminal[found] = ahead.len() == 1;
            after.push(AfterVisit {
                found,
                belief: by_position(&padded, |state| to_float(&row[state])),
                ahead: by_position(&padded, |state| f64::from(ahead.contains(&state))),
            });
        }

        let chances_vary =
            overridden.iter().any(|parameter| matches!(parameter, Parameter::Chance(..)));
        Self {
            terminal,
            triangular: !(0..states).any(|state| widest.can_return_to(state)),
            positions: (0..states).sorted_by_key(|&position| order[position]).collect(),
            rows: padded.iter().map(row).collect(),
            penalties: (0..events).map(|event| slot(Some(Parameter::Penalty(event)))).collect(),
            closure_chances: padded
                .iter()
                .map(|state| slot(state.map(Parameter::ClosureChance)))
                .collect(),
            closure_penalty: slot(Some(Parameter::ClosurePenalty)),
            ahead: padded
                .iter()
                .map(|&from| padded.iter().map(|&to| f64::from(leads(from, to))).collect())
                .collect(),
            after,
            shared: shared.into_iter().map(f64::from_bits).collect(),
            normalize: normalize && chances_vary,
            twins_are_equal: !chances_vary && floats_tell_the_diagonal_apart(model),
        }
    }

    /// How many roundings an entry of Q or R has been through when the kernel starts.
    pub(super) fn input_roundings(&self) -> usize {
        if self.normalize { self.rows[0].len() + 3 } else { 1 }
    }

    /// The same for an entry of the belief that a visit leaves.
    pub(super) fn start_roundings(&self) -> usize {
        usize::from(!self.after.is_empty())
    }
}

/// A number for each state, in the kernel's order, with 0 for the padding.
fn by_position(order: &[Option<usize>], number: impl Fn(usize) -> f64) -> Vec<f64> {
    order.iter().map(|state| state.map_or(0.0, &number)).collect()
}

/// Whether chances of staying that differ have floats that differ.
fn floats_tell_the_diagonal_apart(model: &Model) -> bool {
    let stays = model.transitions().iter().enumerate().map(|(state, row)| &row[state]);
    let stays = stays.map(|exact| (exact, to_float(exact))).collect_vec();
    iproduct!(&stays, &stays).all(|((a, a_float), (b, b_float))| a_float != b_float || a == b)
}
