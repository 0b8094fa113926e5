//! States, by their own names or by the FDA's classes.

use std::sync::LazyLock;

use itertools::Itertools;

use crate::diagnostics::ErrorKind::UnknownName;
use crate::diagnostics::{Problem, unknown};
use crate::table::{find_name, folded};

/// The label of a facility that is still operating, in a state that was not seen.
pub(crate) const OPERATING: &str = "*";
pub(crate) const PAPER_STATES: [&str; 3] = ["N", "V", "O"];

/// The FDA's classes, from best to worst.
const CLASSES: [FdaClass; 3] = [
    FdaClass { code: "NAI", words: "No Action Indicated", paper_state: PAPER_STATES[0] },
    FdaClass { code: "VAI", words: "Voluntary Action Indicated", paper_state: PAPER_STATES[1] },
    FdaClass { code: "OAI", words: "Official Action Indicated", paper_state: PAPER_STATES[2] },
];

/// The spellings of each class, folded.
static SPELLINGS: LazyLock<[[String; 4]; 3]> = LazyLock::new(|| CLASSES.map(FdaClass::spellings));

#[derive(Clone, Copy)]
struct FdaClass {
    code: &'static str,
    words: &'static str,
    /// The paper's name for the state.
    paper_state: &'static str,
}

/// How bad a state is. Higher is worse.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Badness {
    /// Its class, if every state has one.
    class: Option<usize>,
    /// Its place among the names.
    place: usize,
}

/// The names that a table's states are expected to have.
pub(crate) struct States<'a> {
    names: &'a [String],
    /// The state that each single byte names. A search would mispredict on every other row.
    letters: [Option<u8>; 256],
    /// The state that stands for each class.
    classes: [Option<usize>; 3],
    /// Spellings that need no thought, and the state of each: the names come first.
    usual: Vec<(String, usize)>,
}

/// The class that a cell names, as in `OAI` or `Official Action Indicated (OAI)`.
pub(crate) fn class_of(cell: &str) -> Option<usize> {
    let cell = folded(cell);
    SPELLINGS.iter().position(|spellings| spellings.contains(&cell))
}

/// Whether a cell shows that its column holds states, with no model to say which there are.
pub(crate) fn is_usual_state(cell: &str) -> bool {
    cell == OPERATING || class_of(cell).is_some() || PAPER_STATES.contains(&cell)
}

/// The code of the class that a cell names, or that the paper's state of that name stands for.
pub(super) fn class_or_paper_state(cell: &str) -> Option<&'static str> {
    let by_paper = || PAPER_STATES.iter().position(|&state| state == cell);
    class_of(cell).or_else(by_paper).map(|class| CLASSES[class].code)
}

/// The code of the class that a cell names, or else the cell.
pub(crate) fn code_or_label(cell: &str) -> &str {
    class_of(cell).map_or(cell, |class| CLASSES[class].code)
}

impl FdaClass {
    /// Its code, its words, and both in either order, folded.
    fn spellings(self) -> [String; 4] {
        let code = folded(self.code);
        let words = folded(self.words);
        [format!("{words}{code}"), format!("{code}{words}"), code, words]
    }
}

impl<'a> States<'a> {
    pub fn new(names: &'a [String]) -> Self {
        let classes = std::array::from_fn(|class| {
            let by_class = names.iter().position(|name| class_of(name) == Some(class));
            by_class.or_else(|| find_name(names, CLASSES[class].paper_state))
        });
        let mut usual = names.iter().cloned().zip(0..).collect_vec();
        for (FdaClass { code, words, .. }, state) in CLASSES.into_iter().zip(classes) {
            if let Some(state) = state {
                usual.push((code.to_owned(), state));
                usual.push((format!("{words} ({code})"), state));
            }
        }
        let letters = std::array::from_fn(|letter| {
            let state = names.iter().position(|name| name.as_bytes() == [letter as u8]);
            state.map(|state| state as u8)
        });
        Self { names, letters, classes, usual }
    }

    /// The state that a cell names.
    #[inline(always)]
    pub fn read(&self, cell: &str) -> Result<usize, Box<Problem>> {
        if let &[letter] = cell.as_bytes()
            && let Some(state) = self.letters[usize::from(letter)]
        {
            return Ok(state.into());
        }
        let usual = self.usual.iter().find(|(spelling, _)| spelling == cell);
        usual.map_or_else(|| self.read_loosely(cell), |&(_, state)| Ok(state))
    }

    fn read_loosely(&self, cell: &str) -> Result<usize, Box<Problem>> {
        let class = class_of(cell);
        find_name(self.names, cell).or_else(|| self.classes[class?]).ok_or_else(|| {
            match class.map(|class| CLASSES[class]) {
                Some(FdaClass { code, paper_state, .. }) => UnknownName.because(
                    format!("the model has no state for the class {code}"),
                    format!("name one of its states {paper_state} or {code}"),
                ),
                None => unknown(cell, "a state of the model", self.names),
            }
        })
    }

    pub fn severity(&self, state: usize) -> Badness {
        let class = self.classes.iter().position(|&class| class == Some(state));
        Badness { class: class.filter(|_| self.are_classes()), place: state }
    }

    /// Whether each state stands for a class, so that the order of their names does not matter.
    pub fn are_classes(&self) -> bool {
        self.classes.iter().flatten().count() == self.names.len()
    }

    pub fn best_to_worst(&self) -> impl Iterator<Item = &'a String> {
        let states = self.names.iter().enumerate();
        states.sorted_by_key(|&(state, _)| self.severity(state)).map(|(_, name)| name)
    }
}
