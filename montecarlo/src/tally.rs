use serde::{Deserialize, Serialize};

use crate::Outcome;
use crate::stats::wilson;

/// The results of a match for one side, kept so that the interval respects the pairing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    outcomes: [u64; 3],
    /// Over the groups: their number, and the sums of points², points × games and games².
    groups: [u64; 4],
}

/// What a sequential test has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    /// The side is the stronger.
    Stronger,
    /// It is the weaker.
    Weaker,
    /// The two are within the margin of each other.
    Level,
}

/// The difference in Elo that gives this `score`; infinite at 0 and 1.
pub fn elo(score: f64) -> f64 {
    400.0 * libm::log10(score / (1.0 - score))
}

impl Tally {
    /// Adds games that may depend on each other, such as a pair on the same dice, but on no others.
    pub fn add(&mut self, group: &[Outcome]) {
        group.iter().for_each(|&outcome| self.outcomes[outcome as usize] += 1);
        let (points, games) = (
            group.iter().map(|outcome| u64::from(outcome.points())).sum::<u64>(),
            group.len() as u64,
        );
        self.groups
            .iter_mut()
            .zip([1, points * points, points * games, games * games])
            .for_each(|(sum, term)| *sum += term);
    }

    /// The number of games that ended this way.
    pub fn count(&self, outcome: Outcome) -> u64 {
        self.outcomes[outcome as usize]
    }

    /// The number of games.
    pub fn games(&self) -> u64 {
        self.outcomes.iter().sum()
    }

    /// The share of games won, with a draw as a half; ½ if there were none.
    pub fn score(&self) -> f64 {
        let [_, draws, wins] = self.outcomes;
        if self.games() == 0 { 0.5 } else { (2 * wins + draws) as f64 / (2 * self.games()) as f64 }
    }

    /// The standard error of the score, from the spread between groups.
    pub fn error(&self) -> f64 {
        let ([groups, pp, pg, gg], mean) = (self.groups.map(|sum| sum as f64), 2.0 * self.score());
        let squares = (pp - 2.0 * mean * pg + mean * mean * gg).max(0.0);
        (squares * groups / (groups - 1.0).max(1.0)).sqrt() / (2 * self.games()).max(1) as f64
    }

    /// The 95% interval of the score.
    pub fn interval(&self) -> [f64; 2] {
        let (score, error) = (self.score(), self.error());
        if error > 1e-12 {
            return wilson(score, score * (1.0 - score) / (error * error));
        }
        // Every group ended alike; this share of others could have gone unseen.
        let unseen = 1.0 - libm::pow(0.025, 1.0 / self.groups[0] as f64);
        [score * (1.0 - unseen), score + (1.0 - score) * unseen]
    }

    /// Two sequential probability ratio tests, of equality against a lead of `margin` Elo either
    /// way, each with error rates of 2.5% and 5%. It may be asked after every pair.
    pub fn decision(&self, margin: f64) -> Option<Decision> {
        let (groups, shift) =
            (self.groups[0] as f64, 0.5 - 1.0 / (1.0 + libm::exp10(margin / 400.0)));
        // As if two extreme groups had been seen, so that a short streak decides nothing.
        let variance = self.error() * self.error() + 0.5 / (groups * groups);
        let evidence = |lead: f64| shift * (lead - shift / 2.0) / variance;
        let (ahead, behind) = (evidence(self.score() - 0.5), evidence(0.5 - self.score()));
        let (accept, reject) = (libm::log(0.95 / 0.025), libm::log(0.05 / 0.975));
        let decisions = [
            (ahead >= accept, Decision::Stronger),
            (behind >= accept, Decision::Weaker),
            (ahead.max(behind) <= reject, Decision::Level),
        ];
        decisions.into_iter().find(|decision| decision.0).map(|decision| decision.1)
    }
}
