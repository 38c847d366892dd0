//! What a tune has found out, and what more games would add.

use m2ical_montecarlo::Stream;
use m2ical_montecarlo::stats::Moments;

use super::bowl::loss;
use super::joint::widenings;
use super::likelihood::Guess;
use super::parameter::Parameter;
use super::posterior::{Bowl, Posterior};
use super::round::{TILT_INFORMATION, Window};
use super::search::{Fit, Search};

const DRAWS: usize = 400;
/// The SD of the logarithm of a factor by which the model may misjudge what more games add.
const MORE_ERROR: f64 = 0.5;
/// An effect is shown once the games are this much likelier with one than without.
const EVIDENCE: f64 = 3.0;
/// A value within this many units of a bound is at it.
const NEAR_A_BOUND: f64 = 0.02;

/// What the games say of one parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The value with the least expected loss.
    pub value: f64,
    /// The 95% interval of the best value within the range.
    pub interval: [f64; 2],
    /// Whether the games show that it has any effect.
    pub matters: bool,
    /// The Elo that the worst value in its range loses: the median, and a 95% upper limit.
    pub stake: [f64; 2],
    /// Whether it matters, and its value is at an end of its range.
    pub is_at_bound: bool,
}

/// What a [`Search`] has found out, by its own model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assessment {
    /// For each parameter.
    pub estimates: Vec<Estimate>,
    /// The Elo that as many pairs again are expected to add.
    pub more: f64,
    /// Its 95% interval.
    pub more_interval: [f64; 2],
    /// The expected Elo, over the start, of each of the `path`'s lists of values, and its 95%
    /// interval. It is from the games that chose them.
    pub path_gains: Vec<(f64, [f64; 2])>,
}

impl Bowl {
    fn loss_at(&self, place: f64) -> f64 {
        self.curvature * loss(place - self.best, self.skew)
    }
}

impl Search {
    /// Assesses the present values, and those of a `path` of earlier ones.
    pub fn assess(&self, path: &[Vec<f64>]) -> Assessment {
        let Fit { interactions, posteriors, mut guesses, .. } = self.fit();
        if self.is_between_rounds() {
            guesses.clone_from(&self.guesses);
        }
        let is_at_bound =
            |(guess, parameter): (&Guess, &Parameter)| parameter.bounds().contains(&guess.place);
        let is_fixed: Vec<bool> = guesses.iter().zip(&self.parameters).map(is_at_bound).collect();
        let widenings = widenings(&guesses, &is_fixed, &interactions);
        let mut stream = self.seed().of("assessment").stream();
        let mut estimates = Vec::new();
        let mut more = vec![0.0; DRAWS];
        let mut gains = vec![vec![0.0; DRAWS]; path.len()];
        for (index, window) in self.windows().enumerate() {
            let parameter = &self.parameters[index];
            let bowls = posteriors[index].draws(DRAWS, &mut stream);
            let guess = guesses[index];
            let widening = widenings[index];
            estimates.push(estimate(parameter, &posteriors[index], guess, widening, &bowls));
            let added = self.added_by_more(parameter, guess, window, &bowls, &mut stream);
            // The errors are wider along directions that cost less, so the loss grows by the factor
            // and not by its square.
            add(&mut more, added.into_iter().map(|gain| gain * widening));
            for (gains, values) in gains.iter_mut().zip(path) {
                let place = values.get(index).map_or(0.0, |&value| parameter.place_of(value));
                add(gains, bowls.iter().map(|bowl| bowl.loss_at(0.0) - bowl.loss_at(place)));
            }
        }
        for gain in &mut more {
            *gain *= libm::exp(MORE_ERROR * (stream.normal() - MORE_ERROR / 2.0));
        }
        let (more, more_interval) = mean_and_interval(more);
        let path_gains = gains.into_iter().map(mean_and_interval).collect();
        // The draws' mean can be below 0 by chance, and the expectation cannot.
        let more = more.max(0.0).min(more_interval[1]);
        Assessment { estimates, more, more_interval, path_gains }
    }

