//! A column that takes no memory until some row has a value in it.

#[derive(Debug)]
pub(super) struct OptionalColumn<T> {
    /// Empty while every row is `absent`, and else one for each row.
    values: Vec<T>,
    absent: T,
}

impl<T: Copy + PartialEq> OptionalColumn<T> {
    /// `absent` stands for no value.
    pub fn new(absent: T) -> Self {
        Self { values: Vec::new(), absent }
    }

    /// Adds the next row, which is the one of this number.
    #[inline(always)]
    pub fn push(&mut self, row: usize, value: T) {
        if value != self.absent || !self.values.is_empty() {
            self.values.resize(row, self.absent);
            self.values.push(value);
        }
    }

    #[inline(always)]
    pub fn get(&self, row: usize) -> T {
        self.values.get(row).copied().unwrap_or(self.absent)
    }

    /// Every row, unless none has a value.
    pub fn all_or_none(&self) -> &[T] {
        &self.values
    }
}
