//! The chance of each ending of a pair, between any two cells.
//!
//! A candidate's rating is g(z), whose log slope is linear between knots. With a difference d in
//! rating, each game is an ordered logit in φ(d) ± h: the first seat's advantage is h, and a game is
//! drawn within ±τ. The two games of a pair are joined by Plackett's (1965) copula with odds ratio
//! ψ, since they share their players and perhaps their dice. φ(d) = d (1 + d²)^(κ/2) lets upsets be
//! rarer or commoner than a logistic curve has them. h, ln τ and ln ψ are linear in the two players'
//! mean z.

use std::array::from_fn;

use serde::{Deserialize, Serialize};

use super::grid::{self, CELLS};
use super::meeting::{AS_FIRST, AS_SECOND, ENDINGS, reversed};

pub(super) const KNOTS: usize = 9;
const FIRST_KNOT: f64 = -2.0;
const KNOT_SPACING: f64 = 0.75;

// Where the parameters after the knots' log slopes are. Each of the last three has a trend after it.
pub(super) const SHAPE: usize = KNOTS;
pub(super) const SEAT: usize = KNOTS + 1;
pub(super) const DRAWS: usize = KNOTS + 3;
pub(super) const DEPENDENCE: usize = KNOTS + 5;
pub(super) const PARAMETERS: usize = KNOTS + 7;

const LARGEST_PARAMETER: f64 = 15.0;
/// No ending that can happen has a smaller chance, so that one upset cannot rule a cell out.
const LEAST_CHANCE: f64 = 1e-9;

/// The chance of each ending, given the kind of meeting.
pub(super) type Chances = [f64; ENDINGS];
/// The chances for each cell against each cell.
pub(super) type Table = Vec<[Chances; CELLS]>;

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
    /// The same, with no parameter so large that a chance could overflow.
    pub(super) fn bounded(self) -> Self {
        Self(self.0.map(|value| value.clamp(-LARGEST_PARAMETER, LARGEST_PARAMETER)))
    }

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

    /// The factor by which φ stretches a `difference` in rating.
    pub(super) fn stretch(&self, difference: f64) -> f64 {
        libm::exp(self.0[SHAPE] / 2.0 * libm::log1p(difference * difference))
    }

    /// For the first of two cells against the second.
    pub(super) fn terms(
        &self,
        ratings: &Ratings,
        [one, other]: [usize; 2],
        has_draws: bool,
    ) -> Terms {
        let with_trend = |at: usize| self.0[at] + self.0[at + 1] * level(one, other);
        let difference = ratings.values[one] - ratings.values[other];
        Terms {
            lead: difference * self.stretch(difference),
            seat: with_trend(SEAT),
            margin: if has_draws { libm::exp(with_trend(DRAWS)) } else { 0.0 },
            odds_ratio: libm::exp(with_trend(DEPENDENCE)),
        }
    }

    /// For each cell against each cell.
    pub(super) fn table(&self, has_draws: bool) -> Table {
        let ratings = self.ratings();
        let mut table = vec![[[0.0; ENDINGS]; CELLS]; CELLS];
        let pairs = (0..CELLS).flat_map(|one| (0..=one).map(move |other| [one, other]));
        for [one, other] in pairs {
            let chances = self.terms(&ratings, [one, other], has_draws).chances();
            table[other][one] = from_fn(|ending| chances[usize::from(reversed(ending as u8))]);
            table[one][other] = chances;
        }
        table
    }
}

impl Terms {
    /// For the other player.
    pub(super) fn reversed(self) -> Self {
        Self { lead: -self.lead, ..self }
    }

    pub(super) fn chances(&self) -> Chances {
        let has_draws = self.margin > 0.0;
        // The chance of doing no better than a loss, and than a draw.
        let at_most = |lead: f64| {
            let loss = 1.0 / (1.0 + libm::exp(lead + self.margin));
            [loss, if has_draws { 1.0 / (1.0 + libm::exp(lead - self.margin)) } else { loss }]
        };
        let as_first = at_most(self.lead + self.seat);
        let as_second = at_most(self.lead - self.seat);
        let mut joint = [[0.0; 4]; 4];
        joint[3] = [0.0, as_second[0], as_second[1], 1.0];
        for row in 1..3 {
            let first = as_first[row - 1];
            joint[row] = if row == 2 && !has_draws {
                joint[1]
            } else {
                let low = plackett(first, as_second[0], self.odds_ratio);
                let high =
                    if has_draws { plackett(first, as_second[1], self.odds_ratio) } else { low };
                [0.0, low, high, first]
            };
        }

        let mut chances = [0.0; ENDINGS];
        let possible = || (0..3).step_by(if has_draws { 1 } else { 2 });
        for first in possible() {
            for second in possible() {
                let up_to = |row: usize| joint[row][second + 1] - joint[row][second];
                let chance = (up_to(first + 1) - up_to(first)).max(LEAST_CHANCE);
                chances[3 * first + second] = chance;
                chances[usize::from(AS_FIRST.start) + first] += chance;
                chances[usize::from(AS_SECOND.start) + second] += chance;
            }
        }
        chances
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