    /// For each of the `bowls`, the gain from as many pairs again. They measure the slope across the
    /// `window`, and the move is the regression of the best place on that, weighted by curvature.
    fn added_by_more(
        &self,
        parameter: &Parameter,
        guess: Guess,
        window: Window,
        bowls: &[Bowl],
        stream: &mut Stream,
    ) -> Vec<f64> {
        let information = TILT_INFORMATION * window.step * window.step * self.pairs().max(1) as f64;
        let noise_variance = self.variance() / information;
        let slope_of = |bowl: &Bowl| {
            (bowl.loss_at(window.place(-1.0)) - bowl.loss_at(window.place(1.0)))
                / (2.0 * window.step)
        };
        let total_curvature: f64 = bowls.iter().map(|bowl| bowl.curvature).sum();
        let mean_of = |figure: &dyn Fn(&Bowl) -> f64| {
            bowls.iter().map(|bowl| bowl.curvature * figure(bowl)).sum::<f64>() / total_curvature
        };
        let mean_slope = mean_of(&slope_of);
        let surprise = |bowl: &Bowl| slope_of(bowl) - mean_slope;
        let covariance = mean_of(&|bowl| surprise(bowl) * (bowl.best - guess.place));
        let rate = covariance / (mean_of(&|bowl| surprise(bowl) * surprise(bowl)) + noise_variance);
        let [low, high] = parameter.bounds();
        // Beyond a bound, a small surprise moves nothing.
        let is_inside = low < guess.place && guess.place < high;
        let expected = if is_inside { guess.place } else { mean_of(&|bowl| bowl.best) };
        let rounded = |place: f64| parameter.place_of(parameter.nearest_value(place));
        let gain = |bowl: &Bowl| {
            let measured = surprise(bowl) + noise_variance.sqrt() * stream.normal();
            let later = (expected + rate * measured).clamp(low, high);
            bowl.loss_at(rounded(guess.place)) - bowl.loss_at(rounded(later))
        };
        bowls.iter().map(gain).collect()
    }
}

fn estimate(
    parameter: &Parameter,
    posterior: &Posterior,
    guess: Guess,
    widening: f64,
    bowls: &[Bowl],
) -> Estimate {
    let [low, high] = parameter.bounds();
    let stake_of = |bowl: &Bowl| {
        bowl.loss_at(low).max(bowl.loss_at(high)) - bowl.loss_at(bowl.best.clamp(low, high))
    };
    let mut stakes: Vec<f64> = bowls.iter().map(stake_of).collect();
    stakes.sort_by(f64::total_cmp);
    let matters = posterior.odds_of_flat < 1.0 / EVIDENCE;
    let reach = |share: f64| widening * (posterior.quantile(share) - guess.place);
    let ends = [guess.place + reach(0.025).min(0.0), guess.place + reach(0.975).max(0.0)];
    let value = parameter.nearest_value(guess.place);
    let place = parameter.place_of(value);
    Estimate {
        value,
        interval: ends.map(|place| parameter.nearest_value(place)),
        matters,
        stake: [0.5, 0.95].map(|share| quantile(&stakes, share)),
        is_at_bound: matters && (place - low).min(high - place) < NEAR_A_BOUND,
    }
}

fn add(sums: &mut [f64], terms: impl IntoIterator<Item = f64>) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

fn quantile(sorted: &[f64], share: f64) -> f64 {
    sorted[(share * sorted.len() as f64) as usize]
}

fn mean_and_interval(mut draws: Vec<f64>) -> (f64, [f64; 2]) {
    draws.sort_by(f64::total_cmp);
    let mean = Moments::of(draws.iter().copied()).mean();
    (mean, [quantile(&draws, 0.025).min(mean), quantile(&draws, 0.975).max(mean)])
}
