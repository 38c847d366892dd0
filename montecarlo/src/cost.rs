//! What it takes to find a mean by real runs, to set beside what a forecast took.

use crate::stats::Z;
use crate::{Reading, tails};

/// Student's quantile is within 0.1% of the normal one from this many runs on.
const MANY_RUNS: f64 = 2000.0;
/// Runs whose own interval is the one asked for must not become one more by rounding.
const ROUNDING: f64 = 1e-9;

impl Reading {
    /// The variance of measuring it. Its squared error falls short of that by one part in `games`,
    /// because it is worked out from the reading itself.
    pub fn variance(&self) -> f64 {
        let games = self.games.max(2) as f64;
        self.error * self.error * games / (games - 1.0)
    }
}

/// The half-width of the 95% interval of the mean of this many `runs`, at least 2, whose results
/// have this `sd`.
fn precision_of_runs(sd: f64, runs: u64) -> f64 {
    let runs = runs.max(2) as f64;
    let quantile = if runs < MANY_RUNS { tails::student_95(runs - 1.0) } else { Z };
    quantile * sd / runs.sqrt()
}

/// The fewest runs, at least 2, whose mean has a 95% interval of this `half_width`: (1.96 `sd` /
/// `half_width`)², and a few more for Student's t. `None` if no number is enough.
///
/// # Example
/// ```
/// use m2ical_montecarlo::cost::runs_for_precision;
///
/// assert_eq!(runs_for_precision(0.1, 0.01), Some(387));
/// assert_eq!(runs_for_precision(0.1, 0.0), None);
/// ```
pub fn runs_for_precision(sd: f64, half_width: f64) -> Option<u64> {
    if sd == 0.0 {
        return Some(2);
    }
    let root = Z * sd / half_width;
    let by_normal = root * root;
    if !(by_normal < u64::MAX as f64 && half_width > 0.0) {
        return None;
    }
    if by_normal >= MANY_RUNS {
        return Some(by_normal.ceil() as u64);
    }
    let is_enough = |&runs: &u64| precision_of_runs(sd, runs) <= half_width * (1.0 + ROUNDING);
    ((by_normal as u64).max(2)..).find(is_enough)
}

/// The mean variance of measuring a run by this many independent `games`, where the runs' true
/// values have this `mean` and `sd`.
///
/// A measure with finite `bounds` is a share of the games, stretched between them. Any other is
/// taken for a rating in Elo, against an equal.
pub fn measuring_variance(mean: f64, sd: f64, bounds: [f64; 2], games: u64) -> f64 {
    if games == 0 {
        return 0.0;
    }
    let [low, high] = bounds;
    let of_one_game = if (high - low).is_finite() {
        ((mean - low) * (high - mean) - sd * sd).max(0.0)
    } else {
        // A game's score has a deviation of ½, and the slope of Elo there is 1600 / ln 10.
        let elo = 800.0 / std::f64::consts::LN_10;
        elo * elo
    };
    of_one_game / games as f64
}

#[cfg(test)]
mod tests {
    use approx::{assert_abs_diff_eq, assert_relative_eq};

    use super::*;
    use crate::Seed;
    use crate::stats::Moments;

    #[test]
    fn few_runs_pay_for_students_t() {
        // t is 2.776 for 5 runs and 2.571 for 6, so they give 1.242 and 1.049. The normal asks for 4.
        assert_eq!(runs_for_precision(1.0, 1.1), Some(6));
        assert_eq!(runs_for_precision(1.0, 100.0), Some(2));
        assert_eq!(runs_for_precision(0.0, 0.0), Some(2));
        assert_eq!(runs_for_precision(f64::NAN, 0.1), None);
    }

    #[test]
    fn the_precision_of_some_runs_takes_that_many() {
        for runs in [2, 3, 10, 100, 1500] {
            assert_eq!(runs_for_precision(0.3, precision_of_runs(0.3, runs)), Some(runs));
        }
    }

    #[test]
    fn the_variance_of_measuring_is_that_of_simulated_readings() {
        let mut stream = Seed::new(1).stream();
        let games = 20;
        // Half the runs are at 0.5 and half at 0.9.
        let squared_error = |run: usize| {
            let truth = [0.5, 0.9][run % 2];
            let wins = (0..games).filter(|_| stream.chance(truth)).count();
            let error = wins as f64 / games as f64 - truth;
            error * error
        };
        let found = Moments::of((0..4000).map(squared_error));
        let expected = measuring_variance(0.7, 0.2, [0.0, 1.0], games);
        assert_abs_diff_eq!(found.mean(), expected, epsilon = 4.0 * found.error());
    }

    #[test]
    fn a_rating_has_the_error_of_an_even_score() {
        let games = 10_000;
        let error = measuring_variance(0.0, 0.0, [f64::NEG_INFINITY, f64::INFINITY], games).sqrt();
        let by_score = 400.0 * libm::log10(0.505 / 0.495);
        assert_relative_eq!(error, by_score, max_relative = 1e-4);
    }
}
