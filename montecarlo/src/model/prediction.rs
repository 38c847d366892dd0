//! A chain's path under a schedule.

use m2ical_markov::{self as markov, Distribution, TransitionMatrix};

use super::dynamic::{Dynamic, LONGEST_DYNAMIC};
use super::iteration::{Iteration, Model};
use crate::forecast::convergence_to;
use crate::schedule::Switch;
use crate::{Invalid, Schedule, Seed, Warning};

/// What a chain says of the iterations asked for.
pub(crate) struct Prediction<'a> {
    model: &'a Model,
    schedule: &'a Schedule,
    /// The iteration at which the model starts.
    since: u64,
    /// Those asked for, from `since` on.
    pub(crate) times: Vec<u64>,
    /// One iteration under each rule.
    pub(crate) stages: Vec<Iteration>,
    /// The iterations after which the rule changes. For a dynamic schedule they are the medians.
    pub(crate) switches: Vec<u64>,
    /// The chain with those switches, which the limit comes from.
    chain: markov::Schedule,
    /// The distribution over the classes at each of the `times`, and then in the limit.
    pub(crate) distributions: Vec<Distribution>,
    /// That chain's mean strength, for each of `distributions`. Replicates are compared with these,
    /// because they too have fixed switches.
    pub(crate) reference_means: Vec<f64>,
}

impl<'a> Prediction<'a> {
    /// Follows the `model` under `schedule`. A dynamic schedule has a path of its own, but for the
    /// limit and the intervals it is fixed at its median switches, which do not depend on the times.
    pub(crate) fn new(
        model: &'a Model,
        schedule: &'a Schedule,
        since: u64,
        iterations: &[u64],
        seed: Seed,
    ) -> Result<Self, Invalid> {
        Invalid::unless(iterations.is_sorted(), "iterations", "must be in ascending order")?;
        let times: Vec<u64> = iterations.iter().copied().filter(|&time| time >= since).collect();
        let stages = model.stages(schedule);
        let (switches, dynamic_path) = match &schedule.switch {
            Switch::After(after) => (after.clone(), None),
            Switch::OnSuccesses { .. } => {
                let horizon = times.last().copied().unwrap_or(0);
                Invalid::outside("iterations", horizon, 0..=LONGEST_DYNAMIC)?;
                let seed = seed.of("dynamic");
                let dynamic = Dynamic::new(schedule, &stages, &model.start, since, seed);
                (dynamic.switches(), Some(dynamic.path(&times)))
            }
        };
        let chain = fixed_chain(stages.iter().map(|stage| stage.matrix.clone()), &switches);
        let mut distributions = path_and_limit(model, &chain, since, &times);
        let reference_means = model.mean_strengths(&distributions);
        if let Some(path) = dynamic_path {
            distributions.splice(..times.len(), path);
        }
        Ok(Self {
            model,
            schedule,
            since,
            times,
            stages,
            switches,
            chain,
            distributions,
            reference_means,
        })
    }

    /// The last iteration asked for.
    pub(crate) fn horizon(&self) -> u64 {
        self.times.last().copied().unwrap_or(0)
    }

    /// The mean strength at each of the times and then in the limit, by another `replicate` of the
    /// model that switches rule when this one does.
    pub(crate) fn means_by(&self, replicate: &Model) -> Vec<f64> {
        let stages = replicate.stages(self.schedule).into_iter();
        let chain = fixed_chain(stages.map(|stage| stage.matrix), &self.switches);
        replicate.mean_strengths(&path_and_limit(replicate, &chain, self.since, &self.times))
    }

    /// The iterations at which the chain has converged to so many `decimals` and has settled, under
    /// its last rule.
    pub(crate) fn convergence_times(&self, decimals: u32) -> (Option<u64>, Option<u64>) {
        let (last_switch, last_matrix) = self.chain.last_stage();
        let since = last_switch.max(self.since);
        let at_last_switch = self.chain.advance(&self.model.start, self.since, since);
        let (converged, settled) = convergence_to(decimals, last_matrix, &at_last_switch);
        let iteration = |steps| since.saturating_add(steps);
        (converged.map(iteration), settled.map(iteration))
    }

    /// The expected games of a run up to the horizon. A match's length changes slowly, so it is
    /// taken in the middle of stretches that each grow by a fifth, and that end at every switch.
    pub(crate) fn run_games(&self) -> f64 {
        let mut games = 0.0;
        let mut now = self.model.start.clone();
        let mut known_at = self.since;
        let mut start = 0;
        while start < self.horizon() {
            let stage = self.switches.partition_point(|&after| after <= start);
            let next_switch = self.switches.get(stage).copied().unwrap_or(u64::MAX);
            let end = start.saturating_add(1 + start / 5).min(next_switch).min(self.horizon());
            let middle = start.midpoint(end).max(known_at);
            now = self.chain.advance(&now, known_at, middle);
            known_at = middle;
            games += (end - start) as f64 * now.mean(&self.stages[stage].games);
            start = end;
        }
        games
    }

    /// Warns if a dynamic schedule's switches leave some of its rules unused.
    pub(crate) fn unreached_rule(&self) -> Option<Warning> {
        let rules = self.schedule.rules();
        let last = self.switches.len();
        Warning::when(last + 1 < rules.len(), "rule-not-reached", || {
            format!(
                "Most runs do not get to the rule {} in {LONGEST_DYNAMIC} iterations, so the limit \
                 is that of {}.",
                rules[last + 1],
                rules[last]
            )
        })
    }
}

/// The distribution at each of `times`, and then the limit.
fn path_and_limit(
    model: &Model,
    chain: &markov::Schedule,
    since: u64,
    times: &[u64],
) -> Vec<Distribution> {
    let mut path = Vec::with_capacity(times.len() + 1);
    let mut previous_time = since;
    for &time in times {
        let previous = path.last().unwrap_or(&model.start);
        path.push(chain.advance(previous, previous_time, time));
        previous_time = time;
    }
    path.push(chain.limit(&model.start, since));
    path
}

/// The chain that moves on to the next of some `matrices` after each of `switches`.
pub(super) fn fixed_chain(
    mut matrices: impl Iterator<Item = TransitionMatrix>,
    switches: &[u64],
) -> markov::Schedule {
    let mut chain = markov::Schedule::new(matrices.next().expect("a schedule has a rule"));
    for (matrix, &after) in matrices.zip(switches) {
        chain = chain.switch_after(after, matrix).expect("switches come in order");
    }
    chain
}
