//! States, by their own names or by the FDA's classes.

use std::sync::LazyLock;

use itertools::Itertools;

use crate::diagnostics::ErrorKind::UnknownName;
use crate::diagnostics::{Problem, unknown};
use crate::table::{find_name, folded};

/// The FDA's classes from best to worst: the code, the words, and the paper's name for the state.
const CLASSES: [[&str; 3]; 3] = [
    ["NAI", "No Action Indicated", "N"],
    ["VAI", "Voluntary Action Indicated", "V"],
    ["OAI", "Official Action Indicated", "O"],
];

/// The spellings of each class, folded.
static SPELLINGS: LazyLock<[[String; 4]; 3]> = LazyLock::new(|| {
    CLASSES.map(|[code, words, _]| {
        [[code, ""], [words, ""], [words, code], [code, words]].map(|pair| folded(&pair.concat()))
    })
});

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

pub(crate) fn code_or_label(cell: &str) -> &str {
    class_of(cell).map_or(cell, |class| CLASSES[class][0])
}

impl<'a> States<'a> {
    pub fn new(names: &'a [String]) -> Self {
        let classes = [0, 1, 2].map(|class| {
            let by_class = names.iter().position(|name| class_of(name) == Some(class));
            by_class.or_else(|| find_name(names, CLASSES[class][2]))
        });
        let of_classes = CLASSES.iter().zip(classes).filter_map(|([code, words, _], state)| {
            Some([(code.to_string(), state?), (format!("{words} ({code})"), state?)])
        });
        let named = |letter: usize| names.iter().position(|name| name.as_bytes() == [letter as u8]);
        Self {
            letters: std::array::from_fn(|letter| named(letter).map(|state| state as u8)),
            usual: names.iter().cloned().zip(0..).chain(of_classes.flatten()).collect(),
            names,
            classes,
        }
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
                Some([code, _, name]) => UnknownName.because(
                    format!("the model has no state for the class {code}"),
                    format!("name one of its states {name} or {code}"),
                ),
                None => unknown(cell, "a state of the model", self.names),
            }
        })
    }

    /// Higher is worse: by class, and else by place among the names.
    pub fn severity(&self, state: usize) -> (Option<usize>, usize) {
        let class = self.classes.iter().position(|&class| class == Some(state));
        (class.filter(|_| self.are_classes()), state)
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
