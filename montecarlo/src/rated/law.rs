//! The chance of each ending of a pair, between any two cells.
//!
//! A candidate's rating is g(z), whose log slope is linear between knots. With a difference d in
//! rating, each game is an ordered logit in φ(d) ± h: the first seat's advantage is h, and a game is
//! drawn within ±τ. The two games of a pair are joined by Plackett's (1965) copula with odds ratio
//! ψ, since they share their players and perhaps their dice. φ(d) = d (1 + d²)^(κ/2) lets upsets be
//! rarer or commoner than a logistic curve has them. h, ln τ and ln ψ are linear in the two players'
//! mean z.

use serde::{Deserialize, Serialize};

use super::grid::{self, CELLS};
use super::meeting::ENDINGS;
use crate::model::{Model, reversed, score_as_first};
use crate::rule::PairOdds;

pub(super) const KNOTS: usize = 9;
const FIRST_KNOT: f64 = -2.0;
pub(super) const KNOT_SPACING: f64 = 0.75;

// Where the parameters after the knots' log slopes are. Each of the last three has a trend after it.
pub(super) const SHAPE: usize = KNOTS;
pub(super) const SEAT: usize = KNOTS + 1;
pub(super) const DRAWS: usize = KNOTS + 3;
pub(super) const DEPENDENCE: usize = KNOTS + 5;
pub(super) const PARAMETERS: usize = KNOTS + 7;

/// No ending that can happen has a smaller chance, so that one upset cannot rule a cell out.
const LEAST_CHANCE: f64 = 1e-9;

/// One value of all the parameters.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Law(pub(super) [f64; PARAMETERS]);

/// What decides the odds of one pair.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    /// φ(d).
    pub(super) lead: f64,
    /// h.
    pub(super) seat: f64,
    /// τ; 0 if there are no draws.
    pub(super) margin: f64,
    /// ψ.
    pub(super) odds_ratio: f64,
}

/// Each cell's rating, and its derivatives by the knots' log slopes.
pub(super) struct Ratings {
    pub(super) values: [f64; CELLS],
    pub(super) derivatives: [[f64; KNOTS]; CELLS],
}

/// The mean z of two cells.
pub(super) fn level(one: usize, other: usize) -> f64 {
    grid::centre(one).midpoint(grid::centre(other))
}

impl Law {
    pub(super) fn ratings(&self) -> Ratings {
        let mut ratings = Ratings { values: [0.0; CELLS], derivatives: [[0.0; KNOTS]; CELLS] };
        for cell in 1..CELLS {
            let place = (level(cell - 1, cell) - FIRST_KNOT) / KNOT_SPACING;
            let knot = (place.max(0.0) as usize).min(KNOTS - 2);
            let toward_next = (place - knot as f64).clamp(0.0, 1.0);
            let log_slope = (1.0 - toward_next) * self.0[knot] + toward_next * self.0[knot + 1];
            let rise = grid::WIDTH * libm::exp(log_slope);
            ratings.values[cell] = ratings.values[cell - 1] + rise;
            ratings.derivatives[cell] = ratings.derivatives[cell - 1];
            ratings.derivatives[cell][knot] += (1.0 - toward_next) * rise;
            ratings.derivatives[cell][knot + 1] += toward_next * rise;
        }
        ratings
    }

    /// For a player whose rating is higher by this `difference`, at this `level`.
    pub(super) fn terms(&self, difference: f64, level: f64, has_draws: bool) -> Terms {
        let with_trend = |at: usize| self.0[at] + self.0[at + 1] * level;
        let stretch = libm::exp(self.0[SHAPE] / 2.0 * libm::log1p(difference * difference));
        Terms {
            lead: difference * stretch,
            seat: with_trend(SEAT),
            margin: if has_draws { libm::exp(with_trend(DRAWS)) } else { 0.0 },
            odds_ratio: libm::exp(with_trend(DEPENDENCE)),
        }
    }

    /// For each cell against each cell.
    pub(super) fn duels(&self, has_draws: bool) -> Vec<Vec<PairOdds>> {
        let ratings = self.ratings().values;
        let mut duels = vec![vec![PairOdds::default(); CELLS]; CELLS];
        for one in 0..CELLS {
            for other in 0..=one {
                let terms = self.terms(ratings[one] - ratings[other], level(one, other), has_draws);
                let chances = terms.chances();
                let odds = [0, 3, 6].map(|at| [chances[at], chances[at + 1], chances[at + 2]]);
                duels[other][one] = reversed(&odds);
                duels[one][other] = odds;
            }
        }
        duels
    }

    /// The chain's probabilities. A cell's strength is its mean score against all candidates.
    pub(super) fn model(&self, has_draws: bool, deterministic: bool) -> Model {
        let shares = grid::shares();
        let duels = self.duels(has_draws);
        let strength = |one: usize| {
            let score = |other: usize| {
                let as_second = 1.0 - score_as_first(&duels[other][one]);
                score_as_first(&duels[one][other]).midpoint(as_second)
            };
            let mean: f64 = (0..CELLS).map(|other| shares[other] * score(other)).sum();
            mean.clamp(0.0, 1.0)
        };
        let values = (0..CELLS).map(strength).collect();
        let start =
            m2ical_markov::Distribution::from_weights(shares.into()).expect("they sum to 1");
        Model::of_fresh_challengers(start, values, duels, deterministic)
    }
}

impl Terms {
    /// Of each ending.
    pub(super) fn chances(&self) -> [f64; ENDINGS] {
        // The chance of doing no better than a loss, and than a draw.
        let at_most = |lead: f64| {
            let loss = 1.0 / (1.0 + libm::exp(lead + self.margin));
            let has_draws = self.margin > 0.0;
            [loss, if has_draws { 1.0 / (1.0 + libm::exp(lead - self.margin)) } else { loss }]
        };
        let as_first = at_most(self.lead + self.seat);
        let as_second = at_most(self.lead - self.seat);
        let mut joint = [[0.0; 4]; 4];
        joint[3] = [0.0, as_second[0], as_second[1], 1.0];
        for (row, first) in joint[1..3].iter_mut().zip(as_first) {
            let [low, high] = as_second.map(|second| plackett(first, second, self.odds_ratio));
            *row = [0.0, low, high, first];
        }
        std::array::from_fn(|ending| {
            let first = ending / 3;
            let second = ending % 3;
            if self.margin == 0.0 && (first == 1 || second == 1) {
                return 0.0;
            }
            let up_to = |row: usize| joint[row][second + 1] - joint[row][second];
            (up_to(first + 1) - up_to(first)).max(LEAST_CHANCE)
        })
    }
}

/// The chance of two events together, from the chance of each and their odds ratio. This form of the
/// quadratic's root is also exact at a ratio of 1.
fn plackett(one: f64, other: f64, odds_ratio: f64) -> f64 {
    let excess = odds_ratio - 1.0;
    let sum = 1.0 + excess * (one + other);
    let root = (sum * sum - 4.0 * odds_ratio * excess * one * other).max(0.0).sqrt();
    match sum > 0.0 {
        true => 2.0 * odds_ratio * one * other / (sum + root),
        false => (sum - root) / (2.0 * excess),
    }
}
