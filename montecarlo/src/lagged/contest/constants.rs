//! Fitted on whole contests.

pub(super) const LOG_PRIOR_RUNS: f64 = -0.39;
pub(super) const SEED_INTERCEPT: f64 = -0.32;
pub(super) const SEED_POWERS: [f64; 3] = [0.18, 0.22, 0.33];
pub(super) const GAIN_WEIGHT: [f64; 2] = [0.42, -0.06];
pub(super) const REVERSION: [f64; 2] = [0.6, 0.16];
pub(super) const NOISE_WEIGHT: f64 = -0.6;
pub(super) const FUTURE_INTERCEPT: f64 = 0.08;
pub(super) const FUTURE_POWERS: [f64; 4] = [-0.09, 0.4, 0.45, 0.07];
