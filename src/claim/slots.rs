//! Where the whole numbers of a formula are kept: three periods, and then the variables by depth.

pub(super) const HORIZON: usize = 0;
pub(super) const OPTIMAL_PERIOD: usize = 1;
pub(super) const ONE_STEP_PERIOD: usize = 2;
pub(super) const FIRST_VARIABLE: usize = 3;

/// Each variable multiplies the work by the number of its values.
pub(super) const MAX_VARIABLES: usize = 8;
