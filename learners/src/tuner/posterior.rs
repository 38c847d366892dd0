//! Each parameter's posterior, under a prior that is learnt from all of them.
//!
//! Log curvatures are Student's t around a common level, and best places are Student's t around the
//! start, with a common scale. Both are summed out on a grid. So a start that is nearly right moves
//! little, and a parameter that shows little is taken to be like the others.

use std::array::from_fn;

use m2ical_montecarlo::{Stream, dot};

use super::bowl::{CURVATURES, PLACES, Places, SKEWS, curvature, slope};
use super::interaction::Interactions;
use super::likelihood::{Guess, Likelihood, Table};
use super::round::Round;

/// The common level is one of the curvatures with these indices: from 1 to 16,384.
const LEVELS: usize = 15;
const fn level(index: usize) -> usize {
    6 + 2 * index
}
/// The scale of ln(curvature) around it.
const CURVATURE_SCALE: f64 = 1.2;
/// The common scale of the best places' distances from the start, with its prior.
const SCALES: [(f64, f64); 7] =
    [(0.03, 0.05), (0.06, 0.08), (0.12, 0.12), (0.2, 0.2), (0.33, 0.3), (0.55, 0.2), (1.0, 0.05)];
/// About so many rounds share the error of a correction for interactions, so its variance counts
/// that many times.
const ROUNDS_ALIKE: f64 = 3.0;
/// Added to every likelihood, so that a parameter unlike all that the grid holds cannot make a NaN.
const LEAST_LIKELIHOOD: f64 = 1e-200;

/// Weights, for each common level and scale.
type Common = [[f64; SCALES.len()]; LEVELS];

/// One parameter's.
pub(super) struct Posterior {
    pub(super) places: Places,
    /// It sums to 1.
    pub(super) table: Table,
    /// The Bayes factor of having no effect at all.
    pub(super) odds_of_flat: f64,
}

/// One point of the grid.
#[derive(Clone, Copy)]
pub(super) struct Bowl {
    pub(super) best: f64,
    pub(super) curvature: f64,
    pub(super) skew: f64,
}

/// The posterior of each parameter, with the others `held` at these places. The `guesses` are from
/// before the last of the `rounds`.
pub(super) fn fit(
    rounds: &[Round],
    guesses: &[Guess],
    held: &[f64],
    interactions: &Interactions,
) -> Vec<Posterior> {
    let likelihoods = likelihoods(rounds, guesses, held, interactions);
    let by_level: [[f64; CURVATURES]; LEVELS] = from_fn(curvature_prior);
    let evidences: Vec<Common> = likelihoods.iter().map(|each| evidence(each, &by_level)).collect();
    let common = common_posterior(&evidences);
    let posterior =
        |(likelihood, evidence)| Posterior::new(likelihood, evidence, &common, &by_level);
    likelihoods.into_iter().zip(&evidences).map(posterior).collect()
}

/// Each round's tilts are corrected to what they would have been with the others `held` as now.
fn likelihoods(
    rounds: &[Round],
    guesses: &[Guess],
    held: &[f64],
    interactions: &Interactions,
) -> Vec<Likelihood> {
    let offsets_of = |round: &Round| -> Vec<f64> {
        let places = round.observations.iter().zip(held);
        places.map(|(observation, place)| observation.window.middle - place).collect()
    };
    let offsets: Vec<Vec<f64>> = rounds.iter().map(offsets_of).collect();
    let of_parameter = |(index, guess): (usize, &Guess)| {
        let corrected = |(round, offsets): (&Round, &Vec<f64>)| {
            let mut observation = round.observations[index];
            let slope_change = dot(&interactions.means[index], offsets);
            observation.tilt.value += observation.window.step * slope_change;
            let terms = interactions.variances[index].iter().zip(offsets);
            let variance: f64 = terms.map(|(variance, offset)| variance * offset * offset).sum();
            (observation, ROUNDS_ALIKE * variance)
        };
        Likelihood::new(*guess, &Vec::from_iter(rounds.iter().zip(&offsets).map(corrected)))
    };
    guesses.iter().enumerate().map(of_parameter).collect()
}

/// In proportion to Student's density with 4 degrees of freedom.
fn student(z: f64) -> f64 {
    let base = 1.0 + z * z / 4.0;
    1.0 / (base * base * base.sqrt())
}

/// Its distribution function.
fn student_below(z: f64) -> f64 {
    let ratio = z / (4.0 + z * z).sqrt();
    0.5 + 0.75 * ratio * (1.0 - ratio * ratio / 3.0)
}

fn curvature_prior(level_index: usize) -> [f64; CURVATURES] {
    let usual = curvature(level(level_index));
    let weights: [f64; CURVATURES] =
        from_fn(|index| student(libm::log(curvature(index) / usual) / CURVATURE_SCALE));
    let sum: f64 = weights.iter().sum();
    weights.map(|weight| weight / sum)
}

fn place_priors(places: &Places) -> [[f64; PLACES]; SCALES.len()] {
    SCALES.map(|(scale, _)| {
        let below = places.edges.map(|edge| student_below(edge / scale));
        from_fn(|place| (below[place + 1] - below[place]).max(1e-12))
    })
}

