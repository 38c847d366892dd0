//! From samples to a forecast: the chain, its path and limit, and their bootstrap intervals.

use m2ical_markov::{self as markov, Distribution};

use super::dynamic::{Dynamic, LONGEST_DYNAMIC};
use super::model::{Iteration, Model};
use super::{Samples, check_schedule, warnings};
use crate::executor::numbered_in_parallel;
use crate::forecast::{REPLICATES, USUAL_DECIMALS, convergence_to};
use crate::rule::PairOdds;
use crate::schedule::Switch;
use crate::stats::bootstrap_interval;
use crate::{Chain, Forecast, Invalid, Limit, Point, Schedule, Seed};

/// What a chain says of the iterations asked for.
struct Prediction {
    /// The distribution over the classes at each of those iterations, and then in the limit.
    distributions: Vec<Distribution>,
    /// The chain with fixed switches that the limit comes from.
    chain: markov::Schedule,
    /// The iterations after which that chain switches rule.
    switches: Vec<u64>,
    /// That chain's mean strength, for each of `distributions`. Bootstrap replicates are compared
    /// with these, because they too have fixed switches.
    reference_means: Vec<f64>,
}

impl Samples {
    /// The forecast under `schedule`, at each of `iterations`. The seed is for the bootstrap, and
    /// for simulating a dynamic schedule. Iterations before the time lag are left out.
    ///
    /// # Errors
    /// If stored samples are incomplete, if `iterations` are not in ascending order, if a
    /// dynamic schedule is asked about one past [`LONGEST_DYNAMIC`], or if `schedule` fails
    /// [`can_forecast`](super::Checked::can_forecast).
    pub fn forecast(
        &self,
        schedule: &Schedule,
        iterations: &[u64],
        seed: Seed,
    ) -> Result<Forecast, Invalid> {
        self.check()?;
        check_schedule(schedule, self.printed_odds)?;
        Invalid::unless(iterations.is_sorted(), "iterations", "must be in ascending order")?;
        let times: Vec<u64> =
            iterations.iter().copied().filter(|&time| time >= self.start).collect();

        // Counts become probabilities, and each rule a transition matrix.
        let model = Model::new(self, None);
        let stages = model.stages(schedule);

        // Run the chain, and then again on reweighted counts for the intervals.
        let prediction = self.predict(&model, schedule, &stages, &times, seed)?;
        let replicates = self.bootstrap(schedule, &prediction.switches, &times, seed);

        let point = |index, iteration| prediction.point(index, iteration, &model, &replicates);
        let curve = times.iter().enumerate().map(|(index, &time)| point(index, time)).collect();
        let limit = self.limit(point(times.len(), 0), &prediction.distributions[times.len()]);
        let (converged_at, settled_at) = self.convergence_times(&model, &prediction.chain);
        let mut warnings =
            warnings::find(self, &schedule.rules()[0], &prediction.distributions, horizon(&times));
        warnings.extend(warnings::unreached_rule(schedule.rules(), prediction.switches.len()));
        Ok(Forecast {
            run_games: None,
            curve,
            limit,
            converged_at,
            settled_at,
            warnings,
            chain: self.describe_chain(model, &stages[0]),
            outlook: None,
            bounds: [0.0, 1.0],
        })
    }

    /// Follows the chain under `schedule`. A dynamic schedule has a path of its own, but for the
    /// limit and the intervals it is fixed at its median switches, which do not depend on `times`.
    fn predict(
        &self,
        model: &Model,
        schedule: &Schedule,
        stages: &[Iteration],
        times: &[u64],
        seed: Seed,
    ) -> Result<Prediction, Invalid> {
        let (switches, dynamic_path) = match &schedule.switch {
            Switch::After(after) => (after.clone(), None),
            Switch::OnSuccesses { .. } => {
                Invalid::outside("iterations", horizon(times), 0..=LONGEST_DYNAMIC)?;
                let seed = seed.of("dynamic");
                let dynamic = Dynamic::new(schedule, stages, &model.start, self.start, seed);
                (dynamic.switches(), Some(dynamic.path(times)))
            }
        };
        let chain = fixed_chain(stages, &switches);
        let mut distributions = self.path_and_limit(model, &chain, times);
        let reference_means = model.mean_strengths(&distributions);
        if let Some(path) = dynamic_path {
            distributions.splice(..times.len(), path);
        }
        Ok(Prediction { distributions, chain, switches, reference_means })
    }

