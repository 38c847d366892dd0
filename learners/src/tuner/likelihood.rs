//! How likely one parameter's observations are, at each point of its grid.

use std::array::from_fn;

use super::bowl::{CURVATURES, PLACES, Places, SKEW_PRIOR, SKEWS, curvature, loss};
use super::round::{Contrast, Observation};

/// The model's relative error in carrying an observation to another place.
const SHAPE_ERROR: f64 = 0.3;
/// A point this far below the likeliest, in log likelihood, counts as impossible.
const NEGLIGIBLE: f64 = -25.0;

/// For each skew, place of the best value, and curvature.
pub(super) type Table = Vec<[[f64; CURVATURES]; PLACES]>;

/// What is believed of a parameter before a fit. It sets the grid and the observations' weights.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(super) struct Guess {
    /// The place with the least expected loss.
    pub(super) place: f64,
    /// The posterior SD of the best place.
    pub(super) error: f64,
    /// The posterior's geometric mean.
    pub(super) curvature: f64,
}

pub(super) struct Likelihood {
    pub(super) places: Places,
    /// Times the skew's prior, and relative to the likeliest point.
    pub(super) table: Table,
    /// That of a parameter without any effect, on the same scale.
    pub(super) of_flat: f64,
}

impl Likelihood {
    /// Each observation comes with the variance that the other parameters' moves have added to its
    /// slope since, by interacting with this one.
    pub(super) fn new(guess: Guess, observations: &[(Observation, f64)]) -> Self {
        let places = Places::around(guess.place, guess.error.clamp(0.002, 0.5));
        let observations: Vec<Observation> =
            observations.iter().map(|&(each, drift)| discounted(each, drift, guess)).collect();
        let curvatures: [f64; CURVATURES] = from_fn(curvature);
        let of_skew = |&skew: &f64| {
            places.middles.map(|best| {
                let [linear, square] = sums(&observations, best, skew);
                curvatures.map(|curvature| curvature * (linear - curvature * square / 2.0))
            })
        };
        let mut table: Table = SKEWS.iter().map(of_skew).collect();

        let greatest = table.iter().flatten().flatten().fold(0.0, |most: f64, &log| most.max(log));
        for (of_skew, prior) in table.iter_mut().zip(SKEW_PRIOR) {
            for entry in of_skew.as_flattened_mut() {
                let log = *entry - greatest;
                *entry = if log > NEGLIGIBLE { prior * libm::exp(log) } else { 0.0 };
            }
        }
        Self { places, table, of_flat: libm::exp(-greatest) }
    }
}

/// An observation says less of here and now, the further from here it was made.
fn discounted(observation: Observation, slope_variance: f64, guess: Guess) -> Observation {
    let Observation { window, tilt, bend } = observation;
    let distance = (window.middle - guess.place).abs();
    let error = SHAPE_ERROR * guess.curvature * window.step;
    let with_variance = |contrast: Contrast, added: f64| Contrast {
        precision: contrast.precision / (1.0 + contrast.precision * added),
        ..contrast
    };
    let of_tilt = error * distance;
    let of_bend = error * (distance + window.step / 2.0);
    Observation {
        window,
        tilt: with_variance(tilt, of_tilt * of_tilt + slope_variance * window.step * window.step),
        bend: with_variance(bend, of_bend * of_bend),
    }
}

/// The log likelihood at curvature h is h × the first of these − h² / 2 × the second.
fn sums(observations: &[Observation], best: f64, skew: f64) -> [f64; 2] {
    let mut linear = 0.0;
    let mut square = 0.0;
    for Observation { window, tilt, bend } in observations {
        let [low, middle, high] =
            [-1.0, 0.0, 1.0].map(|level| -loss(window.place(level) - best, skew));
        for (expected, seen) in [((high - low) / 2.0, tilt), (high.midpoint(low) - middle, bend)] {
            linear += seen.precision * expected * seen.value;
            square += seen.precision * expected * expected;
        }
    }
    [linear, square]
}
