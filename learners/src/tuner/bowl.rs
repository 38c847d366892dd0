//! The model of one parameter, and the grid on which its posterior is worked out.
//!
//! At a distance d from its best place a parameter loses h (exp(k d) − k d − 1) / k² Elo: Varian's
//! (1975) linex loss, with curvature h and skew k.

pub(super) const CURVATURES: usize = 40;
const LEAST_CURVATURE: f64 = 0.125;
pub(super) const SKEWS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];
pub(super) const SKEW_PRIOR: [f64; 5] = [0.125, 0.25, 0.25, 0.25, 0.125];
pub(super) const PLACES: usize = 61;
/// The places reach so far to each side of the last estimate.
const REACH: f64 = 2.5;

/// In Elo by the square of the unit. Each is √2 times the one before.
pub(super) fn curvature(index: usize) -> f64 {
    LEAST_CURVATURE * libm::exp2(index as f64 / 2.0)
}

/// The loss at a curvature of 1.
pub(super) fn loss(distance: f64, skew: f64) -> f64 {
    if skew == 0.0 {
        return distance * distance / 2.0;
    }
    // Far up the steep side, an exponential would overflow.
    let exponent = (skew * distance).min(30.0);
    (libm::exp(exponent) - exponent - 1.0) / (skew * skew)
}

/// Its derivative.
pub(super) fn slope(distance: f64, skew: f64) -> f64 {
    if skew == 0.0 { distance } else { (libm::exp((skew * distance).min(30.0)) - 1.0) / skew }
}

/// Where the best value may be. The places crowd around the last estimate.
#[derive(Clone, Debug)]
pub(super) struct Places {
    pub(super) middles: [f64; PLACES],
    pub(super) edges: [f64; PLACES + 1],
}

impl Places {
    /// Nearly evenly spaced within `scale` of the `centre`, and ever more widely beyond.
    pub(super) fn around(centre: f64, scale: f64) -> Self {
        let widest = libm::asinh(REACH / scale);
        let at =
            |index: f64| centre + scale * libm::sinh(widest * (2.0 * index / PLACES as f64 - 1.0));
        Self {
            middles: std::array::from_fn(|index| at(index as f64 + 0.5)),
            edges: std::array::from_fn(|index| at(index as f64)),
        }
    }
}
