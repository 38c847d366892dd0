//! The 95% intervals of the mean of some runs' readings.

use m2ical_montecarlo::Reading;
use m2ical_montecarlo::stats::{Moments, Z, around, wilson};

/// Each run's reading at one time.
pub(super) struct Readings {
    pub(super) moments: Moments,
    /// In all the readings; 0 if the measure is exact.
    games: u64,
    /// The sum of the readings' squared standard errors.
    variance: f64,
    /// The least and the greatest value of the measure.
    bounds: [f64; 2],
}

impl Readings {
    pub(super) fn new(readings: impl Iterator<Item = Reading> + Clone, bounds: [f64; 2]) -> Self {
        let games = readings.clone().map(|reading| reading.games).sum();
        let variance = readings.clone().map(|reading| reading.error * reading.error).sum();
        Self {
            moments: Moments::of(readings.map(|reading| reading.value)),
            games,
            variance,
            bounds,
        }
    }

    /// The interval from the luck of the games alone. A bounded measure is a share of them, stretched
    /// from one bound to the other, and has Wilson's. A rating has the normal one.
    pub(super) fn over_games(&self) -> [f64; 2] {
        let mean = self.moments.mean();
        if self.games == 0 {
            return [mean, mean];
        }
        let [least, greatest] = self.bounds;
        let span = greatest - least;
        if span.is_infinite() {
            return around(mean, Z * self.variance.sqrt() / self.moments.count() as f64);
        }
        let share = ((mean - least) / span).clamp(0.0, 1.0);
        self.bounded(wilson(share, self.games as f64).map(|end| least + span * end))
    }

    /// Student's interval; `None` for a single run. Runs that all read the same show no spread, but
    /// their games still leave a doubt.
    pub(super) fn over_runs(&self) -> Option<[f64; 2]> {
        let interval = self.moments.interval()?;
        Some(if self.moments.sd() > 1e-12 { self.bounded(interval) } else { self.over_games() })
    }

    fn bounded(&self, interval: [f64; 2]) -> [f64; 2] {
        let [least, greatest] = self.bounds;
        interval.map(|end| end.clamp(least, greatest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shares(values: &[f64]) -> Readings {
        Readings::new(values.iter().map(|&value| Reading::share(value, 100)), [0.0, 1.0])
    }

    #[track_caller]
    fn assert_near(found: [f64; 2], expected: [f64; 2]) {
        assert!((0..2).all(|end| (found[end] - expected[end]).abs() < 1e-6), "{found:?}");
    }

    #[test]
    fn runs_that_all_lose_every_game_leave_a_doubt() {
        // scipy.stats.binomtest(0, 200).proportion_ci(method="wilson")
        assert_near(shares(&[0.0, 0.0]).over_runs().unwrap(), [0.0, 0.018_845]);
    }

    #[test]
    fn students_interval_stops_at_the_bounds() {
        // 0.01 ± 12.7062 × 0.01
        assert_near(shares(&[0.0, 0.02]).over_runs().unwrap(), [0.0, 0.137_062]);
        assert_eq!(shares(&[0.5]).over_runs(), None);
    }

    #[test]
    fn ratings_go_by_their_standard_errors() {
        let ratings = [30.0, 40.0].map(|error| Reading { value: 500.0, error, games: 200 });
        let readings = Readings::new(ratings.into_iter(), [f64::NEG_INFINITY, f64::INFINITY]);
        // 500 ± 1.96 × 50 / 2
        assert_near(readings.over_games(), [451.000_900, 548.999_100]);
    }

    #[test]
    fn an_exact_measure_has_no_luck() {
        let losses = Readings::new([Reading::exact(3.0); 2].into_iter(), [0.0, f64::INFINITY]);
        assert_eq!(losses.over_runs(), Some([3.0, 3.0]));
    }
}