/// The marginal likelihood of one parameter's observations.
fn evidence(likelihood: &Likelihood, by_level: &[[f64; CURVATURES]; LEVELS]) -> Common {
    let by_scale = place_priors(&likelihood.places);
    let any_skew: [[f64; CURVATURES]; PLACES] = from_fn(|place| {
        from_fn(|index| likelihood.table.iter().map(|of_skew| of_skew[place][index]).sum())
    });
    by_level.map(|curvature_prior| {
        let by_place = any_skew.map(|row| dot(&row, &curvature_prior));
        by_scale.map(|place_prior| dot(&by_place, &place_prior) + LEAST_LIKELIHOOD)
    })
}

/// Relative to its greatest weight.
fn common_posterior(evidences: &[Common]) -> Common {
    let log_weight = |level: usize, scale: usize| {
        let of_all: f64 = evidences.iter().map(|each| libm::log(each[level][scale])).sum();
        of_all + libm::log(SCALES[scale].1)
    };
    let logs: Common = from_fn(|level| from_fn(|scale| log_weight(level, scale)));
    let greatest = logs.as_flattened().iter().copied().fold(f64::NEG_INFINITY, f64::max);
    logs.map(|row| row.map(|log| libm::exp(log - greatest)))
}

impl Posterior {
    fn new(
        likelihood: Likelihood,
        evidence: &Common,
        common: &Common,
        by_level: &[[f64; CURVATURES]; LEVELS],
    ) -> Self {
        let Likelihood { places, mut table, of_flat } = likelihood;
        // The common level and scale, as the other parameters alone have them.
        let by_others: Common =
            from_fn(|level| from_fn(|scale| common[level][scale] / evidence[level][scale]));
        let others_sum: f64 = by_others.as_flattened().iter().sum();
        let by_scale = place_priors(&places);
        let mut sum = 0.0;
        for place in 0..PLACES {
            let place_prior = by_scale.map(|prior| prior[place]);
            let levels = by_others.map(|row| dot(&row, &place_prior) / others_sum);
            for index in 0..CURVATURES {
                let prior = dot(&levels, &from_fn::<_, LEVELS, _>(|level| by_level[level][index]));
                for of_skew in &mut table {
                    of_skew[place][index] = (of_skew[place][index] + LEAST_LIKELIHOOD) * prior;
                    sum += of_skew[place][index];
                }
            }
        }
        table.iter_mut().flatten().flatten().for_each(|entry| *entry /= sum);
        Self { places, table, odds_of_flat: of_flat / sum }
    }

    /// The probability of each place.
    pub(super) fn by_place(&self) -> [f64; PLACES] {
        from_fn(|place| self.table.iter().flat_map(|of_skew| of_skew[place]).sum())
    }

    pub(super) fn guess(&self, bounds: [f64; 2]) -> Guess {
        let place = self.least_loss(bounds);
        let squares = self.places.middles.map(|best| (best - place) * (best - place));
        let logs: [f64; CURVATURES] = from_fn(|index| libm::log(curvature(index)));
        let mean_log = self.table.iter().flatten().map(|row| dot(row, &logs)).sum();
        Guess {
            place,
            error: dot(&self.by_place(), &squares).sqrt(),
            curvature: libm::exp(mean_log),
        }
    }

    /// The place within the `bounds` with the least expected loss. That is convex, so bisection
    /// on its slope finds it.
    fn least_loss(&self, bounds: [f64; 2]) -> f64 {
        let curvatures: [f64; CURVATURES] = from_fn(curvature);
        let weights: Vec<[f64; PLACES]> =
            self.table.iter().map(|of_skew| of_skew.map(|row| dot(&row, &curvatures))).collect();
        let rises_at = |place: f64| {
            let of_skew = |(weights, skew): (&[f64; PLACES], f64)| {
                dot(weights, &self.places.middles.map(|best| slope(place - best, skew)))
            };
            weights.iter().zip(SKEWS).map(of_skew).sum::<f64>() > 0.0
        };
        let mut low = bounds[0].max(self.places.edges[0]);
        let mut high = bounds[1].min(self.places.edges[PLACES]);
        if rises_at(low) {
            return low;
        }
        if !rises_at(high) {
            return high;
        }
        for _ in 0..16 {
            let middle = low.midpoint(high);
            if rises_at(middle) {
                high = middle;
            } else {
                low = middle;
            }
        }
        low.midpoint(high)
    }

    /// The best place is below this with the probability `share`.
    pub(super) fn quantile(&self, share: f64) -> f64 {
        let mut left = share;
        for (edges, chance) in self.places.edges.windows(2).zip(self.by_place()) {
            if left < chance {
                return edges[0] + (edges[1] - edges[0]) * left / chance;
            }
            left -= chance;
        }
        self.places.edges[PLACES]
    }

    pub(super) fn draws(&self, count: usize, stream: &mut Stream) -> Vec<Bowl> {
        let rows: Vec<&[f64; CURVATURES]> = self.table.iter().flatten().collect();
        let row_sums: Vec<f64> = rows.iter().map(|row| row.iter().sum()).collect();
        let draw = |_| {
            let row = stream.weighted(&row_sums);
            let edges = &self.places.edges[row % PLACES..];
            Bowl {
                best: edges[0] + (edges[1] - edges[0]) * stream.uniform(),
                curvature: curvature(stream.weighted(rows[row])),
                skew: SKEWS[row / PLACES],
            }
        };
        (0..count).map(draw).collect()
    }
}
