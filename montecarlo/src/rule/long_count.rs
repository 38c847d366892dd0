//! The odds of a long count of wins, by the normal approximation.

use std::array::from_fn;

use super::count::Count;
use super::likelihood::expectation;
use super::pair::{Ending, Prospect};
use crate::tails::{normal_cdf, normal_density};

/// A round gives 0 to 4 points, so the spacing of the possible totals divides this.
const MODULUS: usize = 12;
/// The chance of each remainder of a total of points.
type Remainders = [f64; MODULUS];

/// The first three cumulants of a total of points.
#[derive(Clone, Copy, Default)]
struct Cumulants {
    mean: f64,
    variance: f64,
    third: f64,
}

/// Rounds that are all alike.
struct Stretch {
    rounds: u32,
    games: u32,
    /// The chance that a round brings 0 to 4 points.
    gains: [f64; 5],
    of_round: Cumulants,
}

impl Stretch {
    fn new(rounds: u32, games: u32, gains: [f64; 5]) -> Self {
        let mean = expectation(&gains, &from_fn(|points| points as f64));
        let residuals: [f64; 5] = from_fn(|points| points as f64 - mean);
        let of_round = Cumulants {
            mean,
            variance: expectation(&gains, &residuals.map(|residual| residual * residual)),
            third: expectation(&gains, &residuals.map(|residual| residual * residual * residual)),
        };
        Self { rounds, games, gains, of_round }
    }
}

pub(super) struct LongCount {
    games: u32,
    /// The points that are needed, in half wins.
    target: u32,
    /// The pairs, and then the games that only one seat has left.
    stretches: [Stretch; 2],
}

impl LongCount {
    pub(super) fn new(count: &Count, endings: &[Ending]) -> Self {
        let pairs = count.as_first.min(count.as_second);
        let singles = count.games() - 2 * pairs;
        let stretches = [
            Stretch::new(pairs, 2 * pairs, count.gains(endings, 0)),
            Stretch::new(singles, singles, count.gains(endings, pairs)),
        ];
        Self { games: count.games(), target: 2 * count.wins, stretches }
    }

    /// Exact sums are better for a match that ends early, and for one with so few decisive pairs
    /// that its total is far from normal. Both have few states.
    pub(super) fn is_better_approximated(&self) -> bool {
        let games = self.games_played(0.0).max(self.games_played(-3.0)).max(self.games_played(3.0));
        games > 40_000 || games > 1000 && self.after(games).variance > 100.0
    }

    pub(super) fn prospect(&self) -> Prospect {
        let Cumulants { mean, variance, third } = self.after(self.games);
        // Stopping early never changes a verdict, so the whole match's total gives it.
        let deviation = variance.sqrt().max(1e-6);
        let needed = (self.corrected_target() - mean) / deviation;
        // Edgeworth's correction, which holds only for a small skewness.
        let skewness = (third / (deviation * deviation * deviation)).clamp(-1.0, 1.0);
        let correction = skewness / 6.0 * (needed * needed - 1.0) * normal_density(needed);
        let success = (normal_cdf(-needed) + correction).clamp(0.0, 1.0);

        let length = |luck: f64| f64::from(self.games_played(luck));
        let score = |luck: f64| f64::from(self.target) / (2.0 * length(luck));
        let passing_score = success * normal_mean_above(needed, score);
        Prospect { success, games: normal_mean_above(f64::MIN, length), passing_score }
    }

    /// Of the points after so many `games`.
    fn after(&self, games: u32) -> Cumulants {
        let mut total = Cumulants::default();
        let mut games_left = games;
        for stretch in self.stretches.iter().filter(|stretch| stretch.games > 0) {
            let games = games_left.min(stretch.games);
            let rounds = f64::from(games) * f64::from(stretch.rounds) / f64::from(stretch.games);
            total.mean += rounds * stretch.of_round.mean;
            total.variance += rounds * stretch.of_round.variance;
            total.third += rounds * stretch.of_round.third;
            games_left -= games;
        }
        total
    }

    /// The length of a match whose points stay `luck` standard deviations above their mean.
    fn games_played(&self, luck: f64) -> u32 {
        let is_decided = |played: u32| {
            let Cumulants { mean, variance, .. } = self.after(played);
            let lacking = f64::from(self.target) - 0.5 - mean - luck * variance.sqrt();
            lacking <= 0.0 || lacking > 2.0 * f64::from(self.games - played)
        };
        let mut open = 0;
        let mut decided = self.games;
        while decided - open > 1 {
            let middle = open.midpoint(decided);
            if is_decided(middle) {
                // This keeps a branch, which is well predicted. A conditional move is a third slower.
                decided = std::hint::black_box(middle);
            } else {
                open = middle;
            }
        }
        decided
    }

    /// The target less the continuity correction. That is half the spacing of the totals, which
    /// depends on whether games are drawn and pairs split, so it is taken from their remainders.
    fn corrected_target(&self) -> f64 {
        let mut remainders: Remainders = from_fn(|remainder| f64::from(remainder == 0));
        for stretch in &self.stretches {
            let mut power = from_fn(|points| stretch.gains.get(points).copied().unwrap_or(0.0));
            let mut rounds = stretch.rounds;
            while rounds > 0 {
                if rounds % 2 == 1 {
                    remainders = convolve(&remainders, &power);
                }
                power = convolve(&power, &power);
                rounds /= 2;
            }
        }
        let target = self.target as usize;
        let excess = (0..MODULUS).map(|by| by as f64 * remainders[(target + by) % MODULUS]);
        f64::from(self.target) + excess.sum::<f64>() - MODULUS as f64 / 2.0
    }
}

fn convolve(one: &Remainders, other: &Remainders) -> Remainders {
    from_fn(|sum| {
        (0..MODULUS).map(|part| one[part] * other[(sum + MODULUS - part) % MODULUS]).sum()
    })
}

/// The mean of `value` over the standard normal values above `least`, by the midpoint rule.
fn normal_mean_above(least: f64, value: impl Fn(f64) -> f64) -> f64 {
    const NODES: u32 = 16;
    let least = least.clamp(-4.0, 8.0);
    let step = (least.max(2.0) + 2.0 - least) / f64::from(NODES);
    let mut weights = 0.0;
    let mut sum = 0.0;
    for node in 0..NODES {
        let z = least + step * (f64::from(node) + 0.5);
        let weight = normal_density(z);
        weights += weight;
        sum += weight * value(z);
    }
    sum / weights
}
