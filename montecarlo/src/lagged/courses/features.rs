//! What the runs show beyond the shape of their mean. The fitted regressions read these.

use libm::{asinh, log};

use super::constants::{FEATURE_DEVIATIONS, FEATURE_MEANS};
use super::posterior::Posterior;
use super::scaled::Scaled;
use super::shapes::SHAPES;
use crate::stats::{Moments, extremes};

pub(super) const FEATURES: usize = 15;

/// A linear function of the standardised features.
pub(super) struct Regression {
    pub(super) intercept: f64,
    pub(super) slopes: [f64; FEATURES],
}

/// Standardised, and kept within three deviations of the curves that the constants were fitted on.
pub(super) struct Features([f64; FEATURES]);

impl Features {
    /// `doubt` is how far the shapes differ at the reference time.
    pub(super) fn new(scaled: &Scaled, posterior: &Posterior, doubt: f64) -> Self {
        let mut features = Self::in_order(scaled, posterior, doubt);
        for (index, value) in features.iter_mut().enumerate() {
            *value = ((*value - FEATURE_MEANS[index]) / FEATURE_DEVIATIONS[index]).clamp(-3.0, 3.0);
        }
        Self(features)
    }

    pub(super) fn predict(&self, regression: &Regression) -> f64 {
        let terms = self.0.iter().zip(regression.slopes).map(|(value, slope)| value * slope);
        regression.intercept + terms.sum::<f64>()
    }

    fn in_order(scaled: &Scaled, posterior: &Posterior, doubt: f64) -> [f64; FEATURES] {
        let level = posterior.level;
        let [low, high] = scaled.bounds;
        let [_, highest_mean] = extremes(scaled.mean.iter().copied());
        let [_, highest] = extremes(scaled.runs.iter().flatten().copied());
        let middle = scaled.index_from(0.5, 3);
        let later = || scaled.runs.iter().flat_map(|run| &run[middle..]).copied();

        let points = log(scaled.times.len() as f64);
        let runs = log(scaled.runs.len() as f64);
        let noise = log(scaled.noise[scaled.noise.len() - 1].sqrt() + 0.005);
        let rise = level - scaled.mean[0];
        let noise_to_rise = log((scaled.typical_noise() + 0.01) / (rise.abs() + 0.1));
        let area = level - Moments::of(scaled.mean.iter().copied()).mean();
        let peak = (highest_mean - level).max(0.0);
        // The best measurement of any run shows where the rest can go.
        let top = log((highest - level).clamp(0.0, 3.0) + 0.05);
        // Many measurements at the top are a ceiling.
        let ties = Moments::of(later().map(|value| f64::from(value >= highest - 0.01))).mean();
        let skew = asinh(skewness(later));
        let trend = asinh(trend_from(middle, scaled));
        let room_above = if high.is_finite() { log((high - level).clamp(1.0, 50.0)) } else { 0.0 };
        let room_below = log((level - low).min(5.0) + 0.1);
        let s_curves = SHAPES.iter().zip(&posterior.shapes).filter(|(shape, _)| shape.is_s_curve());
        let s_curves = s_curves.map(|(_, fit)| fit.weight).sum();
        [
            points,
            runs,
            noise,
            noise_to_rise,
            rise,
            area,
            peak,
            top,
            ties,
            skew,
            trend,
            room_above,
            room_below,
            s_curves,
            log(doubt),
        ]
    }
}

/// It is positive when a few runs have broken away upward, and negative under a ceiling.
fn skewness<Values: Iterator<Item = f64>>(values: impl Fn() -> Values) -> f64 {
    let mean = Moments::of(values()).mean();
    let deviations = || values().map(|value| value - mean);
    let spread = Moments::of(deviations().map(|x| x * x)).mean().sqrt() + 0.01;
    Moments::of(deviations().map(|x| x * x * x)).mean() / (spread * spread * spread)
}

/// The runs' mean slope from the point `first` on, in standard errors.
fn trend_from(first: usize, scaled: &Scaled) -> f64 {
    let centre = Moments::of(scaled.times[first..].iter().copied()).mean();
    let offsets: Vec<f64> = scaled.times[first..].iter().map(|t| t - centre).collect();
    let along = |values: &[f64]| values.iter().zip(&offsets).map(|(a, b)| a * b).sum::<f64>();
    let squares = along(&offsets);
    let slopes = Moments::of(scaled.runs.iter().map(|run| along(&run[first..]) / squares));
    let error = match slopes.count() {
        1 => scaled.typical_noise() / squares.sqrt(),
        _ => slopes.error(),
    };
    slopes.mean() / (error + 0.01)
}
