//! From counts to a chain (eq. 4.5 and 8.1).

use m2ical_markov::{Distribution, TransitionMatrix};

use super::samples::{PairCounts, Samples};
use crate::rule::PairOdds;
use crate::{Rule, Stream};

/// The samples as probabilities.
pub(super) struct Model {
    pub(super) start: Distribution,
    pub(super) values: Vec<f64>,
    /// For class i against class j.
    pub(super) duels: Vec<Vec<PairOdds>>,
    /// For each class of incumbent, the classes of challenger that it meets.
    challenges: Vec<Vec<Challenge>>,
    deterministic: bool,
}

struct Challenge {
    class: usize,
    chance: f64,
    odds: PairOdds,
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
struct Weigher(Option<Stream>);

impl Weigher {
    fn shares(&mut self, counts: impl IntoIterator<Item = u32>) -> Distribution {
        let weigh =
            |count| self.0.as_mut().map_or(f64::from(count), |stream| stream.reweigh(count));
        Distribution::from_weights(counts.into_iter().map(weigh).collect())
            .expect("checked samples have a count in each row")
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

/// The nearest shares, in relative entropy, whose mean is ½: a control variate. Shares that are
/// off by more than their spread are left as they are.
fn centred(shares: Distribution, values: &[f64]) -> Distribution {
    (0..4).fold(shares, |shares, _| {
        let (excess, spread) = (shares.mean(values) - 0.5, shares.spread(values));
        let tilted = shares
            .iter()
            .zip(values)
            .map(|(share, value)| share * libm::exp(-excess * (value - 0.5) / (spread * spread)));
        Distribution::from_weights(tilted.collect())
            .ok()
            .filter(|_| excess.abs() < spread)
            .unwrap_or(shares)
    })
}

impl Model {
    pub(super) fn new(samples: &Samples, bootstrap: Option<Stream>) -> Self {
        let relatives = samples.neighbours.as_ref().is_some_and(|neighbours| neighbours.relatives);
        Self::with_relatives(samples, bootstrap, relatives)
    }

    pub(super) fn with_relatives(
        samples: &Samples,
        bootstrap: Option<Stream>,
        relatives: bool,
    ) -> Self {
        let (n, mut weigher) = (samples.classes.len(), Weigher(bootstrap));
        let start = weigher.shares(samples.classes.iter().map(|class| class.first));
        let values: Vec<f64> = samples
            .classes
            .iter()
            .map(|class| class.mean + class.error * weigher.0.as_mut().map_or(0.0, Stream::normal))
            .collect();
        let start = if samples.centred { centred(start, &values) } else { start };
        let lower: Vec<Vec<PairOdds>> = samples
            .duels
            .iter()
            .map(|row| row.iter().map(|counts| weigher.odds(counts)).collect())
            .collect();
        let between =
            |i: usize, j: usize| if j <= i { lower[i][j] } else { reversed(&lower[j][i]) };
        let duels: Vec<Vec<PairOdds>> =
            (0..n).map(|i| (0..n).map(|j| between(i, j)).collect()).collect();

        let challenges = (0..n).map(|incumbent| {
            let cells = samples.neighbours.as_ref().map(|neighbours| &neighbours.cells[incumbent]);
            let chances = cells.map_or_else(
                || start.clone(),
                |cells| weigher.shares(cells.iter().map(|cell| cell.challengers)),
            );
            let met = (0..n).filter(|&class| chances[class] > 0.0).map(|class| {
                let cell = cells.map(|cells| &cells[class]);
                Challenge {
                    class,
                    chance: chances[class],
                    odds: cell
                        .filter(|_| relatives)
                        .map_or(duels[class][incumbent], |cell| weigher.odds(&cell.against_parent)),
                    descendants: cell
                        .filter(|cell| !cell.descendants.is_empty())
                        .map(|cell| weigher.shares(cell.descendants.iter().copied())),
                }
            });
            met.collect()
        });
        Self {
            challenges: challenges.collect(),
            start,
            values,
            duels,
            deterministic: samples.deterministic,
        }
    }

    pub(super) fn under(&self, rule: &Rule) -> Iteration {
        let n = self.values.len();
        let (mut successes, mut games) = (vec![vec![0.0; n]; n], vec![0.0; n]);
        for ((row, games), challenges) in successes.iter_mut().zip(&mut games).zip(&self.challenges)
        {
            for challenge in challenges {
                let (success, length) = rule.odds(&challenge.odds, self.deterministic);
                *games += challenge.chance * length;
                match &challenge.descendants {
                    Some(shares) => row
                        .iter_mut()
                        .zip(shares.iter())
                        .for_each(|(p, share)| *p += challenge.chance * success * share),
                    None => row[challenge.class] += challenge.chance * success,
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
