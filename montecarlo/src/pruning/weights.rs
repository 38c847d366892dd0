//! Written by `calibration/pruning.py`. Fit them again after any change to the features.

pub(super) const INTERCEPT: f64 = 9.220;
pub(super) const LOG_PROGRESS: f64 = -3.876;
pub(super) const RECIPROCAL_TRIALS: f64 = -4.642;
pub(super) const RECIPROCAL_RANK_OF_LEVEL: f64 = 3.338;
pub(super) const RECIPROCAL_RANK_OF_LATEST: f64 = 5.256;
pub(super) const LEAD_OVER_TREND: f64 = 10.646;
pub(super) const LEAD_OF_PEAK: f64 = 6.413;
pub(super) const LEAD_OVER_END: f64 = 5.555;
pub(super) const INCUMBENT_GAIN: f64 = -3.494;
pub(super) const NOISE_RATIO: f64 = 1.406;
