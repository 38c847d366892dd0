//! Written by `calibration/fit.py`. Fit them again after any change to the evidence or its weighing.
//! Each row has a figure for each feature, in the order of `Features::in_order`.
#![allow(clippy::approx_constant)]

use super::features::{FEATURES, Regression};

#[rustfmt::skip]
pub(super) const FEATURE_MEANS: [f64; FEATURES] = [2.6887, 1.5362, -3.2873, -2.9337, 0.8604, 0.2689, 0.0913, -1.4733, 0.1842, -0.1147, 1.4186, 0.2774, 0.6300, 0.3057, -1.8336];
#[rustfmt::skip]
pub(super) const FEATURE_DEVIATIONS: [f64; FEATURES] = [0.5228, 1.0054, 1.2040, 1.2346, 0.2735, 0.1801, 0.1606, 1.1990, 0.2756, 0.6537, 1.7662, 0.6663, 0.7062, 0.2719, 0.9832];

#[rustfmt::skip]
pub(super) const PLATEAU_ODDS: Regression = Regression {
    intercept: 0.0908,
    slopes: [0.0598, -0.1018, 0.2088, 0.3757, -0.0061, -0.2698, 0.0055, 0.3830, -0.0986, 0.0715, -0.0425, 0.1291, 0.0587, -0.0445, 0.0501],
};
#[rustfmt::skip]
pub(super) const TAKE_OFF_ODDS: Regression = Regression {
    intercept: 0.8126,
    slopes: [-0.0408, 0.1446, 0.0438, 0.1032, -0.2214, -0.0421, 0.0510, 0.0475, 0.1022, -0.0772, -0.0495, -0.3411, 0.0863, -0.1151, 0.0432],
};
#[rustfmt::skip]
pub(super) const DECLINE_ODDS: Regression = Regression {
    intercept: -1.2882,
    slopes: [-0.0263, -0.1199, -0.1244, -0.0871, -0.0561, -0.0977, 0.0927, -0.0390, -0.1092, 0.0503, -0.2816, 0.0002, 0.0510, -0.0494, 0.0223],
};
#[rustfmt::skip]
pub(super) const CHAIN_ODDS: Regression = Regression {
    intercept: -1.9751,
    slopes: [0.1361, 0.2094, -0.2167, -0.1037, -0.0210, -0.0087, -0.0452, -0.1426, 0.3645, -0.1889, 0.0844, 0.1216, -0.0247, 0.1317, 0.0453],
};
#[rustfmt::skip]
pub(super) const LEAP_ODDS: Regression = Regression {
    intercept: -2.2640,
    slopes: [-0.0690, 0.1670, 0.2100, -0.0462, -0.0942, 0.2992, 0.0131, 0.1025, -0.1197, 0.1687, 0.1800, 0.2052, -0.0212, 0.0610, -0.1148],
};
#[rustfmt::skip]
pub(super) const CLIMB_PACE: Regression = Regression {
    intercept: -0.8366,
    slopes: [-0.0876, -0.0171, 0.0662, 0.0997, -0.2263, -0.1922, 0.0707, 0.4271, -0.2642, 0.5021, 0.5512, -0.1251, 0.0011, -0.3982, -0.3184],
};
#[rustfmt::skip]
pub(super) const DECLINE_PACE: Regression = Regression {
    intercept: 2.2954,
    slopes: [-0.0313, -0.0185, -0.0214, -0.0148, -0.0082, -0.0323, 0.0179, -0.0093, 0.0009, -0.0075, -0.0654, -0.0034, 0.0100, -0.0235, -0.0217],
};
#[rustfmt::skip]
pub(super) const LEAP_SIZE: Regression = Regression {
    intercept: 0.4017,
    slopes: [-0.1292, -0.2646, 0.0699, -0.0543, -0.2965, -0.1320, 0.2638, 0.1763, -0.0544, 0.2727, 0.2334, -0.0507, -0.1306, 0.3145, 0.1120],
};
#[rustfmt::skip]
pub(super) const LEVEL_SCALE: Regression = Regression {
    intercept: 0.0939,
    slopes: [0.0307, -0.2420, 0.2407, 0.1465, -0.0424, 0.2014, -0.0231, 0.0493, -0.0640, 0.0902, -0.0167, 0.0822, -0.0105, -0.0795, 0.0215],
};
#[rustfmt::skip]
pub(super) const CLIMB_SCALE: Regression = Regression {
    intercept: -0.3371,
    slopes: [-0.2055, -0.0914, 0.0286, 0.0495, -0.2031, 0.0806, 0.0070, 0.1436, 0.1127, 0.2250, -0.0445, 0.2150, -0.0450, 0.0102, -0.1960],
};

pub(super) const SHARE_POWER: f64 = 1.8491;
pub(super) const TAKE_OFF_PACE: f64 = -0.7563;
pub(super) const CHAIN_SCALE: f64 = -3.6236;
pub(super) const PACE_SCALE: f64 = -1.8102;
pub(super) const LEAP_DOUBT_POWER: f64 = 0.6534;
pub(super) const LEAP_AGE_POWER: f64 = 1.1256;
