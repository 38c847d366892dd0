//! How far one player is ahead of another.

use serde::Serialize;

use crate::stats::{Z, around};
use crate::tails::normal_cdf;
use crate::tally::elo;

/// An interval of scores is cut this far from 0 and 1, where Elo is infinite. That is ±1,200 Elo.
const LEAST_SCORE: f64 = 0.001;

/// One player's lead over another.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Lead {
    /// The estimate.
    pub elo: f64,
    /// Its 95% interval.
    pub interval: [f64; 2],
    /// The chance that the true lead is above 0, under a flat prior: the likelihood of superiority.
    pub chance: f64,
}

impl Lead {
    /// Of a normal estimate in Elo.
    pub(crate) fn of_estimate(elo: f64, standard_error: f64) -> Self {
        let chance = if standard_error > 0.0 { normal_cdf(elo / standard_error) } else { 0.5 };
        Self { elo, interval: around(elo, Z * standard_error), chance }
    }

    /// Of the `counts` of the scores 0, ¼, ½, ¾ and 1, whose mean is taken as normal. These are
    /// fastchess's formulas. `None` if all counts are 0.
    pub(crate) fn of_scores(mut counts: [f64; 5]) -> Option<Self> {
        match counts.iter().filter(|&&count| count > 0.0).count() {
            0 => return None,
            // Results that are all alike show no spread, and a sweep has no finite Elo.
            1 => [0, 4].into_iter().for_each(|end| counts[end] += 0.5),
            _ => {}
        }
        let total: f64 = counts.iter().sum();
        let mean_of = |value: &dyn Fn(f64) -> f64| {
            let terms = (0..5).map(|quarters| counts[quarters] * value(quarters as f64 / 4.0));
            terms.sum::<f64>() / total
        };
        let mean = mean_of(&|score| score);
        let standard_error = (mean_of(&|score| (score - mean) * (score - mean)) / total).sqrt();
        let margin = LEAST_SCORE.min(mean.min(1.0 - mean) / 2.0);
        let in_elo = |score: f64| elo(score.clamp(margin, 1.0 - margin));
        Some(Self {
            elo: elo(mean),
            interval: around(mean, Z * standard_error).map(in_elo),
            chance: normal_cdf((mean - 0.5) / standard_error),
        })
    }
}
