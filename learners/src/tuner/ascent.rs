//! Tuning many weights: stochastic gradient ascent by mirrored mutants, which sets its own step.

use m2ical_montecarlo::Seed;
use serde::{Deserialize, Serialize};

use super::PAIRS;
use crate::mirrored::{pair_scores, signs};
use crate::{Network, NetworkArena};

/// The step is such that the incumbent scores this against a mutant.
const PROBE_SCORE: f64 = 0.8;
/// After a probe, its logarithm changes by this times the score's shortfall.
const STEP_GAIN: f64 = 0.1;
/// The step, over the root mean square of the weights: at first, and at the least and the most.
const FIRST_STEP: f64 = 0.5;
const SHORTEST_STEP: f64 = 1e-4;
const LONGEST_STEP: f64 = 0.85;
/// After t pairs, winning both games moves the weights by RATE / (t + DELAY)^RATE_DECAY steps.
const RATE: f64 = 0.25;
const RATE_DECAY: f64 = 0.35;
const DELAY: f64 = 1000.0;
/// Weights of zero count as random ones of this size, in widths.
const LEAST_SIZE: f64 = 0.03;
/// The champion is the mean of all iterates, weighted by this power of the iteration.
const AVERAGING_POWER: f64 = 4.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Ascent {
    incumbent: Network,
    pub(super) average: Network,
    /// The range of each of the first weights. Steps are in proportion to it.
    widths: Vec<f32>,
    /// Relative to the weights' size.
    step: f64,
    pub(super) iterations: u64,
}

impl Ascent {
    pub(super) fn new(start: Network, widths: Vec<f32>) -> Self {
        Self { average: start.clone(), incumbent: start, widths, step: FIRST_STEP, iterations: 0 }
    }

    /// The root mean square of the weights, in widths.
    fn size(&self) -> f64 {
        let relative = self.incumbent.weights().iter().zip(&self.widths);
        let squares: f64 =
            relative.map(|(weight, width)| f64::from(weight / width)).map(|it| it * it).sum();
        (squares / self.widths.len() as f64).sqrt().max(LEAST_SIZE)
    }

    fn moved(&self, direction: &[f32], length: f64) -> Network {
        self.incumbent
            .map(|index, weight| weight + length as f32 * self.widths[index] * direction[index])
    }

    /// The first pair is a probe, of the incumbent against a mutant. The others are mirrored.
    pub(super) fn step(&mut self, arena: &dyn NetworkArena, seed: Seed) {
        let step = self.step * self.size();
        let mut stream = seed.at(0).stream();
        let directions: Vec<Vec<f32>> =
            (0..PAIRS).map(|_| signs(self.widths.len(), &mut stream)).collect();
        let mut pairs = vec![[self.incumbent.clone(), self.moved(&directions[0], -step)]];
        pairs.extend(
            directions[1..]
                .iter()
                .map(|signs| [step, -step].map(|length| self.moved(signs, length))),
        );
        let scores = pair_scores(arena, &pairs, seed.at(1));

        let mut gradient = vec![0.0; self.widths.len()];
        for (signs, score) in directions.iter().zip(&scores).skip(1) {
            let lead = (2.0 * score - 1.0) as f32;
            gradient.iter_mut().zip(signs).for_each(|(sum, sign)| *sum += lead * sign);
        }
        let played = (self.iterations * PAIRS as u64) as f64;
        let rate = RATE / libm::pow(played + DELAY, RATE_DECAY);
        self.incumbent = self.moved(&gradient, rate * step);
        let factor = libm::exp(STEP_GAIN * (PROBE_SCORE - scores[0]));
        self.step = (self.step * factor).clamp(SHORTEST_STEP, LONGEST_STEP);

        self.iterations += 1;
        let share = (AVERAGING_POWER + 1.0) / (self.iterations as f64 + AVERAGING_POWER);
        self.average = self.average.blended(&self.incumbent, share);
    }
}
