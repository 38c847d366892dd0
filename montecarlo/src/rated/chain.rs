//! From one draw of the posterior to the probabilities of a chain.

use std::array::from_fn;
use std::f64::consts::PI;

use m2ical_markov::Distribution;
use serde::{Deserialize, Serialize};

use super::grid::{self, CELLS};
use super::law::{Law, Terms};
use super::misfit::Excess;
use crate::Stream;
use crate::model::{Model, score_as_first};
use crate::rule::PairOdds;
use crate::stats::softmax;

/// The interaction's SD is one of so many even steps up to the greatest.
const STEPS: usize = 150;
pub(super) const GREATEST_INTERACTION: f64 = 1.5;
/// Its prior is half-Cauchy, with this share of the ratings' SD as its median.
const USUAL_INTERACTION: f64 = 0.5;
/// Gauss-Hermite quadrature: a weight, and a multiple of the SD.
const NODES: [[f64; 2]; 3] =
    [[1.0 / 6.0, -1.732_050_807_568_877], [2.0 / 3.0, 0.0], [1.0 / 6.0, 1.732_050_807_568_877]];

/// One draw from the posterior.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Draw {
    pub(super) law: Law,
    /// The SD, in log odds, of a lead that two players have whenever they meet. One pair of games
    /// cannot tell it from luck, but it lasts through a longer match, and so helps weak challengers.
    pub(super) interaction: f64,
}

impl Draw {
    /// The `law`, with an interaction drawn by its `measured` variance. It is 0 if none was measured.
    pub(super) fn new(law: Law, measured: Excess, stream: &mut Stream) -> Self {
        if measured.error == 0.0 {
            return Self { law, interaction: 0.0 };
        }
        let median = USUAL_INTERACTION * shares().spread(&law.ratings().values);
        let sd_at = |step: usize| GREATEST_INTERACTION * (step as f64 + 0.5) / STEPS as f64;
        let log_posterior = |sd: f64| {
            // The measured variance is to first order, and so too small for a large one.
            let z = (sd * sd / attenuation(sd) / attenuation(sd) - measured.value) / measured.error;
            -z * z / 2.0 - libm::log(median * median + sd * sd)
        };
        let weights = softmax((0..STEPS).map(sd_at).map(log_posterior).collect());
        Self { law, interaction: sd_at(stream.weighted(&weights)) }
    }

    /// The chain's probabilities. A cell's strength is its mean score against all candidates.
    pub(super) fn model(&self, has_draws: bool, deterministic: bool) -> Model {
        let ratings = self.law.ratings();
        let terms = |one: usize, other: usize| match one >= other {
            true => self.law.terms(&ratings, [one, other], has_draws),
            false => self.law.terms(&ratings, [other, one], has_draws).reversed(),
        };
        let terms: Vec<[Terms; CELLS]> =
            (0..CELLS).map(|one| from_fn(|other| terms(one, other))).collect();
        let duels_with = |change: &dyn Fn(Terms) -> Terms| -> Vec<Vec<PairOdds>> {
            terms.iter().map(|row| row.map(|terms| pair_odds(change(terms))).into()).collect()
        };

        let duels = duels_with(&|terms| terms);
        let shares = shares();
        let strength = |one: usize| {
            let score = |other: usize| {
                let as_second = 1.0 - score_as_first(&duels[other][one]);
                score_as_first(&duels[one][other]).midpoint(as_second)
            };
            shares.mean(&(0..CELLS).map(score).collect::<Vec<_>>()).clamp(0.0, 1.0)
        };
        let values = (0..CELLS).map(strength).collect();
        let mut model = Model::of_fresh_challengers(shares, values, duels, deterministic);
        if self.interaction > 0.0 {
            for [weight, multiple] in NODES {
                model.add_lasting_odds(weight, &duels_with(&|terms| self.given(terms, multiple)));
            }
        }
        model
    }

    /// The terms for two players whose own lead is this `multiple` of the interaction's SD, such that
    /// the average over all is about the fitted `terms`.
    fn given(&self, terms: Terms, multiple: f64) -> Terms {
        let scale = attenuation(self.interaction);
        Terms {
            lead: scale * terms.lead + multiple * self.interaction,
            seat: scale * terms.seat,
            margin: scale * terms.margin,
            odds_ratio: terms.odds_ratio
                * libm::exp(-self.interaction * self.interaction / (scale * scale)),
        }
    }
}

/// The factor by which normal noise with this `sd` flattens a logistic curve (MacKay 1992).
fn attenuation(sd: f64) -> f64 {
    (1.0 + PI * sd * sd / 8.0).sqrt()
}

fn shares() -> Distribution {
    Distribution::from_weights(grid::shares().into()).expect("they sum to 1")
}

fn pair_odds(terms: Terms) -> PairOdds {
    let chances = terms.chances();
    from_fn(|as_first| from_fn(|as_second| chances[3 * as_first + as_second]))
}
