//! A chain under a dynamic schedule, whose rule depends on its own recent successes (§9.3).

use std::collections::VecDeque;

use m2ical_markov::Distribution;

use super::iteration::Iteration;
use crate::executor::numbered_in_parallel;
use crate::schedule::{Standing, Switch};
use crate::{Schedule, Seed, Stream};

/// A dynamic schedule is forecast an iteration at a time, and so no further than this.
pub const LONGEST_DYNAMIC: u64 = 1_000_000;
const SIMULATED_RUNS: u64 = 2000;
/// All simulated runs look this many iterations ahead for the switches.
const NEAR: u64 = 20_000;
/// Only this many look as far as [`LONGEST_DYNAMIC`], since each may take all those steps.
const FAR_RUNS: u64 = 100;

/// A chain under a dynamic schedule.
pub(crate) struct Dynamic<'a> {
    schedule: &'a Schedule,
    stages: &'a [Iteration],
    /// The chance of a success, by rule and class.
    rates: Vec<Vec<f64>>,
    /// The distribution at iteration `since`.
    start: &'a Distribution,
    since: u64,
    seed: Seed,
}

impl<'a> Dynamic<'a> {
    pub(crate) fn new(
        schedule: &'a Schedule,
        stages: &'a [Iteration],
        start: &'a Distribution,
        since: u64,
        seed: Seed,
    ) -> Self {
        let rates = stages.iter().map(Iteration::success_rates).collect();
        Self { schedule, stages, rates, start, since, seed }
    }

    /// The distribution at each of `times`.
    pub(crate) fn path(&self, times: &[u64]) -> Vec<Distribution> {
        match Recursion::new(self) {
            Some(recursion) => recursion.path(times),
            None => self.simulated_path(times),
        }
    }

    /// When half the runs have reached each later rule, as far as they do within
    /// [`LONGEST_DYNAMIC`] iterations.
    pub(crate) fn switches(&self) -> Vec<u64> {
        if let Some(recursion) = Recursion::new(self) {
            return recursion.switches();
        }
        let near = self.median_switches(SIMULATED_RUNS, NEAR);
        if self.are_all(&near) { near } else { self.median_switches(FAR_RUNS, LONGEST_DYNAMIC) }
    }

    /// Whether these `switches` lead to the last rule.
    fn are_all(&self, switches: &[u64]) -> bool {
        switches.len() + 1 == self.stages.len()
    }

    fn simulated_path(&self, times: &[u64]) -> Vec<Distribution> {
        let classes_of = |number| {
            let mut run = Run::new(self, number);
            let class_at = |&time: &u64| {
                while run.standing.iteration < time {
                    run.step();
                }
                run.class
            };
            times.iter().map(class_at).collect()
        };
        let runs: Vec<Vec<usize>> = numbered_in_parallel(SIMULATED_RUNS, classes_of);
        let at = |index: usize| {
            let mut counts = vec![0.0; self.start.len()];
            for classes in &runs {
                counts[classes[index]] += 1.0;
            }
            distribution(counts)
        };
        (0..times.len()).map(at).collect()
    }

    /// The median iteration of each switch that over half of the `runs` make within `iterations`.
    fn median_switches(&self, runs: u64, iterations: u64) -> Vec<u64> {
        let end = self.since.saturating_add(iterations);
        let switches_of = |number| {
            let mut run = Run::new(self, number);
            while run.standing.iteration < end && !self.are_all(&run.switches) {
                run.step();
            }
            run.switches
        };
        let runs: Vec<Vec<u64>> = numbered_in_parallel(runs, switches_of);
        let median = |switch: usize| {
            let mut made: Vec<u64> =
                runs.iter().filter_map(|switches| switches.get(switch).copied()).collect();
            made.sort_unstable();
            made.get(runs.len() / 2).copied()
        };
        (0..self.stages.len()).map_while(median).collect()
    }
}

fn distribution(weights: Vec<f64>) -> Distribution {
    Distribution::from_weights(weights).expect("some class has a positive weight")
}

