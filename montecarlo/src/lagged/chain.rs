//! The moves between classes in the pilots' later half.

use m2ical_markov::{Distribution, TransitionMatrix};

use super::pilots::Pilots;
use crate::Chain;

pub(super) struct Lagged<'a> {
    pilots: &'a Pilots,
    /// Only classes that some pilot was seen to move from are states.
    edges: Vec<[f64; 2]>,
    /// Each run's state at each step: that of its class, or else the nearest.
    pub(super) states: Vec<Vec<Option<usize>>>,
}

/// The chain, with the runs weighed in some way.
pub(super) struct Fit {
    pub(super) matrix: TransitionMatrix,
    pub(super) values: Vec<f64>,
    /// At the pilots' end.
    pub(super) now: Distribution,
}

impl<'a> Lagged<'a> {
    pub(super) fn new(pilots: &'a Pilots, classes: usize) -> Self {
        let later = || pilots.runs.iter().map(|run| &run[pilots.middle()..]);
        let (low, high) = later()
            .flatten()
            .flatten()
            .fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        let width = (high - low) / classes as f64;
        let class_of = |value: f64| (((value - low) / width) as usize).min(classes - 1);
        let mut left = vec![false; classes];
        later()
            .flat_map(|run| run.windows(2))
            .filter_map(|pair| pair[1].and(pair[0]))
            .for_each(|value| left[class_of(value)] = true);
        let kept: Vec<usize> = (0..classes).filter(|&class| left[class]).collect();
        let nearest: Vec<usize> = (0..classes)
            .map(|class| {
                (0..kept.len()).min_by_key(|&state| kept[state].abs_diff(class)).unwrap_or(0)
            })
            .collect();
        Self {
            edges: kept
                .iter()
                .map(|&class| [class, class + 1].map(|edge| low + edge as f64 * width))
                .collect(),
            states: pilots
                .runs
                .iter()
                .map(|run| {
                    run.iter().map(|value| value.map(|value| nearest[class_of(value)])).collect()
                })
                .collect(),
            pilots,
        }
    }

    pub(super) fn fit(&self, weights: &[f64]) -> Fit {
        let (n, middle) = (self.edges.len(), self.pilots.middle());
        let (mut moves, mut sums, mut now) =
            (vec![vec![0.0; n]; n], vec![(0.0, 0.0); n], vec![0.0; n]);
        for ((states, run), weight) in self.states.iter().zip(&self.pilots.runs).zip(weights) {
            for step in middle..states.len() {
                let (Some(state), Some(value)) = (states[step], run[step]) else { continue };
                sums[state] = (sums[state].0 + weight * value, sums[state].1 + weight);
                match states.get(step + 1) {
                    Some(Some(next)) => moves[state][*next] += weight,
                    Some(None) => {}
                    None => now[state] += weight,
                }
            }
        }
        Fit {
            matrix: TransitionMatrix::from_weights(moves).expect("each state has been left"),
            values: sums.iter().map(|(sum, weight)| sum / weight).collect(),
            now: Distribution::from_weights(now).expect("half the runs reach the end"),
        }
    }

    pub(super) fn plain_fit(&self) -> Fit {
        self.fit(&vec![1.0; self.states.len()])
    }

    /// The mean and spread at each of `times`, which are past the pilots, and then in the limit.
    pub(super) fn onward(&self, weights: &[f64], times: &[u64]) -> Vec<(f64, f64)> {
        let (Fit { matrix, values, mut now }, mut steps) = (self.fit(weights), 0);
        let moments = |at: &Distribution| (at.mean(&values), at.spread(&values));
        let limit = moments(&matrix.limit(&now));
        let path = times.iter().map(|time| {
            let (elapsed, lag) = (time - self.pilots.end(), self.pilots.lag);
            (now, steps) = (matrix.after(&now, elapsed / lag - steps), elapsed / lag);
            let (before, after, share) =
                (moments(&now), moments(&matrix.step(&now)), (elapsed % lag) as f64 / lag as f64);
            (before.0 + share * (after.0 - before.0), before.1 + share * (after.1 - before.1))
        });
        path.chain([limit]).collect()
    }

    /// The chain, and where it is at the pilots' end.
    pub(super) fn describe(&self) -> (Chain, Distribution) {
        let (Fit { matrix, values, now }, mut sizes) =
            (self.plain_fit(), vec![0; self.edges.len()]);
        self.states
            .iter()
            .flat_map(|run| &run[self.pilots.middle()..])
            .flatten()
            .for_each(|&state| sizes[state] += 1);
        (
            Chain {
                edges: self.edges.clone(),
                values,
                sizes,
                lag: self.pilots.lag,
                transitions: matrix,
                wins: Vec::new(),
            },
            now,
        )
    }
}
