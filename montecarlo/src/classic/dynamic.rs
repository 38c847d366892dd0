//! A chain under a dynamic schedule, whose rule depends on its own recent successes (§9.3).

use std::collections::VecDeque;

use m2ical_markov::Distribution;
use rayon::prelude::*;

use super::model::Iteration;
use crate::schedule::{Standing, Switch};
use crate::{Schedule, Seed};

/// A dynamic schedule is forecast an iteration at a time, and so no further than this.
pub const LONGEST_DYNAMIC: u64 = 1_000_000;
const SIMULATED_RUNS: u64 = 2000;

/// Where the chain goes under a dynamic schedule.
pub(super) struct Trajectory {
    /// The distribution at each time.
    pub(super) path: Vec<Distribution>,
    /// When half the runs have reached each later rule, as far as they do.
    pub(super) switches: Vec<u64>,
}

/// Follows the chain through `times`, from the distribution `start` at iteration `since`.
pub(super) fn trajectory(
    schedule: &Schedule,
    stages: &[Iteration],
    start: &Distribution,
    since: u64,
    times: &[u64],
    seed: Seed,
) -> Trajectory {
    match schedule.switch {
        Switch::OnSuccesses { successes, window, printed: true } => {
            printed(successes, window, stages, start, since, times)
        }
        _ => simulated(schedule, stages, start, since, times, seed),
    }
}

fn distribution(weights: Vec<f64>) -> Distribution {
    Distribution::from_weights(weights).expect("some class has a positive weight")
}

/// One simulated run of the chain.
struct Run {
    /// Its class at each time.
    classes: Vec<usize>,
    /// The iterations at which it moved on to the next rule.
    switches: Vec<u64>,
}

/// Simulates many runs of the chain, each with its own window of recent successes.
fn simulated(
    schedule: &Schedule,
    stages: &[Iteration],
    start: &Distribution,
    since: u64,
    times: &[u64],
    seed: Seed,
) -> Trajectory {
    let rates: Vec<Vec<f64>> = stages.iter().map(Iteration::success_rates).collect();
    let simulate = |run| {
        let mut stream = seed.at(run).stream();
        let mut class = stream.weighted(start);
        let mut standing = Standing::at(since);
        let mut classes = Vec::with_capacity(times.len());
        let mut switches = Vec::new();
        for &time in times {
            while standing.iteration < time {
                let stage = standing.stage;
                let success = stream.chance(rates[stage][class]);
                if success {
                    class = stream.weighted(&stages[stage].successes[class]);
                }
                standing.record(schedule, success);
                if standing.stage > stage {
                    switches.push(standing.iteration);
                }
            }
            classes.push(class);
        }
        Run { classes, switches }
    };
    let runs: Vec<Run> = (0..SIMULATED_RUNS).into_par_iter().map(simulate).collect();

    let path = (0..times.len()).map(|index| {
        let mut counts = vec![0.0; start.len()];
        for run in &runs {
            counts[run.classes[index]] += 1.0;
        }
        distribution(counts)
    });
    let switches = (0..stages.len()).map_while(|switch| median_switch(&runs, switch));
    Trajectory { path: path.collect(), switches: switches.collect() }
}

/// The median iteration of this `switch`; `None` unless over half the runs make it.
fn median_switch(runs: &[Run], switch: usize) -> Option<u64> {
    let mut iterations: Vec<u64> =
        runs.iter().filter_map(|run| run.switches.get(switch).copied()).collect();
    iterations.sort_unstable();
    iterations.get(runs.len() / 2).copied()
}

/// Alg. 9.1: one distribution, moved by a mixture of the rules' matrices.
fn printed(
    needed: usize,
    window: usize,
    stages: &[Iteration],
    start: &Distribution,
    since: u64,
    times: &[u64],
) -> Trajectory {
    let rates: Vec<Vec<f64>> = stages.iter().map(Iteration::success_rates).collect();
    let mut trajectory = Trajectory { path: Vec::new(), switches: Vec::new() };
    let mut now = start.clone();
    let mut time = since;
    // The share of runs under each rule.
    let mut shares = vec![0.0; stages.len()];
    shares[0] = 1.0;
    // The success rate of each iteration in the window.
    let mut recent = VecDeque::new();
    let mut switch_chance = 0.0;
    // How far the window's expected successes have moved since `switch_chance` was computed.
    let mut drift = f64::INFINITY;
    for &until in times {
        while time < until {
            time += 1;
            let rate: f64 =
                shares.iter().zip(&rates).map(|(share, rates)| share * now.mean(rates)).sum();
            recent.push_back(rate);
            let expired =
                if recent.len() > window { recent.pop_front().unwrap_or(0.0) } else { 0.0 };
            drift += rate - expired;
            now = mixed_step(&now, stages, &shares);
            // The tail probability is costly, and hardly moves until the expected count does.
            if time >= window as u64 && drift.abs() > 0.05 {
                switch_chance = at_least(needed, &recent);
                drift = 0.0;
            }
            for stage in (1..stages.len()).rev().filter(|stage| time >= (stage * window) as u64) {
                let moved = shares[stage - 1] * switch_chance;
                shares[stage - 1] -= moved;
                shares[stage] += moved;
            }
            if shares[trajectory.switches.len() + 1..].iter().sum::<f64>() >= 0.5 {
                trajectory.switches.push(time);
            }
        }
        trajectory.path.push(now.clone());
    }
    trajectory
}

/// One step under the mixture of `stages` that has these `shares`.
fn mixed_step(now: &Distribution, stages: &[Iteration], shares: &[f64]) -> Distribution {
    let mut next = vec![0.0; now.len()];
    for (share, stage) in shares.iter().zip(stages).filter(|(share, _)| **share > 1e-30) {
        for (sum, chance) in next.iter_mut().zip(stage.matrix.step(now).iter()) {
            *sum += share * chance;
        }
    }
    distribution(next)
}

/// The chance of at least `needed` successes in independent trials (eq. 9.6 to 9.8).
fn at_least(needed: usize, chances: &VecDeque<f64>) -> f64 {
    // The chance of exactly 0, 1, … `needed` − 1 successes so far.
    let mut fewer: Vec<f64> = (0..needed).map(|count| f64::from(count == 0)).collect();
    for chance in chances {
        let mut below = 0.0;
        for exactly in &mut fewer {
            let next = *exactly * (1.0 - chance) + below * chance;
            below = *exactly;
            // Flushed to zero, because subnormal numbers are slow.
            *exactly = if next < 1e-100 { 0.0 } else { next };
        }
    }
    (1.0 - fewer.iter().sum::<f64>()).max(0.0)
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Binomial, DiscreteCDF};

    #[test]
    fn equal_chances_give_the_binomial_tail() {
        let expected = Binomial::new(7.0 / 64.0, 1000).unwrap().sf(119);
        approx::assert_relative_eq!(
            super::at_least(120, &[7.0 / 64.0; 1000].into()),
            expected,
            max_relative = 1e-8
        );
    }
}
