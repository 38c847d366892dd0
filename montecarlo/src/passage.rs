//! When a single run gets to a target, from a forecast that has no chain on single runs.

use crate::{Passage, Point, tails};

impl Point {
    /// The same with the true spread of runs, where measuring has added this `variance` to it.
    #[must_use]
    pub fn without_noise(self, variance: f64) -> Self {
        Self { sd: (self.sd * self.sd - variance).max(0.0).sqrt(), ..self }
    }
}

impl Passage {
    /// A rough lower bound, from a `curve` whose spreads are [true ones](Point::without_noise).
    ///
    /// Runs are taken to be normal at each iteration, and to keep their rank. The chance is then the
    /// greatest share that is past the `target` at any one point, and the median time is when the
    /// mean gets there. A run that wanders gets there sooner. The interval is that of the mean alone.
    pub fn of_curve(curve: &[Point], target: f64, lower_is_better: bool) -> Self {
        let lead = |value: f64| if lower_is_better { target - value } else { value - target };
        let greatest_share = |centre: &dyn Fn(&Point) -> f64| {
            let shares = curve.iter().map(|point| share_past(lead(centre(point)), point.sd));
            shares.fold(0.0, f64::max)
        };
        let mut interval = [0, 1].map(|end| greatest_share(&|point| point.interval[end]));
        interval.sort_by(f64::total_cmp);

        let first_past = curve.iter().position(|point| lead(point.mean) >= 0.0);
        let crossing = |index: usize| {
            let after = curve[index];
            let Some(before) = curve[..index].last() else { return after.iteration };
            let share = (target - before.mean) / (after.mean - before.mean);
            before.iteration + (share * (after.iteration - before.iteration) as f64).ceil() as u64
        };
        Self {
            chance: greatest_share(&|point| point.mean),
            interval,
            iteration: first_past.map(crossing),
        }
    }
}

/// Of normal runs whose mean is past a target by `lead`.
fn share_past(lead: f64, sd: f64) -> f64 {
    if sd > 0.0 { tails::normal_cdf(lead / sd) } else { f64::from(lead >= 0.0) }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    /// It peaks at iteration 100, and its mean is known to half a deviation.
    fn curve(sign: f64) -> [Point; 3] {
        let point = |(iteration, mean): (u64, f64)| {
            Point::sampled(iteration, sign * mean, 2.0, [sign * mean - 1.0, sign * mean + 1.0])
        };
        [(0, 0.0), (100, 8.0), (200, 6.0)].map(point)
    }

    #[test]
    fn the_chance_is_that_of_the_best_iteration_in_either_direction() {
        for sign in [1.0, -1.0] {
            let passage = Passage::of_curve(&curve(sign), sign * 10.0, sign < 0.0);
            // The normal tails beyond 1, 1.5 and 0.5.
            assert_abs_diff_eq!(passage.chance, 0.158_655, epsilon = 1e-6);
            assert_abs_diff_eq!(passage.interval[0], 0.066_807, epsilon = 1e-6);
            assert_abs_diff_eq!(passage.interval[1], 0.308_538, epsilon = 1e-6);
            assert_eq!(passage.iteration, None);
        }
    }

    #[test]
    fn the_median_time_is_when_the_mean_crosses() {
        assert_eq!(Passage::of_curve(&curve(1.0), 2.0, false).iteration, Some(25));
        assert_eq!(Passage::of_curve(&curve(-1.0), -2.0, true).iteration, Some(25));
        assert_eq!(Passage::of_curve(&curve(1.0), -1.0, false).iteration, Some(0));
    }

    #[test]
    fn runs_that_differ_by_noise_alone_all_get_there_or_none() {
        let alike = curve(1.0).map(|point| point.without_noise(5.0));
        assert_eq!(Passage::of_curve(&alike, 8.0, false).chance, 1.0);
        assert_eq!(Passage::of_curve(&alike, 8.1, false).chance, 0.0);
    }
}
