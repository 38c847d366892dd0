//! When a single run first has an incumbent of some strength.

use m2ical_markov::{self as markov, Distribution};

use super::iteration::{Iteration, Model, staying_otherwise};
use super::prediction::fixed_chain;
use crate::Schedule;

/// A model's chain with one more state, which a run enters for good when it gets to a target.
pub(crate) struct Absorbing {
    start: Distribution,
    chain: markov::Schedule,
    /// The iteration at which it starts.
    since: u64,
}

impl Absorbing {
    /// Strength is taken to be uniform between each class's `edges`, so that the class in which the
    /// `target` lies is split.
    pub(crate) fn new(
        model: &Model,
        edges: &[[f64; 2]],
        target: f64,
        schedule: &Schedule,
        switches: &[u64],
        since: u64,
    ) -> Self {
        let share_past = |&[low, high]: &[f64; 2]| match high > low {
            true => ((high - target) / (high - low)).clamp(0.0, 1.0),
            false => f64::from(low >= target),
        };
        let past: Vec<f64> = edges.iter().map(share_past).collect();
        let split = |chances: &[f64]| -> Vec<f64> {
            let arriving = chances.iter().zip(&past).map(|(chance, past)| chance * past).sum();
            let short = chances.iter().zip(&past).map(|(chance, past)| chance * (1.0 - past));
            short.chain([arriving]).collect()
        };
        let matrix = |stage: Iteration| {
            let mut moves: Vec<Vec<f64>> = stage.successes.iter().map(|row| split(row)).collect();
            moves.push(vec![0.0; edges.len() + 1]);
            staying_otherwise(moves)
        };
        Self {
            start: Distribution::from_weights(split(&model.start)).expect("they sum to 1"),
            chain: fixed_chain(model.stages(schedule).into_iter().map(matrix), switches),
            since,
        }
    }

    /// The chance of having arrived by this `iteration`.
    pub(crate) fn chance_by(&self, iteration: u64) -> f64 {
        let then = self.chain.advance(&self.start, self.since, iteration.max(self.since));
        then[then.len() - 1].min(1.0)
    }

    /// The first iteration by which `chance_by` gives a half, if that is by the `horizon`.
    pub(crate) fn median(horizon: u64, chance_by: impl Fn(u64) -> f64) -> Option<u64> {
        if chance_by(horizon) < 0.5 {
            return None;
        }
        let mut earliest = 0;
        let mut latest = horizon;
        while earliest < latest {
            let middle = earliest.midpoint(latest);
            if chance_by(middle) < 0.5 {
                earliest = middle + 1;
            } else {
                latest = middle;
            }
        }
        Some(latest)
    }
}
