//! From counts to probabilities.

use m2ical_markov::Distribution;

use super::samples::{Class, Matchup, PairCounts, Samples};
use crate::Stream;
use crate::model::{Challenge, Model, reversed};
use crate::rule::PairOdds;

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

        let mut model = Self::of_fresh_challengers(start, values, duels, samples.deterministic);
        if let Some(neighbours) = &samples.neighbours {
            for (incumbent, matchups) in neighbours.cells.iter().enumerate() {
                model.challenges[incumbent] =
                    model.sampled_challenges(incumbent, matchups, relatives, &mut weigher);
            }
        }
        model
    }

    /// Challengers that are not drawn afresh, and their descendants, land where the samples saw them land.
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
}
