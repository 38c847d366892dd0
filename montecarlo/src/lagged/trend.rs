//! A climb that slows with age: each doubling of a learner's age adds the same to the logit of
//! its strength.
//!
//! Age is the iteration plus a head start, since a learner that begins with large weights behaves
//! like one that has been running for a while. The head start is not known, so the forecasts for
//! several are averaged, each by how well it fits the pilots.

use m2ical_markov::Distribution;

use super::Scale;
use super::pilots::Pilots;
use crate::stats::Moments;

/// Keeps the logit of a perfect score finite.
const MARGIN: f64 = 0.005;
/// The head starts tried, as multiples of the pilots' length.
const HEAD_STARTS: [f64; 9] = [0.015625, 0.03125, 0.0625, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0];

impl Scale {
    /// To the line on which a gain means the same everywhere.
    fn stretch(self, value: f64) -> f64 {
        match self {
            Self::Between(low, high) => {
                let share = ((value - low) / (high - low)).clamp(0.0, 1.0);
                libm::log((share + MARGIN) / (1.0 - share + MARGIN))
            }
            Self::AtLeast(low) => libm::log1p((value - low).max(0.0)),
            Self::Unbounded => value,
        }
    }

    fn shrink(self, stretched: f64) -> f64 {
        match self {
            Self::Between(low, high) => {
                low + (high - low)
                    * ((1.0 + 2.0 * MARGIN) / (1.0 + libm::exp(-stretched)) - MARGIN)
                        .clamp(0.0, 1.0)
            }
            Self::AtLeast(low) => low + libm::expm1(stretched.clamp(0.0, 100.0)),
            Self::Unbounded => stretched,
        }
    }
}

pub(super) struct Trend<'a> {
    pilots: &'a Pilots,
    /// From `first` on.
    stretched: Vec<Vec<Option<f64>>>,
    /// The first sixth of the pilots is left out, since starts have ways of their own.
    first: usize,
    /// The variance that chance gives to the mean at one step.
    noise: f64,
}

/// The least-squares slope, and the value at x = 0.
fn fit(points: &[(f64, f64)]) -> (f64, f64) {
    let [x, y] = [
        Moments::of(points.iter().map(|point| point.0)),
        Moments::of(points.iter().map(|point| point.1)),
    ]
    .map(|moments| moments.mean());
    let moment = |by: &dyn Fn(&(f64, f64)) -> f64| {
        points.iter().map(|point| (point.0 - x) * by(point)).sum::<f64>()
    };
    let slope = moment(&|point| point.1 - y) / moment(&|point| point.0 - x);
    (slope, y - slope * x)
}

impl<'a> Trend<'a> {
    pub(super) fn new(pilots: &'a Pilots) -> Self {
        let first = (pilots.steps() / 6).max(1);
        let stretched = pilots.runs.iter().map(|run| {
            run[first..]
                .iter()
                .map(|value| value.map(|value| pilots.scale.stretch(value)))
                .collect()
        });
        let mut trend = Self { stretched: stretched.collect(), pilots, first, noise: 0.0 };
        let path = trend.mean_path(&vec![1.0; pilots.runs.len()]);
        let wobbles = trend.stretched.iter().map(|run| {
            Moments::of(run.iter().zip(&path).filter_map(|(value, mean)| Some((*value)? - mean)))
                .sd()
        });
        trend.noise = Moments::of(wobbles.map(|sd| sd * sd)).mean() / pilots.runs.len() as f64;
        trend
    }

    /// Whether the runs' slopes over their later half differ from 0, at this `level`.
    pub(super) fn shows(&self, level: f64) -> bool {
        let slopes = self.stretched.iter().filter_map(|run| {
            let later = run[self.pilots.middle() - self.first..].iter().zip(0..);
            let points: Vec<(f64, f64)> =
                later.filter_map(|(value, step)| Some((f64::from(step), (*value)?))).collect();
            (points.len() > 1).then(|| fit(&points).0)
        });
        Moments::of(slopes).differs_from_zero(level)
    }

    /// The mean at each step, less that at the last. It is built from the runs' own gains, so a
    /// run that ends early leaves no jump in it.
    fn mean_path(&self, weights: &[f64]) -> Vec<f64> {
        let mut path = vec![0.0; self.stretched[0].len()];
        for step in (1..path.len()).rev() {
            let gains =
                self.stretched.iter().zip(weights).filter_map(|(run, weight)| {
                    Some((weight * (run[step]? - run[step - 1]?), weight))
                });
            let (gain, weight) =
                gains.fold((0.0, 0.0), |sums, term| (sums.0 + term.0, sums.1 + term.1));
            path[step - 1] = path[step] - gain / weight;
        }
        path
    }

    /// The mean and spread at each of `times`: every run's last strength, shifted alike.
    pub(super) fn onward(
        &self,
        weights: &[f64],
        times: impl Iterator<Item = u64>,
    ) -> Vec<(f64, f64)> {
        let (pilots, path) = (self.pilots, self.mean_path(weights));
        let log_age = |time: u64, head_start: f64| {
            libm::log(
                (time - pilots.start) as f64 / (pilots.end() - pilots.start) as f64 + head_start,
            )
        };
        let fits = HEAD_STARTS.map(|head_start| {
            let points: Vec<(f64, f64)> = path
                .iter()
                .zip(self.first..)
                .map(|(&mean, step)| (log_age(pilots.time(step), head_start), mean))
                .collect();
            let (slope, level) = fit(&points);
            (
                head_start,
                slope,
                level,
                points
                    .iter()
                    .map(|(x, y)| y - level - slope * x)
                    .map(|miss| miss * miss)
                    .sum::<f64>(),
            )
        });
        let least = fits.iter().map(|fit| fit.3).fold(f64::MAX, f64::min);
        let variance = self.noise.max(least / (path.len() - 2) as f64).max(f64::MIN_POSITIVE);
        let likelihoods = fits.map(|fit| libm::exp((least - fit.3) / (2.0 * variance)));
        let belief = Distribution::from_weights(likelihoods.into())
            .unwrap_or_else(|_| Distribution::uniform(fits.len()));

        let (last, weights): (Vec<f64>, Vec<f64>) = self
            .stretched
            .iter()
            .zip(weights)
            .filter_map(|(run, &weight)| Some((run[path.len() - 1]?, weight)))
            .unzip();
        let runs = Distribution::from_weights(weights).expect("half the runs reach the end");
        let moments = times.map(|time| {
            let shift = belief
                .mean(&fits.map(|(head_start, slope, level, _)| {
                    level + slope * log_age(time, head_start)
                }));
            let values: Vec<f64> =
                last.iter().map(|value| pilots.scale.shrink(value + shift)).collect();
            (runs.mean(&values), runs.spread(&values))
        });
        moments.collect()
    }
}
