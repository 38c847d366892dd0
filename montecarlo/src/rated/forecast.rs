//! What the posterior says of any schedule of match rules.

use super::chain::Draw;
use super::samples::Samples;
use crate::executor::each_in_parallel;
use crate::forecast::USUAL_DECIMALS;
use crate::model::{Absorbing, Model, Plan, Prediction};
use crate::stats::{Moments, Z, around, bootstrap_interval};
use crate::{Forecast, Invalid, Limit, Passage, Point, Rule, Schedule, Seed, Warning};

/// A rule of more games has odds that are slow to work out, so it gets fewer replicates.
const QUICK_GAMES: u32 = 30;

impl Samples {
    /// The forecast under `schedule`, at each of `iterations`. The seed is for simulating a dynamic
    /// schedule.
    ///
    /// # Errors
    /// If stored samples are incomplete, if `iterations` are not in ascending order, or if a dynamic
    /// schedule is asked about one past [`LONGEST_DYNAMIC`](crate::classic::LONGEST_DYNAMIC).
    pub fn forecast(
        &self,
        schedule: &Schedule,
        iterations: &[u64],
        seed: Seed,
    ) -> Result<Forecast, Invalid> {
        self.check()?;
        let model = self.model(&self.centre());
        let prediction = Prediction::new(&model, schedule, 0, iterations, seed)?;
        let replicates = self.replicate(schedule.rules(), |model| prediction.means_by(&model));

        let Prediction { times, distributions, .. } = &prediction;
        let point = |index: usize, iteration: u64| {
            let means = Moments::of(replicates.iter().map(|means| means[index]));
            let mean = distributions[index].mean(&model.values);
            let sd = distributions[index].spread(&model.values);
            let sampled = Point::sampled(iteration, mean, sd, around(mean, Z * means.sd()));
            Point { interval: self.interval(mean, means.sd(), schedule.rules()), ..sampled }
        };
        let edges = edges(&model);
        let Point { mean, sd, interval, .. } = point(times.len(), 0);
        let upper_edges: Vec<f64> = edges.iter().map(|[_, upper]| *upper).collect();
        let mean_upper_edge = distributions[times.len()].mean(&upper_edges);
        let (converged_at, settled_at) = prediction.convergence_times(USUAL_DECIMALS);
        let at_horizon = distributions[..times.len()].last();
        let warnings = [
            self.misfit_warning(schedule.rules()),
            at_horizon.and_then(|now| self.tail_warning(now)),
            at_horizon.and_then(|now| Warning::at_the_panels_end(now.mean(&model.values))),
            prediction.unreached_rule(),
            self.precision_warning(),
        ];
        Ok(Forecast {
            curve: times.iter().enumerate().map(|(index, &time)| point(index, time)).collect(),
            limit: Limit { mean, sd, mean_upper_edge, interval, reached: true },
            converged_at,
            settled_at,
            warnings: warnings.into_iter().flatten().collect(),
            chain: model.describe(edges, self.sizes.clone(), &prediction.stages[0]),
            outlook: None,
            run_games: Some(prediction.run_games()),
            bounds: [0.0, 1.0],
        })
    }

    /// Whether a single run gets to the strength `target` by the iteration `horizon`. For a
    /// target that few candidates reach, a small error in their strength is a large one in the
    /// chance, so the interval is wide.
    ///
    /// # Errors
    /// As for [`forecast`](Self::forecast), and unless the target is from 0 to 1.
    pub fn passage(
        &self,
        schedule: &Schedule,
        target: f64,
        horizon: u64,
        seed: Seed,
    ) -> Result<Passage, Invalid> {
        self.check()?;
        Invalid::outside("target", target, 0.0..=1.0)?;
        let model = self.model(&self.centre());
        let switches = Prediction::new(&model, schedule, 0, &[horizon], seed)?.switches;
        let models = self.replicate(schedule.rules(), |model| model);
        let error = self.tail_error(target, schedule.rules());
        let mut stream = seed.of("tail").stream();
        // The errors come in opposite pairs, so that they do not move the target on average.
        let shifts = std::iter::repeat_with(|| error * stream.normal()).flat_map(|it| [it, -it]);
        let replicates: Vec<(Model, f64)> = models.into_iter().zip(shifts).collect();
        let chains = each_in_parallel(&replicates, |(model, shift)| {
            Absorbing::new(model, &edges(model), target + shift, schedule, &switches, 0)
        });
        let chances_by = |iteration| each_in_parallel(&chains, |chain| chain.chance_by(iteration));
        let chance_by = |iteration| Moments::of(chances_by(iteration)).mean();
        let chance = chance_by(horizon);
        Ok(Passage {
            chance,
            interval: bootstrap_interval(chance, chance, chances_by(horizon).into_iter()),
            iteration: Absorbing::median(horizon, chance_by),
        })
    }

    /// The schedule made of `rules` that has the highest expected strength after `games` games. The
    /// search is that of [`classic::Samples::plan`](crate::classic::Samples::plan).
    ///
    /// # Errors
    /// If `games` is not from 1 to 10¹², there are no `rules`, or stored samples are incomplete.
    pub fn plan(&self, rules: &[Rule], games: u64) -> Result<Plan, Invalid> {
        self.check()?;
        Plan::check_question(rules, games)?;
        let replicates = each_in_parallel(&self.few_draws(), |draw| self.model(draw));
        let mut plan = Plan::search(&self.model(&self.centre()), &replicates, rules, games)?;
        let [low, high] = plan.interval;
        let error = (high - plan.strength).max(plan.strength - low) / Z;
        plan.interval = self.interval(plan.strength, error, plan.schedule.rules());
        plan.warnings.extend(self.misfit_warning(plan.schedule.rules()));
        Ok(plan)
    }

    /// The 95% interval of a `mean` with this posterior `sd`, allowing for the model's own error.
    fn interval(&self, mean: f64, sd: f64, rules: &[Rule]) -> [f64; 2] {
        let error = libm::hypot(sd, self.model_error(mean, rules));
        around(mean, Z * error).map(|end| end.clamp(0.0, 1.0))
    }

    /// A `figure` of the model of each draw, or of fewer if some of the `rules` are long.
    fn replicate<T: Send>(&self, rules: &[Rule], figure: impl Fn(Model) -> T + Sync) -> Vec<T> {
        let are_quick = rules.iter().all(|rule| rule.games() <= QUICK_GAMES);
        let draws = if are_quick { self.draws.clone() } else { self.few_draws() };
        each_in_parallel(&draws, |draw| figure(self.model(draw)))
    }

    fn few_draws(&self) -> Vec<Draw> {
        let stride = self.draws.len().div_ceil(Plan::REPLICATES as usize);
        self.draws.iter().copied().step_by(stride).collect()
    }
}

/// The least and the greatest strength in each cell: halfway to its neighbours'.
fn edges(model: &Model) -> Vec<[f64; 2]> {
    let values = &model.values;
    let between = |one: usize, other: usize| values[one].midpoint(values[other]);
    let last = values.len() - 1;
    let of_cell =
        |cell: usize| [between(cell.saturating_sub(1), cell), between(cell, last.min(cell + 1))];
    (0..=last).map(of_cell).collect()
}
