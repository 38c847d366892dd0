//! The form of the fitted constants.

pub(super) const FEATURES: usize = 15;
pub(super) const SIGNS: usize = 3;

/// A linear function of the standardised features, and of the signs.
pub(super) struct Regression {
    pub(super) intercept: f64,
    pub(super) slopes: [f64; FEATURES],
    pub(super) sign_slopes: [f64; SIGNS],
}
