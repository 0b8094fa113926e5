//! The model's states, by their own names or by the FDA's classes.

use itertools::Itertools;

use crate::Model;
use crate::formats::table::{find_name, folded};
use crate::model::{did_you_mean, quoted};

/// The FDA's classes from best to worst: the code, the words, and the paper's name for the state.
const CLASSES: [[&str; 3]; 3] = [
    ["NAI", "No Action Indicated", "N"],
    ["VAI", "Voluntary Action Indicated", "V"],
    ["OAI", "Official Action Indicated", "O"],
];

pub(super) struct States {
    /// Spellings that need no thought, and the state of each: the model's names come first.
    spellings: Vec<(String, usize)>,
    names: Vec<String>,
    /// The state that each single byte names. A search would mispredict on every other row.
    letters: [Option<u8>; 256],
    /// The state that stands for each class.
    classes: [Option<usize>; 3],
}

/// The class that a cell names, as in `OAI` or `Official Action Indicated (OAI)`.
pub(super) fn class_of(cell: &str) -> Option<usize> {
    let cell = folded(cell);
    let spellings = |[code, words, _]: &[&str; 3]| {
        [code.to_string(), words.to_string(), format!("{words}{code}"), format!("{code}{words}")]
    };
    CLASSES
        .iter()
        .position(|class| spellings(class).iter().any(|spelling| folded(spelling) == cell))
}

impl States {
    pub fn new(model: &Model) -> Self {
        let names = model.states().to_vec();
        let classes = [0, 1, 2].map(|class| {
            names
                .iter()
                .position(|name| class_of(name) == Some(class))
                .or_else(|| find_name(&names, CLASSES[class][2]))
        });
        let usual = CLASSES.iter().zip(classes).filter_map(|([code, words, _], state)| {
            Some([(code.to_string(), state?), (format!("{words} ({code})"), state?)])
        });
        let named = |letter: usize| names.iter().position(|name| name.as_bytes() == [letter as u8]);
        Self {
            letters: std::array::from_fn(|letter| named(letter).map(|state| state as u8)),
            spellings: names.iter().cloned().zip(0..).chain(usual.flatten()).collect_vec(),
            names,
            classes,
        }
    }

    /// The state that a cell names, or the cause and the remedy.
    #[inline(always)]
    pub fn read(&self, cell: &str) -> Result<usize, (String, String)> {
        if let &[letter] = cell.as_bytes()
            && let Some(state) = self.letters[usize::from(letter)]
        {
            return Ok(state.into());
        }
        // Names are short, and comparing them in place is quicker than a call.
        let same = |spelling: &String| {
            spelling.len() == cell.len() && spelling.bytes().zip(cell.bytes()).all(|(a, b)| a == b)
        };
        match self.spellings.iter().find(|(spelling, _)| same(spelling)) {
            Some(&(_, state)) => Ok(state),
            None => self.read_loosely(cell),
        }
    }

    #[cold]
    fn read_loosely(&self, cell: &str) -> Result<usize, (String, String)> {
        let class = class_of(cell);
        find_name(&self.names, cell).or_else(|| self.classes[class?]).ok_or_else(|| {
            match class.map(|class| CLASSES[class]) {
                Some([code, _, name]) => (
                    format!("the model has no state for the class {code}"),
                    format!("name one of its states {name} or {code}"),
                ),
                None => (
                    format!("{} is not a state of the model", quoted(cell)),
                    did_you_mean(cell, &self.names),
                ),
            }
        })
    }

    /// Higher is worse: by class, and else by place in the model.
    pub fn severity(&self, state: usize) -> (Option<usize>, usize) {
        let has_classes = self.classes.iter().flatten().count() == self.names.len();
        (self.classes.iter().position(|&class| has_classes && class == Some(state)), state)
    }
}
