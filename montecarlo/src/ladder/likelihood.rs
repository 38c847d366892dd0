//! One candidate's Elo, from its scores against stages of known Elo.

use crate::crosstable::ELO_PER_LOGIT;
use crate::tally::expected_score;
use crate::{Outcome, Reading};

/// No estimate is this far past the stages: a clean sweep would need 10¹⁰ games.
const REACH: f64 = 4000.0;
/// In Elo.
const TOLERANCE: f64 = 1e-3;
/// A stage's share of the games goes by this power of a game's information. At 3, an even stage gets
/// 2.6 times the games of one 200 Elo away. Several stages together even out cycles.
const FOCUS: f64 = 3.0;
/// The spread of the pairs is pooled with that of independent games of this much information: four
/// even ones. A clean sweep has no spread of its own.
const POOLED_INFORMATION: f64 = 1.0;

/// The pairs against one stage. A win is one point.
#[derive(Default)]
struct Against {
    elo: f64,
    capacity: usize,
    pairs: usize,
    points: f64,
    squared_points: f64,
}

impl Against {
    /// The expected score of a candidate of this `elo`, and the information of a game, in logits.
    fn expectation(&self, elo: f64) -> (f64, f64) {
        let score = expected_score(elo - self.elo);
        (score, score * expected_score(self.elo - elo))
    }
}

/// Sums over all games, at some Elo.
#[derive(Default)]
struct Sums {
    /// Points less expected points: the slope of the log-likelihood.
    residual: f64,
    /// The same, squared for each pair.
    squared_residuals: f64,
    information: f64,
    information_slope: f64,
}

pub(super) struct Scores {
    stages: Vec<Against>,
}

impl Scores {
    /// For each stage, the weakest first, its Elo and the most pairs that it can be given.
    pub(super) fn new(stages: Vec<(f64, usize)>) -> Self {
        let unplayed = |(elo, capacity)| Against { elo, capacity, ..Against::default() };
        Self { stages: stages.into_iter().map(unplayed).collect() }
    }

    pub(super) fn add(&mut self, stage: usize, outcomes: [Outcome; 2]) {
        let points = f64::from(outcomes[0].points() + outcomes[1].points()) / 2.0;
        let against = &mut self.stages[stage];
        against.pairs += 1;
        against.points += points;
        against.squared_points += points * points;
    }

    /// The next `count` pairs: for each, its stage and the pairs against that stage before it. They
    /// bring the stages' shares toward their weights, by the method of highest averages.
    pub(super) fn plan(&self, count: usize) -> Vec<(usize, usize)> {
        let elo = self.estimate();
        let weight = |stage: &Against| libm::pow(stage.expectation(elo).1, FOCUS);
        let weights: Vec<f64> = self.stages.iter().map(weight).collect();
        let mut pairs: Vec<usize> = self.stages.iter().map(|stage| stage.pairs).collect();
        let next = || {
            let average = |stage: usize| weights[stage] / (pairs[stage] + 1) as f64;
            let open = (0..pairs.len()).filter(|&stage| pairs[stage] < self.stages[stage].capacity);
            let stage = open.max_by(|&one, &other| average(one).total_cmp(&average(other)))?;
            pairs[stage] += 1;
            Some((stage, pairs[stage] - 1))
        };
        std::iter::from_fn(next).take(count).collect()
    }

    fn games(&self) -> u64 {
        self.stages.iter().map(|stage| 2 * stage.pairs as u64).sum()
    }

    fn sums(&self, elo: f64) -> Sums {
        let mut sums = Sums::default();
        for stage in self.stages.iter().filter(|stage| stage.pairs > 0) {
            let (score, information) = stage.expectation(elo);
            let pairs = stage.pairs as f64;
            let expected = 2.0 * score;
            sums.residual += stage.points - pairs * expected;
            sums.squared_residuals +=
                stage.squared_points - 2.0 * expected * stage.points + pairs * expected * expected;
            sums.information += 2.0 * pairs * information;
            sums.information_slope += 2.0 * pairs * information * (1.0 - 2.0 * score);
        }
        sums
    }

    /// Where the slope of ln L + ½ ln I is 0, for the likelihood L and the information I, by
    /// bisection. Before any game it is the middle of the ladder.
    fn estimate(&self) -> f64 {
        let mut low = self.stages[0].elo - REACH;
        let mut high = self.stages[self.stages.len() - 1].elo + REACH;
        let has_games = self.games() > 0;
        while has_games && high - low > TOLERANCE {
            let middle = low.midpoint(high);
            let Sums { residual, information, information_slope, .. } = self.sums(middle);
            if residual + information_slope / (2.0 * information) > 0.0 {
                low = middle;
            } else {
                high = middle;
            }
        }
        low.midpoint(high)
    }

    pub(super) fn reading(&self) -> Reading {
        let value = self.estimate();
        let Sums { squared_residuals, information, .. } = self.sums(value);
        // Draws and shared dice make pairs vary less than independent games would.
        let dispersion =
            (squared_residuals + POOLED_INFORMATION) / (information + POOLED_INFORMATION);
        let error = ELO_PER_LOGIT * (dispersion / information).sqrt();
        Reading { value, error, games: self.games() }
    }
}
