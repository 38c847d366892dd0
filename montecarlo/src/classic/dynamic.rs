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

pub(super) struct Course {
    /// The distribution at each time.
    pub(super) path: Vec<Distribution>,
    /// When half the runs have reached each later rule, as far as they do.
    pub(super) switches: Vec<u64>,
}

pub(super) fn course(
    schedule: &Schedule,
    stages: &[Iteration],
    start: &Distribution,
    since: u64,
    times: &[u64],
    seed: Seed,
) -> Course {
    match schedule.switch {
        Switch::OnSuccesses { successes, window, printed: true } => {
            printed(successes, window, stages, start, since, times)
        }
        _ => simulated(schedule, stages, start, since, times, seed),
    }
}

fn distribution(weights: Vec<f64>) -> Distribution {
    Distribution::from_weights(weights).expect("the chain is somewhere")
}

/// Runs the chain many times, each with a real window.
fn simulated(
    schedule: &Schedule,
    stages: &[Iteration],
    start: &Distribution,
    since: u64,
    times: &[u64],
    seed: Seed,
) -> Course {
    let rates: Vec<Vec<f64>> = stages.iter().map(Iteration::success_rates).collect();
    let runs: Vec<(Vec<usize>, Vec<u64>)> = (0..SIMULATED_RUNS)
        .into_par_iter()
        .map(|run| {
            let mut stream = seed.at(run).stream();
            let (mut class, mut standing, mut switches) =
                (stream.weighted(start), Standing::at(since), Vec::new());
            let classes = times.iter().map(|&time| {
                while standing.iteration < time {
                    let stage = standing.stage;
                    let success = stream.chance(rates[stage][class]);
                    if success {
                        class = stream.weighted(&stages[stage].successes[class]);
                    }
                    standing.record(schedule, success);
                    switches.extend((standing.stage > stage).then_some(standing.iteration));
                }
                class
            });
            (classes.collect(), switches)
        })
        .collect();
    let path = (0..times.len()).map(|index| {
        let mut counts = vec![0.0; start.len()];
        runs.iter().for_each(|run| counts[run.0[index]] += 1.0);
        distribution(counts)
    });
    let switches = (0..stages.len()).map_while(|switch| {
        let mut when: Vec<u64> = runs.iter().filter_map(|run| run.1.get(switch).copied()).collect();
        when.sort_unstable();
        when.get(runs.len() / 2).copied()
    });
    Course { path: path.collect(), switches: switches.collect() }
}

/// Alg. 9.1: one distribution, moved by a mixture of the rules' matrices.
fn printed(
    needed: usize,
    window: usize,
    stages: &[Iteration],
    start: &Distribution,
    since: u64,
    times: &[u64],
) -> Course {
    let rates: Vec<Vec<f64>> = stages.iter().map(Iteration::success_rates).collect();
    let mut course = Course { path: Vec::new(), switches: Vec::new() };
    let (mut now, mut time, mut shares) = (start.clone(), since, vec![0.0; stages.len()]);
    shares[0] = 1.0;
    let (mut recent, mut drift, mut trigger) = (VecDeque::new(), f64::INFINITY, 0.0);
    for &until in times {
        while time < until {
            time += 1;
            let rate: f64 =
                shares.iter().zip(&rates).map(|(share, rates)| share * now.mean(rates)).sum();
            recent.push_back(rate);
            drift +=
                rate - if recent.len() > window { recent.pop_front().unwrap_or(0.0) } else { 0.0 };
            let mut next = vec![0.0; now.len()];
            for (share, stage) in shares.iter().zip(stages).filter(|(share, _)| **share > 1e-30) {
                next.iter_mut()
                    .zip(stage.matrix.step(&now).iter())
                    .for_each(|(sum, p)| *sum += share * p);
            }
            now = distribution(next);
            // The tail is costly, and hardly moves until the window's expected count does.
            if time >= window as u64 && drift.abs() > 0.05 {
                (trigger, drift) = (at_least(needed, &recent), 0.0);
            }
            for stage in (1..stages.len()).rev().filter(|stage| time >= (stage * window) as u64) {
                let moved = shares[stage - 1] * trigger;
                (shares[stage - 1], shares[stage]) =
                    (shares[stage - 1] - moved, shares[stage] + moved);
            }
            if shares[course.switches.len() + 1..].iter().sum::<f64>() >= 0.5 {
                course.switches.push(time);
            }
        }
        course.path.push(now.clone());
    }
    course
}

/// The chance of at least `needed` successes in independent trials (eq. 9.6 to 9.8).
fn at_least(needed: usize, chances: &VecDeque<f64>) -> f64 {
    let mut fewer: Vec<f64> = (0..needed).map(|count| f64::from(count == 0)).collect();
    for chance in chances {
        let mut below = 0.0;
        for exactly in &mut fewer {
            let next = *exactly * (1.0 - chance) + below * chance;
            below = std::mem::replace(exactly, if next < 1e-100 { 0.0 } else { next });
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