    /// The distribution at each of `times`, and then the limit.
    fn path_and_limit(
        &self,
        model: &Model,
        chain: &markov::Schedule,
        times: &[u64],
    ) -> Vec<Distribution> {
        let mut path = Vec::with_capacity(times.len() + 1);
        let mut previous_time = self.start;
        for &time in times {
            let previous = path.last().unwrap_or(&model.start);
            path.push(chain.advance(previous, previous_time, time));
            previous_time = time;
        }
        path.push(chain.limit(&model.start, self.start));
        path
    }

    /// For each replicate of a Bayesian bootstrap, the mean strength at each of `times` and then
    /// in the limit.
    fn bootstrap(
        &self,
        schedule: &Schedule,
        switches: &[u64],
        times: &[u64],
        seed: Seed,
    ) -> Vec<Vec<f64>> {
        let replicate = |index| {
            let model = Model::new(self, Some(seed.of("bootstrap").at(index).stream()));
            let chain = fixed_chain(&model.stages(schedule), switches);
            model.mean_strengths(&self.path_and_limit(&model, &chain, times))
        };
        numbered_in_parallel(REPLICATES, replicate)
    }

    /// The limit's `point`, together with the mean that the thesis would give its `distribution`.
    fn limit(&self, point: Point, distribution: &Distribution) -> Limit {
        let upper_edges: Vec<f64> = self.class_edges().map(|[_, upper]| upper).collect();
        Limit {
            mean: point.mean,
            sd: point.sd,
            interval: point.interval,
            mean_upper_edge: distribution.mean(&upper_edges),
            reached: true,
        }
    }

    /// The iterations at which the chain has converged and has settled, under its last rule.
    fn convergence_times(
        &self,
        model: &Model,
        chain: &markov::Schedule,
    ) -> (Option<u64>, Option<u64>) {
        let (last_switch, last_matrix) = chain.last_stage();
        let since = last_switch.max(self.start);
        let at_last_switch = chain.advance(&model.start, self.start, since);
        let decimals = self.decimals.unwrap_or(USUAL_DECIMALS);
        let (converged, settled) = convergence_to(decimals, last_matrix, &at_last_switch);
        let iteration = |steps| since.saturating_add(steps);
        (converged.map(iteration), settled.map(iteration))
    }

    /// The classes and the first rule's matrix, for reports.
    fn describe_chain(&self, model: Model, first_stage: &Iteration) -> Chain {
        Chain {
            edges: self.class_edges().collect(),
            sizes: self.classes.iter().map(|class| class.seen).collect(),
            lag: 1,
            transitions: first_stage.matrix.clone(),
            wins: model.duels.iter().map(|row| row.iter().map(score_as_first).collect()).collect(),
            values: model.values,
        }
    }

    /// The lower and upper strength of each class that has members.
    fn class_edges(&self) -> impl Iterator<Item = [f64; 2]> {
        let edge = |index: usize| index as f64 / self.divisions as f64;
        self.classes.iter().map(move |class| [edge(class.index), edge(class.index + 1)])
    }
}

impl Prediction {
    /// The mean, spread and interval of the distribution at `index`.
    fn point(&self, index: usize, iteration: u64, model: &Model, replicates: &[Vec<f64>]) -> Point {
        let mean = self.distributions[index].mean(&model.values);
        let sd = self.distributions[index].spread(&model.values);
        let replicate_means = replicates.iter().map(|means| means[index]);
        let interval = bootstrap_interval(mean, self.reference_means[index], replicate_means);
        Point::sampled(iteration, mean, sd, interval.map(|end| end.clamp(0.0, 1.0)))
    }
}

/// The last iteration asked for.
fn horizon(times: &[u64]) -> u64 {
    times.last().copied().unwrap_or(0)
}

/// The expected score in the first seat, with a draw as a half.
fn score_as_first(odds: &PairOdds) -> f64 {
    let [_, draws, wins] = odds;
    wins.iter().sum::<f64>() + draws.iter().sum::<f64>() / 2.0
}

/// The chain that moves on to the next of `stages` after each of `switches`.
fn fixed_chain(stages: &[Iteration], switches: &[u64]) -> markov::Schedule {
    let mut chain = markov::Schedule::new(stages[0].matrix.clone());
    for (stage, &after) in stages[1..].iter().zip(switches) {
        chain = chain.switch_after(after, stage.matrix.clone()).expect("switches come in order");
    }
    chain
}
