//! A model in small whole numbers, before its penalties are chosen.

use super::chances::Chances;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Sketch {
    pub chances: Chances,
    pub horizon: usize,
    /// The proportions between the penalties of the events.
    pub weights: Vec<u32>,
    /// Settles the choices that aiming leaves open.
    pub luck: usize,
}

impl Sketch {
    pub fn merge_events(&mut self, gone: usize, heir: usize) {
        self.weights.remove(gone);
        self.chances.merge_events(gone, heir);
    }
}
