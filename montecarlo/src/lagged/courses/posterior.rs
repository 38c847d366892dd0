//! How well each shape explains the mean curve.
//!
//! The model is mean(t) = a + b shape(t) + w(t) + noise, where w is a Brownian motion in the
//! logarithm of time that takes up what the shape misses. The prior of a is flat and that of b
//! normal, so a Kalman filter gives the likelihood exactly.

use super::scaled::Scaled;
use super::shapes::SHAPES;
use crate::stats::softmax;

/// The scales of w that are tried, and the multiples of the estimated noise.
const WANDERS: [f64; 7] = [0.002, 0.006, 0.018, 0.045, 0.11, 0.25, 0.6];
const NOISE_FACTORS: [f64; 3] = [0.6, 1.0, 1.6];
/// The power of the likelihood. No shape is true, and at 1 the best would take all the weight.
const TEMPERATURE: f64 = 0.4;
const AMPLITUDE_MEAN: f64 = 0.7;
const AMPLITUDE_VARIANCE: f64 = 0.36;

/// The clock of w. It is 0 where the logs end.
pub(super) fn age(t: f64) -> f64 {
    libm::log((t + 0.15) / 1.15)
}

/// One shape, fitted.
#[derive(Clone, Copy, Default)]
pub(super) struct ShapeFit {
    /// Its posterior probability.
    pub(super) weight: f64,
    /// Its value where the logs end.
    pub(super) level: f64,
    /// b
    pub(super) amplitude: f64,
}

pub(super) struct Posterior {
    /// In the order of [`SHAPES`].
    pub(super) shapes: Vec<ShapeFit>,
    /// The mean curve where the logs end, less its noise.
    pub(super) level: f64,
    pub(super) level_error: f64,
    /// The geometric mean of the scale of w.
    pub(super) wander: f64,
}

/// One shape at one scale of w and of the noise.
struct Hypothesis {
    shape: usize,
    wander: f64,
    log_weight: f64,
    level: f64,
    level_variance: f64,
    amplitude: f64,
}

/// The Kalman filter of a level that wanders and is seen through noise.
struct Filter {
    /// For each point after the first.
    steps: Vec<Step>,
    log_determinant: f64,
    level_variance: f64,
}

struct Step {
    gain: f64,
    innovation_sd: f64,
}

struct Filtered {
    /// Standardised.
    innovations: Vec<f64>,
    level: f64,
}

impl Filter {
    fn new(scaled: &Scaled, wander: f64, noise_factor: f64) -> Self {
        let noise = |point: usize| noise_factor * noise_factor * scaled.noise[point];
        let mut filter = Self { steps: Vec::new(), log_determinant: 0.0, level_variance: noise(0) };
        for point in 1..scaled.times.len() {
            let elapsed = age(scaled.times[point]) - age(scaled.times[point - 1]);
            let predicted = filter.level_variance + wander * wander * elapsed;
            let total = predicted + noise(point);
            filter.steps.push(Step { gain: predicted / total, innovation_sd: total.sqrt() });
            filter.log_determinant += libm::log(total);
            filter.level_variance = predicted * noise(point) / total;
        }
        filter
    }

    fn apply(&self, values: &[f64]) -> Filtered {
        let mut level = values[0];
        let innovations = self.steps.iter().zip(&values[1..]).map(|(step, value)| {
            let innovation = value - level;
            level += step.gain * innovation;
            innovation / step.innovation_sd
        });
        let innovations = innovations.collect();
        Filtered { innovations, level }
    }
}

fn dot(one: &Filtered, other: &Filtered) -> f64 {
    one.innovations.iter().zip(&other.innovations).map(|(a, b)| a * b).sum()
}

fn hypotheses(scaled: &Scaled) -> Vec<Hypothesis> {
    let shapes: Vec<Vec<f64>> =
        SHAPES.iter().map(|shape| scaled.times.iter().map(|&t| shape.at(t)).collect()).collect();
    let mut all = Vec::new();
    for wander in WANDERS {
        for noise_factor in NOISE_FACTORS {
            let filter = Filter::new(scaled, wander, noise_factor);
            let curve = filter.apply(&scaled.mean);
            for (shape, values) in shapes.iter().enumerate() {
                let regressor = filter.apply(values);
                let precision = dot(&regressor, &regressor) + 1.0 / AMPLITUDE_VARIANCE;
                let amplitude =
                    (dot(&regressor, &curve) + AMPLITUDE_MEAN / AMPLITUDE_VARIANCE) / precision;
                let misfit = dot(&curve, &curve) - amplitude * amplitude * precision;
                let deviance = misfit + filter.log_determinant + libm::log(precision);
                all.push(Hypothesis {
                    shape,
                    wander,
                    log_weight: -TEMPERATURE * deviance / 2.0,
                    level: curve.level - amplitude * regressor.level,
                    level_variance: filter.level_variance
                        + regressor.level * regressor.level / precision,
                    amplitude,
                });
            }
        }
    }
    all
}

impl Posterior {
    pub(super) fn new(scaled: &Scaled) -> Self {
        let hypotheses = hypotheses(scaled);
        let weights = softmax(hypotheses.iter().map(|each| each.log_weight).collect());
        let expected = |figure: &dyn Fn(&Hypothesis) -> f64| {
            hypotheses.iter().zip(&weights).map(|(each, weight)| weight * figure(each)).sum::<f64>()
        };
        let level = expected(&|each| each.level).clamp(scaled.bounds[0], scaled.bounds[1]);
        let level_variance =
            expected(&|each| (each.level - level) * (each.level - level) + each.level_variance);

        // The tiny first weight keeps a shape that is ruled out from dividing 0 by 0.
        let mut shapes = vec![ShapeFit { weight: 1e-30, ..ShapeFit::default() }; SHAPES.len()];
        for (hypothesis, weight) in hypotheses.iter().zip(&weights) {
            let fit = &mut shapes[hypothesis.shape];
            fit.weight += weight;
            fit.level += weight * hypothesis.level;
            fit.amplitude += weight * hypothesis.amplitude;
        }
        for fit in &mut shapes {
            fit.level /= fit.weight;
            fit.amplitude /= fit.weight;
        }
        Self {
            shapes,
            level,
            level_error: level_variance.sqrt(),
            wander: libm::exp(expected(&|each| libm::log(each.wander))),
        }
    }
}
