//! Runs in the units that the fitted constants expect: time from 0 to 1, and a mean curve that has
//! a range of 1, ends at 0, and is upside down if it clearly falls.

use crate::lagged::aligned::Table;
use crate::linear::dot;
use crate::stats::{Moments, extremes};

/// No curve is taken to be less noisy than this share of its range.
const LEAST_NOISE: f64 = 0.002;
/// A bound this many ranges away is as good as none.
const REMOTE: f64 = 1000.0;

pub(super) struct Scaled {
    pub(super) times: Vec<f64>,
    pub(super) runs: Vec<Vec<f64>>,
    pub(super) mean: Vec<f64>,
    /// The variance that noise gives to each point of `mean`.
    pub(super) noise: Vec<f64>,
    /// The measure's bounds, in these units.
    pub(super) bounds: [f64; 2],
    /// A strength is `last` + `unit` × its scaled value.
    pub(super) last: f64,
    pub(super) unit: f64,
    /// Whether the mean has never left the measure's worse bound.
    pub(super) stuck: bool,
}

impl Scaled {
    pub(super) fn new(table: Table, bounds: [f64; 2], lower_is_better: bool) -> Self {
        let Table { iterations, mut runs } = table;
        let points = iterations.len();
        let length = iterations[points - 1] - iterations[0];
        let times: Vec<f64> = iterations.iter().map(|at| (at - iterations[0]) / length).collect();
        let mean: Vec<f64> = (0..points)
            .map(|point| Moments::of(runs.iter().map(|run| run[point])).mean())
            .collect();
        let last = mean[points - 1];
        let [lowest, highest] = extremes(mean.iter().copied());
        let is_constant = highest - lowest <= 1e-12 * last.abs().max(1e-100);
        let stuck = is_constant && last == bounds[usize::from(lower_is_better)];
        let range = match is_constant {
            true => size_of_measure(bounds, last) * if stuck { 0.25 } else { 0.01 },
            false => highest - lowest,
        };
        let unit = if lower_is_better { -range } else { range };

        let scale = |value: f64| (value - last) / unit;
        runs.iter_mut().flatten().for_each(|value| *value = scale(*value));
        let mut scaled = Self {
            noise: noise_variances(&times, &runs),
            mean: mean.into_iter().map(scale).collect(),
            bounds: extremes(bounds.map(scale)),
            times,
            runs,
            last,
            unit,
            stuck,
        };
        if scaled.clearly_falls() {
            scaled.turn_over();
        }
        scaled.noise.iter_mut().for_each(|variance| *variance += LEAST_NOISE * LEAST_NOISE);
        scaled
    }

    /// The index from which the points are at `time` or later, but no fewer than `fewest`.
    pub(super) fn index_from(&self, time: f64, fewest: usize) -> usize {
        self.times.partition_point(|&t| t < time - 1e-9).min(self.times.len() - fewest)
    }

    /// The mean of `values` over the last quarter.
    pub(super) fn late_mean(&self, values: &[f64]) -> f64 {
        Moments::of(values[self.index_from(0.75, 2)..].iter().copied()).mean()
    }

    /// The standard deviation of the noise in a typical point of the mean.
    pub(super) fn typical_noise(&self) -> f64 {
        Moments::of(self.noise.iter().copied()).mean().sqrt()
    }

    /// Whether the mean is upside down, as for a loss.
    pub(super) fn is_falling(&self) -> bool {
        self.unit < 0.0
    }

    /// The bounds that shape the courses. A loss has its floor alone, so that its unit does not matter.
    pub(super) fn shaping_bounds(&self) -> [f64; 2] {
        let [low, high] = self.bounds;
        [
            if self.is_falling() || low < -REMOTE { f64::NEG_INFINITY } else { low },
            if high > REMOTE { f64::INFINITY } else { high },
        ]
    }

    /// By most of its range; or by a part of it, from a high start and with a significant slope.
    fn clearly_falls(&self) -> bool {
        let fall = self.mean[0] - self.late_mean(&self.mean);
        let noise = self.typical_noise();
        let centre = Moments::of(self.times.iter().copied()).mean();
        let offsets: Vec<f64> = self.times.iter().map(|time| time - centre).collect();
        let trend = dot(&offsets, &self.mean) / dot(&offsets, &offsets).sqrt() / noise.max(1e-9);
        let overall = Moments::of(self.mean.iter().copied()).mean();
        let starts_high = self.mean[0].midpoint(self.mean[1]) > overall;
        (fall > 0.6 && fall > 5.0 * noise) || (fall > 0.25 && starts_high && trend < -3.0)
    }

    fn turn_over(&mut self) {
        self.runs.iter_mut().flatten().chain(&mut self.mean).for_each(|value| *value = -*value);
        self.bounds = [-self.bounds[1], -self.bounds[0]];
        self.unit = -self.unit;
    }
}

/// Stands in for the range of a curve that has none.
fn size_of_measure([low, high]: [f64; 2], value: f64) -> f64 {
    if (high - low).is_finite() {
        high - low
    } else if value.abs() > 1e-100 {
        value.abs()
    } else {
        1.0
    }
}

/// From second differences, whose variance is six times that of independent noise. They are
/// smoothed over time, since noise often dies away as a learner nears its ceiling.
fn noise_variances(times: &[f64], runs: &[Vec<f64>]) -> Vec<f64> {
    let bend = |run: &[f64], point: usize| run[point - 1] - 2.0 * run[point] + run[point + 1];
    let inner = 1..times.len() - 1;
    let local: Vec<f64> = if let [run] = runs {
        // In one run, a steep start would pass for noise.
        let squares: Vec<f64> = inner.map(|at| bend(run, at) * bend(run, at) / 6.0).collect();
        let later = Moments::of(squares[squares.len() / 2..].iter().copied()).mean();
        squares.iter().map(|square| square.min(9.0 * later)).collect()
    } else {
        let errors = inner.map(|at| Moments::of(runs.iter().map(|run| bend(run, at))).error());
        errors.map(|error| error * error / 6.0).collect()
    };

    let overall = Moments::of(local.iter().copied()).mean();
    let smoothed = times.iter().map(|time| {
        let mut sum = 0.0;
        let mut weights = 0.0;
        for (other, variance) in times[1..].iter().zip(&local) {
            let distance = (time - other) / 0.2;
            let weight = libm::exp(-distance * distance / 2.0);
            sum += weight * variance;
            weights += weight;
        }
        0.85 * sum / weights + 0.15 * overall
    });
    smoothed.collect()
}
