//! One round's pairs, and what their scores say of each parameter.

use m2ical_montecarlo::Stream;
use serde::{Deserialize, Serialize};

/// The slope of Elo by the score, between equals.
const ELO_A_SCORE: f64 = 1600.0 / std::f64::consts::LN_10;
/// Mirrored pairs show no curvature. So in this share of the parameters, one side takes the middle.
const MIDDLE_SHARE: f64 = 0.25;
/// A round's variance is shrunk toward that of the one before, as if by so many pairs.
const PRIOR_PAIRS: f64 = 10.0;
/// That of a pair's score, in Elo, if half of the games are drawn.
pub(super) const USUAL_VARIANCE: f64 = ELO_A_SCORE * ELO_A_SCORE / 16.0;
/// Even if every pair was split, the next may not be.
const LEAST_VARIANCE: f64 = USUAL_VARIANCE / 100.0;

/// The three places at which a round plays one parameter: the middle, and a step to each side.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Window {
    pub(super) middle: f64,
    pub(super) step: f64,
}

impl Window {
    /// As much as the `bounds` leave of a `step` to each side of the `centre`.
    pub(super) fn around(centre: f64, step: f64, bounds: [f64; 2]) -> Self {
        let low = (centre - step).max(bounds[0]);
        let high = (centre + step).min(bounds[1]);
        Self { middle: low.midpoint(high), step: (high - low) / 2.0 }
    }

    /// At a `level` of -1, 0 or 1.
    pub(super) fn place(&self, level: f64) -> f64 {
        self.middle + level * self.step
    }
}

/// A pair's score, on the scale of Elo between equals.
pub(super) fn elo_of(score: f64) -> f64 {
    ELO_A_SCORE * (score - 0.5)
}

/// The level of one parameter on each side of a pair.
pub(super) fn draw_levels(stream: &mut Stream) -> [f64; 2] {
    let sign = if stream.chance(0.5) { 1.0 } else { -1.0 };
    let share = stream.uniform();
    if share < MIDDLE_SHARE / 2.0 {
        [0.0, sign]
    } else if share < MIDDLE_SHARE {
        [sign, 0.0]
    } else {
        [sign, -sign]
    }
}

/// A least-squares estimate, in Elo.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Contrast {
    pub(super) value: f64,
    /// One over its variance; 0 if no pair showed it.
    pub(super) precision: f64,
}

/// What one round showed of one parameter, whose Elo is f at the window's three places.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Observation {
    pub(super) window: Window,
    /// (f(1) − f(−1)) / 2.
    pub(super) tilt: Contrast,
    /// (f(1) + f(−1)) / 2 − f(0).
    pub(super) bend: Contrast,
}

/// The sums of a regression through the origin.
#[derive(Clone, Copy, Default)]
struct Sums {
    squares: f64,
    products: f64,
}

impl Sums {
    fn add(&mut self, regressor: f64, elo: f64) {
        self.squares += regressor * regressor;
        self.products += regressor * elo;
    }

    fn contrast(self, variance: f64) -> Contrast {
        Contrast {
            value: self.products / self.squares.max(1.0),
            precision: self.squares / variance,
        }
    }
}

/// A finished round.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Round {
    pub(super) pairs: usize,
    /// Of a pair's score, in Elo.
    pub(super) variance: f64,
    pub(super) observations: Vec<Observation>,
}

impl Round {
    /// Regresses the `scores` on each parameter alone, since the levels are independent. Each pair's
    /// levels are drawn again from its stream.
    pub(super) fn new(
        windows: &[Window],
        scores: &[f64],
        stream_of: impl Fn(usize) -> Stream,
        earlier_variance: f64,
    ) -> Self {
        let mut tilts = vec![Sums::default(); windows.len()];
        let mut bends = tilts.clone();
        let mut squares = 0.0;
        for (pair, score) in scores.iter().enumerate() {
            let elo = elo_of(*score);
            squares += elo * elo;
            let mut stream = stream_of(pair);
            for (tilt, bend) in tilts.iter_mut().zip(&mut bends) {
                let [one, other] = draw_levels(&mut stream);
                tilt.add(one - other, elo);
                bend.add(one.abs() - other.abs(), elo);
            }
        }
        let pairs = scores.len();
        let variance = (squares + PRIOR_PAIRS * earlier_variance) / (pairs as f64 + PRIOR_PAIRS);
        let variance = variance.max(LEAST_VARIANCE);
        let observation = |index: usize| Observation {
            window: windows[index],
            tilt: tilts[index].contrast(variance),
            bend: bends[index].contrast(variance),
        };
        Self { pairs, variance, observations: (0..windows.len()).map(observation).collect() }
    }
}

/// The mean square of a tilt's regressor, which is the information in one pair.
pub(super) const TILT_INFORMATION: f64 = 4.0 * (1.0 - MIDDLE_SHARE) + MIDDLE_SHARE;
/// The same for the product of two parameters' levels: 2 (E[x²]² − E[xy]²), for the sides x and y.
pub(super) const PRODUCT_INFORMATION: f64 = MIDDLE_SHARE * (2.0 - 1.5 * MIDDLE_SHARE);
