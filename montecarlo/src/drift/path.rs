//! The mean strength of one rule's pilots against their age, extrapolated past their end.

use std::ops::Range;

use super::samples::{Cohort, Pilot, Samples};
use crate::lagged::{self, Scale};
use crate::stats::Moments;
use crate::{Forecast, Invalid, Point, Seed};

/// The pilots clearly gain, or lose, if they do so by this many standard errors.
pub(super) const SIGNIFICANT_Z: f64 = 2.0;
/// The deviation of the smoothing kernel, in measurements.
const BANDWIDTH: f64 = 2.0;
/// Past the pilots, the lagged forecast is taken at this many ages, each this much later than the
/// last. After that the path is level.
const EXTRAPOLATED_POINTS: usize = 40;
const EXTRAPOLATED_RATIO: f64 = 1.2;

pub(super) struct Path {
    ages: Vec<f64>,
    /// By replicate, then by age.
    means: Vec<Vec<f64>>,
    /// The standard deviation between runs, less the noise of measuring them.
    sds: Vec<f64>,
    /// How many reached each of the measured ages.
    pilots: Vec<f64>,
    /// How far the lagged forecast's 95% interval reaches below and above; 0 within the pilots.
    margins: [Vec<f64>; 2],
    bounds: [f64; 2],
}

impl Path {
    /// Each of `replicates` weighs the pilots.
    pub(super) fn new(
        samples: &Samples,
        cohort: &Cohort,
        replicates: &[Vec<f64>],
    ) -> Result<Self, Invalid> {
        let measured = cohort.measured();
        let pilots = counts(cohort, measured);
        let noises: Vec<f64> =
            (0..measured).map(|index| (noise(cohort, index) / pilots[index]).sqrt()).collect();
        let means_under = |weights: &Vec<f64>| {
            let mean = |index: usize| -> f64 {
                let weighed = cohort.pilots.iter().zip(weights);
                let present = weighed.filter(|(pilot, _)| index < pilot.measured());
                let sum: f64 =
                    present.clone().map(|(pilot, weight)| weight * pilot.strengths[index]).sum();
                // The weights of all the pilots add up to 1.
                if pilots[index] == pilots[0] {
                    return sum;
                }
                sum / present.map(|(_, weight)| weight).sum::<f64>()
            };
            smoothed(&(0..measured).map(mean).collect::<Vec<f64>>(), &noises, &pilots)
        };
        let mut path = Self {
            ages: samples.ages[..measured].iter().map(|&age| age as f64).collect(),
            means: replicates.iter().map(means_under).collect(),
            sds: sds(cohort, measured),
            pilots,
            margins: [vec![0.0; measured], vec![0.0; measured]],
            bounds: samples.bounds(),
        };

        let after_end = samples.ages[measured - 1] as f64 + 1.0;
        let later_ages =
            std::iter::successors(Some(after_end), |age| Some(age * EXTRAPOLATED_RATIO));
        let later_ages: Vec<u64> =
            later_ages.take(EXTRAPOLATED_POINTS).map(|age| age as u64).collect();
        path.continue_by(&lagged_forecast(samples, cohort, &later_ages)?.curve);
        Ok(path)
    }

    /// Adds the changes along a lagged `curve`, which starts where the pilots end.
    fn continue_by(&mut self, curve: &[Point]) {
        let end = self.ages.len() - 1;
        let margin = |point: &Point, side: usize| point.interval[side] - point.mean;
        for point in &curve[1..] {
            self.ages.push(point.iteration as f64);
            for means in &mut self.means {
                means.push(means[end] + point.mean - curve[0].mean);
            }
            let narrowing = (point.sd / curve[0].sd.max(1e-12)).min(1.0);
            self.sds.push(self.sds[end] * narrowing);
            // The bootstrap already covers the uncertainty at the pilots' end.
            for (side, margins) in self.margins.iter_mut().enumerate() {
                let [now, at_end] = [point, &curve[0]].map(|point| margin(point, side));
                margins.push((now * now - at_end * at_end).max(0.0).sqrt());
            }
        }
    }

    /// A rule that undoes the pilots' progress leads to ages below 0, where the path is mirrored in
    /// its start.
    pub(super) fn mean(&self, replicate: usize, age: f64) -> f64 {
        let means = &self.means[replicate];
        let ahead = self.read(means, age);
        let mean = if age < 0.0 { 2.0 * means[0] - ahead } else { ahead };
        mean.clamp(self.bounds[0], self.bounds[1])
    }

    pub(super) fn sd(&self, age: f64) -> f64 {
        self.read(&self.sds, age)
    }

    /// Whether the mean clearly changes on the way to the ages of these `indices` and through them.
    pub(super) fn moves(&self, indices: &Range<usize>) -> bool {
        let change =
            |means: &Vec<f64>| means[indices.end - 1] - means[indices.start.saturating_sub(1)];
        let changes = Moments::of(self.means.iter().map(change));
        changes.mean().abs() > SIGNIFICANT_Z * changes.sd()
    }

    /// The last age that was measured.
    pub(super) fn end(&self) -> f64 {
        self.ages[self.pilots.len() - 1]
    }

