//! Written by `calibration/contests.py`. Fit them again after any change to the merits.

pub(super) const LOG_PRIOR_RUNS: f64 = -0.1672;
pub(super) const SEED_INTERCEPT: f64 = -0.3493;
pub(super) const SEED_POWERS: [f64; 3] = [0.2252, 0.2552, 0.3033];
pub(super) const GAIN_WEIGHT: [f64; 2] = [1.1604, 0.4308];
pub(super) const REVERSION: [f64; 2] = [0.6896, 0.4943];
pub(super) const NOISE_WEIGHT: f64 = -0.5092;
pub(super) const FUTURE_INTERCEPT: f64 = 0.2312;
pub(super) const FUTURE_POWERS: [f64; 4] = [-0.1349, 0.0845, 0.4004, 0.2387];
