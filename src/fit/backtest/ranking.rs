//! How well an order of facilities picks out the bad findings. Higher scores come first.

use itertools::{Itertools, izip};

/// The normal deviate of a 95% interval.
const DEVIATE: f64 = 1.959_964;

/// The facilities in one rule's order.
pub(super) struct Ranking {
    /// For each bad facility, the share of the others that it comes before. A tie is half.
    of_bad: Vec<f64>,
    /// For each other facility, the share of the bad ones that come before it.
    of_good: Vec<f64>,
    /// The shares of the visits and of the bad findings, after each run of equal scores.
    corners: Vec<(f64, f64)>,
}

impl Ranking {
    /// Some facilities must be bad, and some not.
    pub fn new(scores: &[f64], is_bad: &[bool]) -> Self {
        let bad = is_bad.iter().filter(|&&is_bad| is_bad).count() as f64;
        let good = is_bad.len() as f64 - bad;
        let order = (0..scores.len()).sorted_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        let mut shares = vec![0.0; scores.len()];
        let mut corners = vec![(0.0, 0.0)];
        let mut bad_before = 0.0;
        let mut good_before = 0.0;
        for tied in order.as_slice().chunk_by(|&a, &b| scores[a] == scores[b]) {
            let bad_tied = tied.iter().filter(|&&at| is_bad[at]).count() as f64;
            let good_tied = tied.len() as f64 - bad_tied;
            for &at in tied {
                shares[at] = if is_bad[at] {
                    1.0 - (good_before + good_tied / 2.0) / good
                } else {
                    (bad_before + bad_tied / 2.0) / bad
                };
            }
            bad_before += bad_tied;
            good_before += good_tied;
            corners.push(((bad_before + good_before) / (bad + good), bad_before / bad));
        }
        let those = |wanted: bool| {
            izip!(&shares, is_bad)
                .filter(|&(_, &is)| is == wanted)
                .map(|(&share, _)| share)
                .collect()
        };
        Self { of_bad: those(true), of_good: those(false), corners }
    }

    /// The chance that a bad facility comes before one that is not.
    pub fn auc(&self) -> f64 {
        mean(&self.of_bad)
    }

    /// The share of the bad findings in this first share of the visits. Ties go in any order.
    pub fn found_in(&self, visits: f64) -> f64 {
        let next = self.corners.partition_point(|&(share, _)| share < visits);
        let next = next.clamp(1, self.corners.len() - 1);
        let (from_visits, from_found) = self.corners[next - 1];
        let (to_visits, to_found) = self.corners[next];
        from_found + (to_found - from_found) * (visits - from_visits) / (to_visits - from_visits)
    }

    /// Half the width of the 95% interval of the difference from another order's AUC, by the
    /// method of DeLong, DeLong and Clarke-Pearson. With one facility of a kind, it is infinite.
    pub fn margin_against(&self, other: &Self) -> f64 {
        let variance = variance_of_mean_difference(&self.of_bad, &other.of_bad)
            + variance_of_mean_difference(&self.of_good, &other.of_good);
        DEVIATE * variance.sqrt()
    }
}

fn mean(numbers: &[f64]) -> f64 {
    numbers.iter().sum::<f64>() / numbers.len() as f64
}

fn variance_of_mean_difference(one: &[f64], other: &[f64]) -> f64 {
    if one.len() < 2 {
        return f64::INFINITY;
    }
    let differences = izip!(one, other).map(|(one, other)| one - other).collect_vec();
    let centre = mean(&differences);
    let squares = differences.iter().map(|difference| (difference - centre).powi(2));
    let count = one.len() as f64;
    squares.sum::<f64>() / (count - 1.0) / count
}