    /// How many pilots it rests on at this `age`.
    pub(super) fn pilots(&self, age: f64) -> f64 {
        let next = self.ages.partition_point(|&measured| measured < age.abs());
        self.pilots[next.min(self.pilots.len() - 1)]
    }

    /// How far below and above the mean may be, for want of longer pilots.
    pub(super) fn margins(&self, age: f64) -> [f64; 2] {
        let [below, above] = self.margins.each_ref().map(|margins| self.read(margins, age));
        if age < 0.0 { [above, below] } else { [below, above] }
    }

    fn read(&self, values: &[f64], age: f64) -> f64 {
        lagged::interpolate(&self.ages, values, age.abs())
    }
}

/// How many pilots reached each of the `measured` ages.
fn counts(cohort: &Cohort, measured: usize) -> Vec<f64> {
    (0..measured).map(|index| cohort.reaching(index).count() as f64).collect()
}

/// The variance of measuring one pilot at the age of this `index`.
fn noise(cohort: &Cohort, index: usize) -> f64 {
    Moments::of(cohort.reaching(index).map(|pilot| pilot.errors[index] * pilot.errors[index]))
        .mean()
}

/// The true deviation between the pilots, at each of the `measured` ages.
///
/// The variance less the noise falls short where draws make a gauge overstate its noise. The
/// covariance with a neighbouring age is free of noise, and falls short where the pilots change
/// fast. So the larger is taken.
fn sds(cohort: &Cohort, measured: usize) -> Vec<f64> {
    let pilots = counts(cohort, measured);
    let covariance = |one: usize, other: usize| {
        let later = one.max(other);
        let mean = |index: usize| {
            Moments::of(cohort.reaching(later).map(|pilot| pilot.strengths[index])).mean()
        };
        let [one_mean, other_mean] = [one, other].map(mean);
        let product = |pilot: &Pilot| {
            (pilot.strengths[one] - one_mean) * (pilot.strengths[other] - other_mean)
        };
        cohort.reaching(later).map(product).sum::<f64>() / (pilots[later] - 1.0)
    };
    let mut less_noise = Vec::new();
    let mut with_neighbour = Vec::new();
    let mut errors = Vec::new();
    for (index, count) in pilots.iter().enumerate() {
        less_noise.push(covariance(index, index) - noise(cohort, index));
        with_neighbour.push(covariance(index, index.checked_sub(1).unwrap_or(1)));
        errors.push(noise(cohort, index) * (2.0 / count).sqrt());
    }
    let [less_noise, with_neighbour] =
        [less_noise, with_neighbour].map(|variances| smoothed(&variances, &errors, &pilots));
    let both = less_noise.into_iter().zip(with_neighbour);
    both.map(|(one, other)| one.max(other).max(0.0).sqrt()).collect()
}

/// What the lagged estimator makes of the pilots that reached the path's end.
pub(super) fn lagged_forecast(
    samples: &Samples,
    cohort: &Cohort,
    iterations: &[u64],
) -> Result<Forecast, Invalid> {
    let ages = &samples.ages[..cohort.measured()];
    let log = |pilot: &Pilot| ages.iter().copied().zip(pilot.strengths.clone()).collect();
    let logs: Vec<Vec<(u64, f64)>> = cohort.reaching(ages.len() - 1).map(log).collect();
    let settings = lagged::Settings {
        lag: lagged::usual_lag(&logs),
        reads_signs: false,
        lower_is_better: samples.lower_is_better,
        ..Default::default()
    };
    let [low, high] = samples.bounds();
    // It draws nothing at random under these settings.
    lagged::forecast(&logs, Scale::Between(low, high), &settings, iterations, Seed::new(0))
}

/// By local quadratic regression, weighted by the `pilots` behind each value. No value moves by more
/// than twice its noise of measurement, so a sharp bend is kept, and exact values stay as they are.
fn smoothed(values: &[f64], noises: &[f64], pilots: &[f64]) -> Vec<f64> {
    let fitted = |centre: usize| {
        // The kernel's moments, and those of the values.
        let mut s = [0.0; 5];
        let mut t = [0.0; 3];
        for (index, value) in values.iter().enumerate() {
            let offset = (index as f64 - centre as f64) / BANDWIDTH;
            let mut term = libm::exp(-offset * offset / 2.0) * (pilots[index] / pilots[0]);
            for (power, moment) in s.iter_mut().enumerate() {
                *moment += term;
                if let Some(moment) = t.get_mut(power) {
                    *moment += term * value;
                }
                term *= offset;
            }
        }
        // The intercept, by Cramer's rule.
        let cofactors =
            [s[2] * s[4] - s[3] * s[3], s[2] * s[3] - s[1] * s[4], s[1] * s[3] - s[2] * s[2]];
        let expand =
            |column: &[f64]| -> f64 { column.iter().zip(cofactors).map(|(a, b)| a * b).sum() };
        expand(&t) / expand(&s)
    };
    let bounded = |(index, (value, noise)): (usize, (&f64, &f64))| {
        let room = 2.0 * noise.abs();
        fitted(index).max(value - room).min(value + room)
    };
    values.iter().zip(noises).enumerate().map(bounded).collect()
}
