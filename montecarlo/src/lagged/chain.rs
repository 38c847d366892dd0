//! The moves between classes in the pilots' later half.

use std::cell::LazyCell;

use m2ical_markov::{Distribution, TransitionMatrix};

use super::pilots::Pilots;
use crate::Chain;
use crate::stats::extremes;

/// A stride of up to so many steps is not worth a power of the matrix.
const MOST_SINGLE_STEPS: u64 = 8;
/// A chain is at its limit once no state's chance differs by this much.
const SETTLED: f64 = 1e-9;

pub(super) struct LaggedChain<'a> {
    pilots: &'a Pilots<'a>,
    /// Only classes that some pilot was seen to move from are states.
    edges: Vec<[f64; 2]>,
    /// Each run's state at each step: that of its class, or else the nearest.
    pub(super) states: Vec<Vec<Option<usize>>>,
}

/// The chain, with the runs weighed in some way.
pub(super) struct Fit {
    pub(super) matrix: TransitionMatrix,
    /// Each state's mean strength.
    pub(super) values: Vec<f64>,
    /// At the pilots' last step.
    pub(super) now: Distribution,
    last_step: u64,
    lag: u64,
}

/// The strength of runs under the chain.
#[derive(Clone, Copy)]
pub(super) struct Strength {
    pub(super) mean: f64,
    pub(super) sd: f64,
}

impl<'a> LaggedChain<'a> {
    pub(super) fn new(pilots: &'a Pilots, classes: usize) -> Self {
        let later = || pilots.on_lags.iter().map(|run| &run[pilots.middle()..]);
        let [low, high] = extremes(later().flatten().flatten().copied());
        let width = (high - low) / classes as f64;
        let class_of = |value: f64| (((value - low) / width) as usize).min(classes - 1);

        let mut was_left = vec![false; classes];
        for pair in later().flat_map(|run| run.windows(2)) {
            if let [Some(before), Some(_)] = pair {
                was_left[class_of(*before)] = true;
            }
        }
        let kept: Vec<usize> = (0..classes).filter(|&class| was_left[class]).collect();
        let nearest_state = |class: usize| {
            (0..kept.len()).min_by_key(|&state| kept[state].abs_diff(class)).unwrap_or(0)
        };
        let state_of: Vec<usize> = (0..classes).map(nearest_state).collect();

        let edges_of = |&class: &usize| [class, class + 1].map(|edge| low + edge as f64 * width);
        let states_of = |run: &Vec<Option<f64>>| {
            run.iter().map(|value| value.map(|value| state_of[class_of(value)])).collect()
        };
        Self {
            edges: kept.iter().map(edges_of).collect(),
            states: pilots.on_lags.iter().map(states_of).collect(),
            pilots,
        }
    }

    pub(super) fn fit(&self, weights: &[f64]) -> Fit {
        let count = self.edges.len();
        let mut moves = vec![vec![0.0; count]; count];
        let mut sums = vec![0.0; count];
        let mut visits = vec![0.0; count];
        let mut now = vec![0.0; count];
        for ((states, run), weight) in self.states.iter().zip(&self.pilots.on_lags).zip(weights) {
            for step in self.pilots.middle()..states.len() {
                let (Some(state), Some(value)) = (states[step], run[step]) else { continue };
                sums[state] += weight * value;
                visits[state] += weight;
                match states.get(step + 1) {
                    Some(Some(next)) => moves[state][*next] += weight,
                    Some(None) => {}
                    None => now[state] += weight,
                }
            }
        }
        Fit {
            matrix: TransitionMatrix::from_weights(moves).expect("each state has been left"),
            values: sums.iter().zip(visits).map(|(sum, visits)| sum / visits).collect(),
            now: Distribution::from_weights(now).expect("some run reaches the last step"),
            last_step: self.pilots.last_step(),
            lag: self.pilots.lag,
        }
    }

    /// With every run weighed alike.
    pub(super) fn plain_fit(&self) -> Fit {
        self.fit(&vec![1.0; self.states.len()])
    }

    pub(super) fn describe(&self) -> Chain {
        let mut sizes = vec![0; self.edges.len()];
        for &state in self.states.iter().flat_map(|run| &run[self.pilots.middle()..]).flatten() {
            sizes[state] += 1;
        }
        let fit = self.plain_fit();
        Chain {
            edges: self.edges.clone(),
            values: fit.values,
            sizes,
            lag: self.pilots.lag,
            transitions: fit.matrix,
            wins: Vec::new(),
        }
    }
}

impl Fit {
    fn strength(&self, at: &Distribution) -> Strength {
        Strength { mean: at.mean(&self.values), sd: at.spread(&self.values) }
    }

    /// At each of `iterations`, which ascend from the pilots' last step. Between steps it is linear.
    pub(super) fn path(&self, iterations: &[u64]) -> Vec<Strength> {
        let mut now = self.now.clone();
        let mut steps = 0;
        // Iterations are mostly evenly spaced, so one power of the matrix serves most of them.
        let middle = iterations.get(iterations.len() / 2..).unwrap_or_default();
        let usual_stride = middle.windows(2).next().map_or(0, |two| (two[1] - two[0]) / self.lag);
        let is_long = usual_stride > MOST_SINGLE_STEPS;
        let usual_power = LazyCell::new(|| self.matrix.power(usual_stride));
        let settled = is_long.then(|| self.settled()).flatten();
        let path = iterations.iter().map(|iteration| {
            let elapsed = iteration - self.last_step;
            let stride = elapsed / self.lag - steps;
            now = match &settled {
                Some((after, limit)) if steps + stride >= *after => limit.clone(),
                None if is_long && stride == usual_stride => usual_power.step(&now),
                _ => self.matrix.after(&now, stride),
            };
            steps += stride;
            let before = self.strength(&now);
            let after = self.strength(&self.matrix.step(&now));
            let share = (elapsed % self.lag) as f64 / self.lag as f64;
            Strength {
                mean: before.mean + share * (after.mean - before.mean),
                sd: before.sd + share * (after.sd - before.sd),
            }
        });
        path.collect()
    }

    /// The steps after which the chain is at its limit, and that limit, if they take less work than
    /// squaring the matrix once. Few of its entries are above 0, so only those are followed.
    fn settled(&self) -> Option<(u64, Distribution)> {
        let states = self.matrix.states();
        let mut moves = Vec::new();
        for (from, row) in self.matrix.rows().iter().enumerate() {
            let entries = row.iter().enumerate().filter(|(_, chance)| **chance > 0.0);
            moves.extend(entries.map(|(to, &chance)| (from, to, chance)));
        }
        let limit = self.matrix.limit(&self.now);
        let mut now = self.now.to_vec();
        for steps in 0..(states * states * states / moves.len() / 4) as u64 {
            if now.iter().zip(limit.iter()).all(|(now, last)| (now - last).abs() < SETTLED) {
                return Some((steps, limit));
            }
            let mut next = vec![0.0; states];
            moves.iter().for_each(|&(from, to, chance)| next[to] += now[from] * chance);
            now = next;
        }
        None
    }

    pub(super) fn limit(&self) -> Strength {
        self.strength(&self.matrix.limit(&self.now))
    }
}