/// One simulated run of the chain, with its own window of recent successes.
struct Run<'a> {
    chain: &'a Dynamic<'a>,
    stream: Stream,
    class: usize,
    standing: Standing,
    /// The iterations at which it moved on to the next rule.
    switches: Vec<u64>,
}

impl<'a> Run<'a> {
    fn new(chain: &'a Dynamic, number: u64) -> Self {
        let mut stream = chain.seed.at(number).stream();
        let class = stream.weighted(chain.start);
        Self { chain, stream, class, standing: Standing::at(chain.since), switches: Vec::new() }
    }

    #[inline]
    fn step(&mut self) {
        let stage = self.standing.stage;
        let success = self.stream.chance(self.chain.rates[stage][self.class]);
        if success {
            self.class = self.stream.weighted(&self.chain.stages[stage].successes[self.class]);
        }
        self.standing.record(self.chain.schedule, success);
        if self.standing.stage > stage {
            self.switches.push(self.standing.iteration);
        }
    }
}

/// Alg. 9.1: one distribution, moved by a mixture of the rules' matrices.
struct Recursion<'a> {
    chain: &'a Dynamic<'a>,
    /// The successes within a window that cause a switch.
    needed: usize,
    window: usize,
    time: u64,
    now: Distribution,
    /// The share of runs under each rule.
    shares: Vec<f64>,
    /// The success rate of each iteration in the window.
    recent: VecDeque<f64>,
    switch_chance: f64,
    /// How far the window's expected successes have moved since `switch_chance` was computed.
    drift: f64,
}

impl<'a> Recursion<'a> {
    /// `None` unless the schedule asks for the printed recursion.
    fn new(chain: &'a Dynamic) -> Option<Self> {
        let Switch::OnSuccesses { successes, window, printed: true } = chain.schedule.switch else {
            return None;
        };
        let mut shares = vec![0.0; chain.stages.len()];
        shares[0] = 1.0;
        Some(Self {
            chain,
            needed: successes,
            window,
            time: chain.since,
            now: chain.start.clone(),
            shares,
            recent: VecDeque::new(),
            switch_chance: 0.0,
            drift: f64::INFINITY,
        })
    }

    fn path(mut self, times: &[u64]) -> Vec<Distribution> {
        let at = |&time: &u64| {
            while self.time < time {
                self.step();
            }
            self.now.clone()
        };
        times.iter().map(at).collect()
    }

    fn switches(mut self) -> Vec<u64> {
        let end = self.time.saturating_add(LONGEST_DYNAMIC);
        let mut switches = Vec::new();
        while self.time < end && !self.chain.are_all(&switches) {
            self.step();
            if self.shares[switches.len() + 1..].iter().sum::<f64>() >= 0.5 {
                switches.push(self.time);
            }
        }
        switches
    }

    fn step(&mut self) {
        self.time += 1;
        self.slide_window();
        self.now = mixed_step(&self.now, self.chain.stages, &self.shares);
        // The tail probability is costly, and hardly moves until the expected count does.
        if self.time >= self.window as u64 && self.drift.abs() > 0.05 {
            self.switch_chance = at_least(self.needed, &self.recent);
            self.drift = 0.0;
        }
        for stage in (1..self.shares.len()).rev() {
            if self.time >= (stage * self.window) as u64 {
                let moved = self.shares[stage - 1] * self.switch_chance;
                self.shares[stage - 1] -= moved;
                self.shares[stage] += moved;
            }
        }
    }

    /// Takes the present success rate into the window, and drops the oldest from a full one.
    fn slide_window(&mut self) {
        let by_rule = self.shares.iter().zip(&self.chain.rates);
        let rate: f64 = by_rule.map(|(share, rates)| share * self.now.mean(rates)).sum();
        self.recent.push_back(rate);
        let expired = if self.recent.len() > self.window { self.recent.pop_front() } else { None };
        self.drift += rate - expired.unwrap_or(0.0);
    }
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
