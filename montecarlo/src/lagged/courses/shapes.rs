//! The shapes that a mean curve is compared with. Time `t` is 0 where the logs begin, and 1 where
//! they end.

use std::sync::LazyLock;

use crate::lagged::Course;

/// The time at which shapes are told apart by what they do next.
pub(super) const REFERENCE_TIME: f64 = 3.0;

#[derive(Clone, Copy)]
enum Formula {
    /// 1 / (1 + (midpoint / t)^steepness)
    SCurve { midpoint: f64, steepness: f64 },
    /// (t + head_start)^power / power, or the logarithm at power 0
    Power { head_start: f64, power: f64 },
    /// −exp(−rate t) − fall ln(1 + 2t): a rise that levels off, and with `fall` turns back
    Exponential { rate: f64, fall: f64 },
}

impl Formula {
    fn at(self, t: f64) -> f64 {
        match self {
            Self::SCurve { midpoint, steepness } => {
                let odds = libm::pow(t / midpoint, steepness);
                odds / (1.0 + odds)
            }
            Self::Power { head_start, power: 0.0 } => libm::log(t + head_start),
            Self::Power { head_start, power } => libm::pow(t + head_start, power) / power,
            Self::Exponential { rate, fall } => -libm::exp(-rate * t) - fall * libm::log1p(2.0 * t),
        }
    }
}

/// A formula, shifted to be 0 where the logs end and scaled to have a range of 1 until then.
pub(super) struct Shape {
    formula: Formula,
    at_end: f64,
    range: f64,
    /// What it does past the logs.
    pub(super) course: Course,
}

impl Shape {
    fn new(formula: Formula) -> Self {
        let values = (0..=20).map(|step| formula.at(f64::from(step) / 20.0));
        let [low, high] = crate::stats::extremes(values);
        let mut shape =
            Self { formula, at_end: formula.at(1.0), range: high - low, course: Course::Plateau };
        let gain = shape.at(REFERENCE_TIME);
        let rose_late = shape.at(0.75) < -0.25;
        shape.course = match gain {
            ..-0.01 => Course::Decline,
            ..0.04 => Course::Plateau,
            _ if shape.is_s_curve() && rose_late => Course::TakeOff,
            _ => Course::SlowingClimb,
        };
        shape
    }

    pub(super) fn at(&self, t: f64) -> f64 {
        (self.formula.at(t) - self.at_end) / self.range
    }

    pub(super) fn is_s_curve(&self) -> bool {
        matches!(self.formula, Formula::SCurve { .. })
    }
}

pub(super) static SHAPES: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    let mut formulas = Vec::new();
    for midpoint in [0.1, 0.18, 0.3, 0.45, 0.65, 0.9, 1.25, 1.8, 2.6] {
        formulas.extend([1.5, 2.5, 4.5].map(|steepness| Formula::SCurve { midpoint, steepness }));
    }
    for midpoint in [0.3, 0.45, 0.6, 0.75, 0.9, 1.05, 1.25] {
        formulas.push(Formula::SCurve { midpoint, steepness: 10.0 });
    }
    for head_start in [0.02, 0.08, 0.3, 1.0] {
        let powers = [0.6, 0.25, 0.0, -0.35, -0.7, -1.3];
        formulas.extend(powers.map(|power| Formula::Power { head_start, power }));
    }
    for rate in [0.001, 0.15, 0.4, 0.8, 1.3, 2.0, 3.0, 4.5, 7.0, 10.0, 15.0, 25.0, 50.0] {
        formulas.push(Formula::Exponential { rate, fall: 0.0 });
    }
    for rate in [3.0, 6.0, 12.0, 30.0] {
        formulas.extend([0.06, 0.15, 0.35].map(|fall| Formula::Exponential { rate, fall }));
    }
    formulas.into_iter().map(Shape::new).collect()
});
