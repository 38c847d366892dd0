//! Written by `calibration/fit.py`. Fit them again after any change to the evidence or its weighing.
//! Each row has a figure for each feature or sign, in the order of `features.rs`.
#![allow(clippy::approx_constant)]

use super::regression::{FEATURES, Regression};

#[rustfmt::skip]
pub(super) const FEATURE_MEANS: [f64; FEATURES] = [2.7101, 1.5902, -3.1372, -2.7771, 0.8386, 0.2562, 0.1067, -1.2742, 0.1580, -0.1245, 1.2939, 0.4049, 0.7226, 0.3026, -1.7637];
#[rustfmt::skip]
pub(super) const FEATURE_DEVIATIONS: [f64; FEATURES] = [0.5185, 1.0575, 1.1868, 1.2413, 0.2907, 0.1813, 0.1676, 1.2203, 0.2557, 0.6234, 1.6920, 0.8091, 0.7052, 0.2569, 0.9151];

#[rustfmt::skip]
pub(super) const PLATEAU_ODDS: Regression = Regression {
    intercept: -0.1232,
    slopes: [-0.0707, 0.0675, 0.2017, 0.2813, 0.0318, -0.2480, -0.0519, 0.3146, -0.1235, -0.0441, -0.1521, -0.1077, 0.2166, -0.0067, -0.0085],
    sign_slopes: [-0.1249, -0.1596, 0.4186],
};
#[rustfmt::skip]
pub(super) const TAKE_OFF_ODDS: Regression = Regression {
    intercept: 0.3923,
    slopes: [-0.0924, 0.0462, 0.0430, 0.0495, -0.1340, 0.0387, 0.0133, 0.0531, 0.0252, 0.0269, 0.0138, -0.0375, 0.1195, -0.0976, 0.1130],
    sign_slopes: [0.0216, -0.0379, -0.3453],
};
#[rustfmt::skip]
pub(super) const DECLINE_ODDS: Regression = Regression {
    intercept: -0.3575,
    slopes: [-0.0183, -0.1336, 0.1195, 0.2427, -0.1996, -0.0379, 0.1608, 0.0971, -0.1801, 0.2249, -0.2577, 0.1157, 0.0591, -0.0100, 0.0470],
    sign_slopes: [-0.0570, -0.0799, 0.3064],
};
#[rustfmt::skip]
pub(super) const CHAIN_ODDS: Regression = Regression {
    intercept: -1.8357,
    slopes: [0.1107, 0.1728, -0.1736, -0.0222, -0.0773, -0.0535, -0.0205, -0.1391, 0.3263, -0.2806, 0.0764, 0.0784, 0.0301, 0.1442, 0.0436],
    sign_slopes: [-0.2253, -0.3120, 0.0466],
};
#[rustfmt::skip]
pub(super) const LEAP_ODDS: Regression = Regression {
    intercept: -2.0081,
    slopes: [0.0393, 0.1803, 0.1300, -0.1220, -0.0912, 0.1721, 0.1148, 0.1837, 0.0036, 0.0753, 0.2019, -0.0216, -0.0767, 0.0190, -0.0862],
    sign_slopes: [0.1740, 0.4850, -0.5116],
};
#[rustfmt::skip]
pub(super) const CLIMB_PACE: Regression = Regression {
    intercept: -0.6670,
    slopes: [-0.1276, -0.0280, 0.0469, 0.0375, -0.2362, -0.1399, 0.1521, 0.4036, -0.1453, 0.4258, 0.4975, 0.1558, 0.0173, -0.3721, -0.2492],
    sign_slopes: [0.5378, 0.9999, -0.4176],
};
#[rustfmt::skip]
pub(super) const DECLINE_PACE: Regression = Regression {
    intercept: 1.9307,
    slopes: [0.0077, -0.0258, -0.0356, -0.0160, -0.0270, -0.0143, 0.0271, -0.0213, -0.0074, 0.0199, -0.0691, 0.0110, 0.0006, -0.0108, -0.0296],
    sign_slopes: [-0.0074, -0.0044, 0.0279],
};
#[rustfmt::skip]
pub(super) const LEAP_SIZE: Regression = Regression {
    intercept: 0.4632,
    slopes: [-0.1263, -0.2225, 0.1617, 0.0494, -0.2656, -0.0928, 0.2201, 0.1399, 0.0497, 0.2671, 0.2054, 0.0422, -0.0432, 0.2842, 0.0765],
    sign_slopes: [0.2448, 0.0462, -0.4166],
};
#[rustfmt::skip]
pub(super) const LEVEL_SCALE: Regression = Regression {
    intercept: -0.6627,
    slopes: [-0.0025, 0.0019, 0.1054, 0.0399, 0.0267, 0.0107, -0.0083, 0.0620, -0.0954, 0.0001, -0.0184, 0.0352, 0.0901, -0.0913, -0.0246],
    sign_slopes: [-0.0120, 0.0026, 0.0199],
};
#[rustfmt::skip]
pub(super) const CLIMB_SCALE: Regression = Regression {
    intercept: -0.2262,
    slopes: [-0.1460, -0.1431, 0.0693, 0.0630, -0.1991, 0.0025, 0.0242, 0.1224, 0.1231, 0.1085, -0.0574, 0.1630, 0.0093, 0.0835, -0.1892],
    sign_slopes: [0.2235, -0.0030, 0.2324],
};

pub(super) const SHARE_POWER: f64 = 1.6314;
pub(super) const TAKE_OFF_PACE: f64 = -0.7801;
pub(super) const CHAIN_SCALE: f64 = -2.3447;
pub(super) const PACE_SCALE: f64 = -1.7678;
pub(super) const LEAP_DOUBT_POWER: f64 = 0.6716;
pub(super) const LEAP_AGE_POWER: f64 = 1.1041;
