//! The form of the fitted constants.

pub(super) const FEATURES: usize = 16;

/// A linear function of the standardised features.
pub(super) struct Regression {
    pub(super) intercept: f64,
    pub(super) slopes: [f64; FEATURES],
}
