//! From who beats whom to one iteration under a rule (Oon 2007, eq. 4.5 and 8.1).

use m2ical_markov::{Distribution, TransitionMatrix};

use super::printed;
use crate::rule::PairOdds;
use crate::{Chain, Rule, Schedule};

/// A climber's iteration, as probabilities over classes of strength.
pub(crate) struct Model {
    /// The distribution of the first incumbent over the classes.
    pub(crate) start: Distribution,
    /// The mean strength of each class.
    pub(crate) values: Vec<f64>,
    /// For class i against class j.
    pub(crate) duels: Vec<Vec<PairOdds>>,
    /// For each class of incumbent, the classes of challenger that it meets.
    pub(crate) challenges: Vec<Vec<Challenge>>,
    /// The same for a match of several pairs, if two players' odds last through it. Else it is empty.
    pub(crate) lasting_challenges: Vec<Vec<Challenge>>,
    pub(crate) deterministic: bool,
    pub(crate) printed_odds: bool,
}

/// One class of challenger, as one class of incumbent meets it.
pub(crate) struct Challenge {
    pub(crate) class: usize,
    /// The probability that a challenger is of this class.
    pub(crate) chance: f64,
    pub(crate) odds: PairOdds,
    /// Where the next incumbent lands after a success; `None` if it is the challenger itself.
    pub(crate) descendants: Option<Distribution>,
}

/// One iteration under one rule.
pub(crate) struct Iteration {
    pub(crate) matrix: TransitionMatrix,
    /// The chance to succeed and land in each class.
    pub(crate) successes: Vec<Vec<f64>>,
    /// The expected games, by class.
    pub(crate) games: Vec<f64>,
}

impl Iteration {
    pub(crate) fn success_rates(&self) -> Vec<f64> {
        self.successes.iter().map(|row| row.iter().sum()).collect()
    }
}

impl Model {
    /// For challengers that are drawn as the first incumbent is.
    pub(crate) fn of_fresh_challengers(
        start: Distribution,
        values: Vec<f64>,
        duels: Vec<Vec<PairOdds>>,
        deterministic: bool,
    ) -> Self {
        let challenges_to = |incumbent| fresh_challenges(&start, &duels, incumbent, 1.0);
        let challenges = (0..values.len()).map(challenges_to).collect();
        Self {
            start,
            values,
            duels,
            challenges,
            lasting_challenges: Vec::new(),
            deterministic,
            printed_odds: false,
        }
    }

    /// Says that in this `share` of the matches, all pairs have the odds of these `duels`. The shares
    /// must come to 1.
    pub(crate) fn add_lasting_odds(&mut self, share: f64, duels: &[Vec<PairOdds>]) {
        self.lasting_challenges.resize_with(self.values.len(), Vec::new);
        for (incumbent, challenges) in self.lasting_challenges.iter_mut().enumerate() {
            challenges.extend(fresh_challenges(&self.start, duels, incumbent, share));
        }
    }

    /// The classes and the matrix of the `first_stage`, for reports.
    pub(crate) fn describe(
        &self,
        edges: Vec<[f64; 2]>,
        sizes: Vec<u32>,
        first_stage: &Iteration,
    ) -> Chain {
        Chain {
            edges,
            sizes,
            lag: 1,
            transitions: first_stage.matrix.clone(),
            wins: self.duels.iter().map(|row| row.iter().map(score_as_first).collect()).collect(),
            values: self.values.clone(),
        }
    }

    /// The mean strength under each of `distributions`.
    pub(crate) fn mean_strengths(&self, distributions: &[Distribution]) -> Vec<f64> {
        distributions.iter().map(|distribution| distribution.mean(&self.values)).collect()
    }

    /// One iteration under each rule of `schedule`.
    pub(crate) fn stages(&self, schedule: &Schedule) -> Vec<Iteration> {
        schedule.rules().iter().map(|rule| self.under(rule)).collect()
    }

    /// One iteration under `rule`: a challenger appears, may succeed, and leaves a descendant.
    pub(crate) fn under(&self, rule: &Rule) -> Iteration {
        let n = self.values.len();
        let mut successes = vec![vec![0.0; n]; n];
        let mut games = vec![0.0; n];
        let odds_last = rule.repeats_a_seat() && !self.lasting_challenges.is_empty();
        let challenges = if odds_last { &self.lasting_challenges } else { &self.challenges };
        for (incumbent, challenges) in challenges.iter().enumerate() {
            let row = &mut successes[incumbent];
            for challenge in challenges {
                let odds = rule.odds(&challenge.odds, self.deterministic);
                games[incumbent] += challenge.chance * odds.games;
                let success = if self.printed_odds {
                    printed::success(rule, &challenge.odds)
                } else {
                    odds.success
                };
                let takes_over = challenge.chance * success;
                match &challenge.descendants {
                    Some(shares) => {
                        for (entry, share) in row.iter_mut().zip(shares.iter()) {
                            *entry += takes_over * share;
                        }
                    }
                    None => row[challenge.class] += takes_over,
                }
            }
        }
        Iteration { matrix: staying_otherwise(successes.clone()), successes, games }
    }
}

/// Challengers that are drawn afresh land as the first candidates do. These are a `share` of all.
fn fresh_challenges(
    start: &Distribution,
    duels: &[Vec<PairOdds>],
    incumbent: usize,
    share: f64,
) -> Vec<Challenge> {
    let challenge = |class: usize| Challenge {
        class,
        chance: share * start[class],
        odds: duels[class][incumbent],
        descendants: None,
    };
    (0..start.len()).filter(|&class| start[class] > 0.0).map(challenge).collect()
}

/// The chain that makes these moves, and stays where it is with the chance that is left.
pub(crate) fn staying_otherwise(mut moves: Vec<Vec<f64>>) -> TransitionMatrix {
    for (state, row) in moves.iter_mut().enumerate() {
        row[state] += (1.0 - row.iter().sum::<f64>()).max(0.0);
    }
    TransitionMatrix::from_weights(moves).expect("each row sums to 1")
}

/// The same pairs from the other side: its game as first is this side's game as second.
pub(crate) fn reversed(odds: &PairOdds) -> PairOdds {
    std::array::from_fn(|first| std::array::from_fn(|second| odds[2 - second][2 - first]))
}

/// The expected score in the first seat, with a draw as a half.
pub(crate) fn score_as_first(odds: &PairOdds) -> f64 {
    let [_, draws, wins] = odds;
    wins.iter().sum::<f64>() + draws.iter().sum::<f64>() / 2.0
}
