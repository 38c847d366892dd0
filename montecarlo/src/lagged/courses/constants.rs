//! Written by `calibration/fit.py`. Fit them again after any change to the evidence or its weighing.
//! Each row has a figure for each feature, in the order of `Features::in_order`.
#![allow(clippy::approx_constant)]

use super::regression::{FEATURES, Regression};

#[rustfmt::skip]
pub(super) const FEATURE_MEANS: [f64; FEATURES] = [2.6980, 1.2891, -3.1222, -2.7453, 0.8315, 0.2621, 0.1075, -1.4498, 0.1606, -0.1061, 1.4295, 1.2821, 0.8310, 0.2894, -1.7001, 0.1064];
#[rustfmt::skip]
pub(super) const FEATURE_DEVIATIONS: [f64; FEATURES] = [0.5262, 1.1031, 1.1725, 1.2656, 0.2971, 0.1765, 0.1689, 1.2320, 0.2402, 0.5698, 1.6496, 1.2885, 0.7236, 0.2419, 0.8727, 0.2712];

#[rustfmt::skip]
pub(super) const PLATEAU_ODDS: Regression = Regression {
    intercept: 0.7768,
    slopes: [-0.0195, -0.0605, 0.1277, 0.1865, -0.0748, -0.2059, -0.0392, 0.1390, -0.0231, 0.0307, -0.0482, 0.0216, 0.4142, 0.0128, -0.0201, -0.0728],
};
#[rustfmt::skip]
pub(super) const TAKE_OFF_ODDS: Regression = Regression {
    intercept: 0.6313,
    slopes: [0.0014, 0.0502, 0.1113, 0.0544, -0.0101, 0.0882, -0.0029, -0.0304, 0.0892, -0.0410, 0.0518, -0.0141, -0.0146, -0.0022, 0.0570, 0.0268],
};
#[rustfmt::skip]
pub(super) const DECLINE_ODDS: Regression = Regression {
    intercept: -0.1652,
    slopes: [-0.0144, -0.0500, -0.0643, -0.0531, -0.0159, -0.0577, 0.0235, 0.0067, -0.1591, 0.0764, -0.1375, -0.1802, 0.1261, -0.0517, 0.0479, -0.0304],
};
#[rustfmt::skip]
pub(super) const CHAIN_ODDS: Regression = Regression {
    intercept: -1.4578,
    slopes: [-0.0161, 0.1217, -0.2507, -0.1575, 0.0798, 0.0575, -0.1231, -0.1738, 0.2062, -0.1295, 0.0409, 0.1684, -0.0953, 0.1557, 0.0677, -0.1116],
};
#[rustfmt::skip]
pub(super) const LEAP_ODDS: Regression = Regression {
    intercept: -1.3844,
    slopes: [-0.1682, -0.1513, -0.1153, -0.2152, 0.0080, 0.1723, 0.0724, -0.1676, -0.1114, 0.2092, 0.3667, 0.3915, 0.2692, -0.3226, -0.1843, 0.2078],
};
#[rustfmt::skip]
pub(super) const CLIMB_PACE: Regression = Regression {
    intercept: -0.6265,
    slopes: [-0.1469, 0.0151, 0.1481, 0.1134, -0.0433, -0.1175, 0.1497, 0.3518, -0.1406, 0.2816, 0.2411, -0.1491, -0.0548, -0.1746, -0.1546, 0.1949],
};
#[rustfmt::skip]
pub(super) const DECLINE_PACE: Regression = Regression {
    intercept: 1.6535,
    slopes: [0.0055, -0.0097, -0.0048, 0.0034, -0.0217, -0.0168, 0.0307, 0.0107, -0.0223, 0.0112, -0.0344, -0.0195, 0.0166, 0.0030, 0.0015, 0.0036],
};
#[rustfmt::skip]
pub(super) const LEAP_SIZE: Regression = Regression {
    intercept: -0.1818,
    slopes: [-0.0352, -0.2549, 0.2021, 0.0819, -0.1045, -0.0146, 0.2493, 0.2077, -0.0656, 0.2325, 0.1052, 0.4308, -0.0899, 0.2872, 0.0326, -0.0735],
};
#[rustfmt::skip]
pub(super) const LEVEL_SCALE: Regression = Regression {
    intercept: -0.4961,
    slopes: [-0.0258, 0.0065, 0.1787, 0.1252, -0.0418, 0.0489, 0.0269, 0.1119, -0.1843, 0.0248, 0.0319, -0.0032, 0.0145, -0.0559, -0.0251, -0.0117],
};
#[rustfmt::skip]
pub(super) const CLIMB_SCALE: Regression = Regression {
    intercept: -0.2171,
    slopes: [-0.1460, -0.1194, 0.1112, 0.1144, -0.1569, -0.0229, 0.1090, 0.0750, 0.1962, 0.1456, -0.1251, -0.0212, 0.0419, 0.1342, -0.1761, -0.0377],
};

pub(super) const SHARE_POWER: f64 = 1.7743;
pub(super) const TAKE_OFF_PACE: f64 = -0.7810;
pub(super) const CHAIN_SCALE: f64 = -1.0927;
pub(super) const PACE_SCALE: f64 = -2.1593;
pub(super) const LEAP_DOUBT_POWER: f64 = 0.3933;
pub(super) const LEAP_AGE_POWER: f64 = 0.9842;
