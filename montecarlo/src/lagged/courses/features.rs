//! What the runs show beyond the shape of their mean. The fitted regressions read these.

use libm::{asinh, log};

use super::constants::{FEATURE_DEVIATIONS, FEATURE_MEANS};
use super::posterior::Posterior;
use super::regression::{FEATURES, Regression, SIGNS};
use super::scaled::Scaled;
use super::shapes::SHAPES;
use super::signs::signs;
use crate::linear::dot;
use crate::stats::{Moments, extremes};

// The regressions were fitted with these values, which `calibration/evidence.py` repeats, so a change
// needs a new fit. Strengths are in units of the mean curve's range.

/// A standardised feature is clipped here, so that no regression extrapolates far past its data.
const MAX_Z_SCORE: f64 = 3.0;
/// Ties, skewness and trend are taken from this share of the time on, after the first steep rise.
const LATER_FROM: f64 = 0.5;
/// They get at least this many points, the fewest that leave a residual about a line.
const MIN_LATER_POINTS: usize = 3;
/// Added to the last point's standard error, so that all nearly exact curves have a like logarithm.
const LAST_NOISE_OFFSET: f64 = 0.005;
/// Added to a standard deviation or error in a ratio, which would be unbounded for exact curves.
const SD_OFFSET: f64 = 0.01;
/// Added to the rise in a ratio, since a curve can end where it began.
const RISE_OFFSET: f64 = 0.1;
/// The best measurement's lead over the level is capped, since it may be one outlier.
const MAX_TOP_LEAD: f64 = 3.0;
/// Added to that lead before its logarithm, since it is 0 at a ceiling.
const TOP_LEAD_OFFSET: f64 = 0.05;
/// A measurement this near the best ties with it, so that rounding does not hide a ceiling.
const TIE_TOLERANCE: f64 = 0.01;
/// The distance to the upper bound is clamped: a near bound then has the logarithm 0, as no bound
/// has, and a remote one does not dominate.
const MIN_ROOM_ABOVE: f64 = 1.0;
const MAX_ROOM_ABOVE: f64 = 50.0;
/// The distance to the lower bound is capped, since it is infinite if there is none.
const MAX_ROOM_BELOW: f64 = 5.0;
/// Added to that distance before its logarithm, since it is 0 for runs that stay on the bound.
const ROOM_BELOW_OFFSET: f64 = 0.1;

pub(super) struct Features {
    /// Among the curves that the constants were fitted on.
    z_scores: [f64; FEATURES],
    signs: [f64; SIGNS],
}

impl Features {
    /// `doubt` is how far the shapes differ at the reference time.
    pub(super) fn new(
        scaled: &Scaled,
        posterior: &Posterior,
        doubt: f64,
        reads_signs: bool,
    ) -> Self {
        let mut features = Self::in_order(scaled, posterior, doubt);
        for (index, value) in features.iter_mut().enumerate() {
            let z_score = (*value - FEATURE_MEANS[index]) / FEATURE_DEVIATIONS[index];
            *value = z_score.clamp(-MAX_Z_SCORE, MAX_Z_SCORE);
        }
        let signs = if reads_signs { signs(scaled, posterior.level) } else { [0.0; SIGNS] };
        Self { z_scores: features, signs }
    }

    pub(super) fn predict(&self, regression: &Regression) -> f64 {
        regression.intercept
            + dot(&self.z_scores, &regression.slopes)
            + dot(&self.signs, &regression.sign_slopes)
    }

    pub(super) fn is_open_climb(&self) -> bool {
        let [climbing, ..] = self.signs;
        climbing == 1.0
    }

    fn in_order(scaled: &Scaled, posterior: &Posterior, doubt: f64) -> [f64; FEATURES] {
        let level = posterior.level;
        let [low, high] = scaled.shaping_bounds();
        let [_, highest_mean] = extremes(scaled.mean.iter().copied());
        let [_, highest] = extremes(scaled.runs.iter().flatten().copied());
        let middle = scaled.index_from(LATER_FROM, MIN_LATER_POINTS);
        let later = || scaled.runs.iter().flat_map(|run| &run[middle..]).copied();

        let points = log(scaled.times.len() as f64);
        let runs = log(scaled.runs.len() as f64);
        let noise = log(scaled.noise[scaled.noise.len() - 1].sqrt() + LAST_NOISE_OFFSET);
        let rise = level - scaled.mean[0];
        let noise_to_rise = log((scaled.typical_noise() + SD_OFFSET) / (rise.abs() + RISE_OFFSET));
        let area = level - Moments::of(scaled.mean.iter().copied()).mean();
        let peak = (highest_mean - level).max(0.0);
        // The best measurement of any run shows where the rest can go.
        let top = log((highest - level).clamp(0.0, MAX_TOP_LEAD) + TOP_LEAD_OFFSET);
        // Many measurements at the top are a ceiling.
        let ties =
            Moments::of(later().map(|value| f64::from(value >= highest - TIE_TOLERANCE))).mean();
        let skew = asinh(skewness(later));
        let trend = asinh(trend_from(middle, scaled));
        let room_above = if high.is_finite() {
            log((high - level).clamp(MIN_ROOM_ABOVE, MAX_ROOM_ABOVE))
        } else {
            0.0
        };
        let room_below = log((level - low).min(MAX_ROOM_BELOW) + ROOM_BELOW_OFFSET);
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
    let spread = Moments::of(deviations().map(|x| x * x)).mean().sqrt() + SD_OFFSET;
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
    slopes.mean() / (error + SD_OFFSET)
}
