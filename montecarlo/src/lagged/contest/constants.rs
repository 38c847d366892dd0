//! Written by `calibration/contests.py`. Fit them again after any change to the merits.

pub(super) const LOG_PRIOR_RUNS: f64 = -0.1672;
pub(super) const SEED_INTERCEPT: f64 = -0.3493;
pub(super) const SEED_POWERS: [f64; 3] = [0.2252, 0.2552, 0.3033];
pub(super) const GAIN_WEIGHT: [f64; 2] = [0.9810, 0.5505];
pub(super) const REVERSION: [f64; 2] = [0.7888, 0.3430];
pub(super) const NOISE_WEIGHT: f64 = -0.3810;
pub(super) const FUTURE_INTERCEPT: f64 = 0.1466;
pub(super) const FUTURE_POWERS: [f64; 4] = [-0.0739, 0.0808, 0.3217, 0.3413];
