//! From counts to a chain (eq. 4.5 and 8.1).

use m2ical_markov::{Distribution, TransitionMatrix};

use super::printed;
use super::samples::{Class, Matchup, PairCounts, Samples};
use crate::rule::PairOdds;
use crate::{Rule, Schedule, Stream};

/// The samples as probabilities.
pub(super) struct Model {
    /// The distribution of the first incumbent over the classes.
    pub(super) start: Distribution,
    /// The mean strength of each class.
    pub(super) values: Vec<f64>,
    /// For class i against class j.
    pub(super) duels: Vec<Vec<PairOdds>>,
    /// For each class of incumbent, the classes of challenger that it meets.
    challenges: Vec<Vec<Challenge>>,
    deterministic: bool,
    printed_odds: bool,
}

/// One class of challenger, as one class of incumbent meets it.
struct Challenge {
    class: usize,
    /// The probability that a challenger is of this class.
    chance: f64,
    odds: PairOdds,
    /// Where the next incumbent lands after a success; `None` if it is the challenger itself.
    descendants: Option<Distribution>,
}

/// One iteration under one rule.
pub(super) struct Iteration {
    pub(super) matrix: TransitionMatrix,
    /// The chance to succeed and land in each class.
    pub(super) successes: Vec<Vec<f64>>,
    /// The expected games, by class.
    pub(super) games: Vec<f64>,
}

impl Iteration {
    pub(super) fn success_rates(&self) -> Vec<f64> {
        self.successes.iter().map(|row| row.iter().sum()).collect()
    }
}

/// Turns counts into shares: as they are, or reweighed for one bootstrap replicate.
struct Weigher {
    bootstrap: Option<Stream>,
}

impl Weigher {
    fn shares(&mut self, counts: impl IntoIterator<Item = u32>) -> Distribution {
        let weigh = |count| {
            self.bootstrap.as_mut().map_or(f64::from(count), |stream| stream.reweigh(count))
        };
        Distribution::from_weights(counts.into_iter().map(weigh).collect())
            .expect("checked samples have a count in each row")
    }

    /// A class's mean strength; in a replicate, redrawn within its standard error.
    fn strength(&mut self, class: &Class) -> f64 {
        class.mean + class.error * self.bootstrap.as_mut().map_or(0.0, Stream::normal)
    }

    /// The odds of every class against every other, from the lower triangle that was played.
    fn duels(&mut self, counts: &[Vec<PairCounts>]) -> Vec<Vec<PairOdds>> {
        let n = counts.len();
        let lower: Vec<Vec<PairOdds>> =
            counts.iter().map(|row| row.iter().map(|counts| self.odds(counts)).collect()).collect();
        let between =
            |i: usize, j: usize| if j <= i { lower[i][j] } else { reversed(&lower[j][i]) };
        (0..n).map(|i| (0..n).map(|j| between(i, j)).collect()).collect()
    }

    fn odds(&mut self, counts: &PairCounts) -> PairOdds {
        let shares = self.shares(counts.as_flattened().iter().copied());
        [0, 3, 6].map(|at| [shares[at], shares[at + 1], shares[at + 2]])
    }
}

/// The same pairs from the other side: its game as first is this side's game as second.
fn reversed(odds: &PairOdds) -> PairOdds {
    std::array::from_fn(|first| std::array::from_fn(|second| odds[2 - second][2 - first]))
}

/// Reweights the classes' shares so that their mean strength is ½, as that of random candidates
/// must be. This acts as a control variate.
///
/// Each share is multiplied by exp(−θ (value − ½)), which is the least change in relative entropy,
/// and θ is found by four Newton steps. A mean that is off by a standard deviation or more is left
/// as it is.
fn centred(mut shares: Distribution, values: &[f64]) -> Distribution {
    for _ in 0..4 {
        let excess = shares.mean(values) - 0.5;
        let sd = shares.spread(values);
        let weights = shares
            .iter()
            .zip(values)
            .map(|(share, value)| share * libm::exp(-excess * (value - 0.5) / (sd * sd)));
        if let Ok(reweighted) = Distribution::from_weights(weights.collect())
            && excess.abs() < sd
        {
            shares = reweighted;
        }
    }
    shares
}

