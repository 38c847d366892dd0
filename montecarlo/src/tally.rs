use serde::{Deserialize, Serialize};

use crate::Outcome;
use crate::stats::wilson;

/// The results of a match for one side, kept so that the interval respects the pairing.
///
/// # Example
/// ```
/// use m2ical_montecarlo::Outcome::{Draw, Loss, Win};
/// use m2ical_montecarlo::Tally;
///
/// let mut tally = Tally::default();
/// for pair in [[Win, Win], [Win, Loss], [Draw, Win], [Loss, Draw]] {
///     tally.add(&pair);
/// }
/// assert_eq!(tally.score(), 0.625);
///
/// // Eight games are too few to tell who is stronger.
/// let [low, high] = tally.interval();
/// assert!(low < 0.5 && 0.5 < high);
/// assert_eq!(tally.decision(30.0), None);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    /// Losses, draws and wins.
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

/// The score that a lead of this many Elo gives: the inverse of [`elo`].
pub(crate) fn expected_score(lead: f64) -> f64 {
    1.0 / (1.0 + libm::exp10(-lead / 400.0))
}

impl Tally {
    /// Adds games that may depend on each other, such as a pair on the same dice, but on no others.
    #[inline]
    pub fn add(&mut self, group: &[Outcome]) {
        for &outcome in group {
            self.outcomes[outcome as usize] += 1;
        }
        let points: u64 = group.iter().map(|outcome| u64::from(outcome.points())).sum();
        let games = group.len() as u64;
        let [count, points_squared, points_by_games, games_squared] = &mut self.groups;
        *count += 1;
        *points_squared += points * points;
        *points_by_games += points * games;
        *games_squared += games * games;
    }

    fn group_count(&self) -> f64 {
        let [count, ..] = self.groups;
        count as f64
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
        let [groups, points_squared, points_by_games, games_squared] =
            self.groups.map(|sum| sum as f64);
        let mean = 2.0 * self.score();
        // The squared residuals Σ (points − mean × games)², multiplied out.
        let squares =
            (points_squared - 2.0 * mean * points_by_games + mean * mean * games_squared).max(0.0);
        (squares * groups / (groups - 1.0).max(1.0)).sqrt() / (2 * self.games()).max(1) as f64
    }

    /// The 95% interval of the score.
    pub fn interval(&self) -> [f64; 2] {
        let score = self.score();
        let error = self.error();
        if error > 1e-12 {
            let effective_games = score * (1.0 - score) / (error * error);
            return wilson(score, effective_games);
        }
        // Every group ended alike, so there is no spread to go by. This is the Clopper-Pearson
        // bound on the share of groups that would end otherwise.
        let unseen = 1.0 - libm::pow(0.025, 1.0 / self.group_count());
        [score * (1.0 - unseen), score + (1.0 - score) * unseen]
    }

    /// Two sequential probability ratio tests, of equality against a lead of `margin` Elo either
    /// way, each with error rates of 2.5% and 5%. It may be asked after every pair.
    pub fn decision(&self, margin: f64) -> Option<Decision> {
        let groups = self.group_count();
        // How far above ½ a lead of `margin` puts the score.
        let shift = 0.5 - 1.0 / (1.0 + libm::exp10(margin / 400.0));
        // As if two extreme groups had been seen, so that a short streak decides nothing.
        let variance = self.error() * self.error() + 0.5 / (groups * groups);
        let log_likelihood_ratio = |lead: f64| shift * (lead - shift / 2.0) / variance;
        let ahead = log_likelihood_ratio(self.score() - 0.5);
        let behind = log_likelihood_ratio(0.5 - self.score());
        // Wald's bounds.
        let accept = libm::log(0.95 / 0.025);
        let reject = libm::log(0.05 / 0.975);
        if ahead >= accept {
            Some(Decision::Stronger)
        } else if behind >= accept {
            Some(Decision::Weaker)
        } else if ahead.max(behind) <= reject {
            Some(Decision::Level)
        } else {
            None
        }
    }
}
