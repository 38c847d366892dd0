//! Written by `calibration/pruning.py`. Fit them again after any change to the features.

pub(super) const INTERCEPT: f64 = 7.741;
pub(super) const LOG_PROGRESS: f64 = -0.790;
pub(super) const RECIPROCAL_RANK_OF_LEVEL: f64 = 5.319;
pub(super) const RECIPROCAL_RANK_OF_LATEST: f64 = 6.535;
pub(super) const LEAD_OVER_TREND: f64 = 3.653;
pub(super) const LEAD_OF_PEAK: f64 = 5.370;
pub(super) const LEAD_OVER_END: f64 = 4.221;
pub(super) const INCUMBENT_GAIN: f64 = -0.263;
pub(super) const NOISE_RATIO: f64 = -1.681;