impl Model {
    /// The model of the counts as they are, or of one `bootstrap` replicate.
    pub(super) fn new(samples: &Samples, bootstrap: Option<Stream>) -> Self {
        let relatives = samples.neighbours.as_ref().is_some_and(|neighbours| neighbours.relatives);
        let model = Self::with_relatives(samples, bootstrap, relatives);
        Self { printed_odds: samples.printed_odds, ..model }
    }

    /// The same, with the choice of [`Settings::relatives`](super::Settings::relatives) overridden,
    /// and always with the true odds of a match.
    pub(super) fn with_relatives(
        samples: &Samples,
        bootstrap: Option<Stream>,
        relatives: bool,
    ) -> Self {
        let mut weigher = Weigher { bootstrap };
        let start = weigher.shares(samples.classes.iter().map(|class| class.first));
        let values: Vec<f64> =
            samples.classes.iter().map(|class| weigher.strength(class)).collect();
        let start = if samples.centred { centred(start, &values) } else { start };
        let duels = weigher.duels(&samples.duels);

        let mut model = Self {
            start,
            values,
            duels,
            challenges: Vec::new(),
            deterministic: samples.deterministic,
            printed_odds: false,
        };
        for incumbent in 0..samples.classes.len() {
            let challenges = match &samples.neighbours {
                None => model.fresh_challenges(incumbent),
                Some(neighbours) => model.sampled_challenges(
                    incumbent,
                    &neighbours.cells[incumbent],
                    relatives,
                    &mut weigher,
                ),
            };
            model.challenges.push(challenges);
        }
        model
    }

    /// Challengers that are drawn afresh land as the first candidates do.
    fn fresh_challenges(&self, incumbent: usize) -> Vec<Challenge> {
        let met = (0..self.values.len()).filter(|&class| self.start[class] > 0.0);
        met.map(|class| Challenge {
            class,
            chance: self.start[class],
            odds: self.duels[class][incumbent],
            descendants: None,
        })
        .collect()
    }

    /// Other challengers, and their descendants, land where the samples saw them land.
    fn sampled_challenges(
        &self,
        incumbent: usize,
        matchups: &[Matchup],
        relatives: bool,
        weigher: &mut Weigher,
    ) -> Vec<Challenge> {
        let chances = weigher.shares(matchups.iter().map(|matchup| matchup.challengers));
        let met = matchups.iter().enumerate().filter(|&(class, _)| chances[class] > 0.0);
        met.map(|(class, matchup)| {
            let odds = if relatives {
                weigher.odds(&matchup.against_parent)
            } else {
                self.duels[class][incumbent]
            };
            let descendants = (!matchup.descendants.is_empty())
                .then(|| weigher.shares(matchup.descendants.iter().copied()));
            Challenge { class, chance: chances[class], odds, descendants }
        })
        .collect()
    }

    /// The mean strength under each of `distributions`.
    pub(super) fn mean_strengths(&self, distributions: &[Distribution]) -> Vec<f64> {
        distributions.iter().map(|distribution| distribution.mean(&self.values)).collect()
    }

    /// One iteration under each rule of `schedule`.
    pub(super) fn stages(&self, schedule: &Schedule) -> Vec<Iteration> {
        schedule.rules().iter().map(|rule| self.under(rule)).collect()
    }

    /// One iteration under `rule`: a challenger appears, may succeed, and leaves a descendant.
    pub(super) fn under(&self, rule: &Rule) -> Iteration {
        let n = self.values.len();
        let mut successes = vec![vec![0.0; n]; n];
        let mut games = vec![0.0; n];
        for (incumbent, challenges) in self.challenges.iter().enumerate() {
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

/// The chain that makes these moves, and stays where it is with the chance that is left.
pub(super) fn staying_otherwise(mut moves: Vec<Vec<f64>>) -> TransitionMatrix {
    for (state, row) in moves.iter_mut().enumerate() {
        row[state] += (1.0 - row.iter().sum::<f64>()).max(0.0);
    }
    TransitionMatrix::from_weights(moves).expect("each row sums to 1")
}
