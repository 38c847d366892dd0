//! The forecast under a schedule.

use super::model::{AS_SAMPLED, Model, Paces};
use super::path::lagged_forecast;
use super::walk::{Estimate, Walk};
use super::{Samples, warnings};
use crate::classic::LONGEST_DYNAMIC;
use crate::executor::{in_parallel, numbered_in_parallel};
use crate::forecast::REPLICATES;
use crate::schedule::Standing;
use crate::stats::{Z, bootstrap_interval};
use crate::{Forecast, Invalid, Limit, Point, Schedule, Seed};

/// A dynamic schedule switches at the median times of this many simulated runs.
const DYNAMIC_RUNS: u64 = 9;

impl Samples {
    /// The forecast under `schedule` at each of `iterations`. Its intervals cover the sampling
    /// error, and the model's error for rules that are unlike the pilots' and ages past their end.
    /// Samples from [`sample_within`](super::sample_within) use a seed of their own for `seed`.
    ///
    /// # Errors
    /// If `iterations` are not in ascending order, the samples are incomplete, a rule fails
    /// [`can_answer`](Self::can_answer), or a dynamic schedule is to go past [`LONGEST_DYNAMIC`].
    /// Also if `schedule` anneals the step.
    pub fn forecast(
        &self,
        schedule: &Schedule,
        iterations: &[u64],
        seed: Seed,
    ) -> Result<Forecast, Invalid> {
        self.forecast_and_last(schedule, iterations, seed).map(|(forecast, _)| forecast)
    }

    /// The forecast, and the estimate behind its last point.
    pub(super) fn forecast_and_last(
        &self,
        schedule: &Schedule,
        iterations: &[u64],
        seed: Seed,
    ) -> Result<(Forecast, Estimate), Invalid> {
        Invalid::unless(iterations.is_sorted(), "iterations", "must be in ascending order")?;
        schedule.check_constant_step("Drift")?;
        let seed = self.seed(seed);
        let model = Model::new(self, seed.of("bootstrap"))?;
        schedule.rules().iter().try_for_each(|rule| self.can_answer(rule))?;
        let paces: Vec<Paces> = schedule.rules().iter().map(|rule| model.paces(rule)).collect();
        let asked = if iterations.is_empty() { &[0] } else { iterations };
        let switches = switches(&model, schedule, &paces, asked[asked.len() - 1], seed)?;

        let walk = |replicate| {
            let walks = Walk::new(&model, replicate).at_each(&paces, &switches, asked);
            walks.map(|walk| walk.estimate()).collect()
        };
        let replicates: Option<Vec<Vec<Estimate>>> =
            in_parallel(REPLICATES as usize + 1, walk).into_iter().collect();
        let replicates = replicates.ok_or_else(|| {
            let cause =
                "these players are deterministic, so its rules must pass the same challengers";
            Invalid::new("schedule", cause)
        })?;
        let point_at = |(index, &iteration): (usize, &u64)| {
            let estimates: Vec<Estimate> = replicates.iter().map(|walk| walk[index]).collect();
            point(&model, iteration, &estimates)
        };
        let mut curve: Vec<Point> = asked.iter().enumerate().map(point_at).collect();
        let Point { mean, sd, interval, .. } = curve[asked.len() - 1];
        curve.truncate(iterations.len());

        let last = replicates[AS_SAMPLED][asked.len() - 1];
        let forecast = Forecast {
            run_games: Some(last.games),
            curve,
            limit: Limit { mean, sd, interval, mean_upper_edge: mean, reached: false },
            converged_at: None,
            settled_at: None,
            warnings: warnings::find(&model, &last, interval)?,
            chain: lagged_forecast(self, &self.cohorts[last.cohort], &[])?.chain,
            outlook: None,
            bounds: self.bounds(),
        };
        Ok((forecast, last))
    }
}

/// From the `estimates` of all replicates.
pub(super) fn point(model: &Model, iteration: u64, estimates: &[Estimate]) -> Point {
    let [low, high] = model.samples.bounds();
    let Estimate { mean, sd, model_margins, .. } = estimates[AS_SAMPLED];
    let sampling = bootstrap_interval(mean, mean, estimates[1..].iter().map(|each| each.mean));
    let widening = estimates[AS_SAMPLED].student_factor();
    let sampling = sampling.map(|end| mean + widening * (end - mean));
    let below = libm::hypot(mean - sampling[0], model_margins[0]);
    let above = libm::hypot(sampling[1] - mean, model_margins[1]);
    Point {
        iteration,
        mean,
        sd,
        interval: [(mean - below).max(low), (mean + above).min(high)],
        quartiles: None,
        sampling_error: (sampling[1] - sampling[0]) / (2.0 * Z),
    }
}

/// The iterations after which the later rules start. For a dynamic schedule, that is the median
/// iteration of each switch that most runs make by the `horizon`.
pub(super) fn switches(
    model: &Model,
    schedule: &Schedule,
    paces: &[Paces],
    horizon: u64,
    seed: Seed,
) -> Result<Vec<u64>, Invalid> {
    if let Some(switches) = schedule.switches() {
        return Ok(switches.to_vec());
    }
    let cause =
        format_args!("a dynamic schedule can be forecast for {LONGEST_DYNAMIC} at the most");
    Invalid::unless(horizon <= LONGEST_DYNAMIC, "iterations", cause)?;
    let simulate = |run: u64| {
        let mut stream = seed.of("dynamic").at(run).stream();
        let mut walk = Walk::new(model, AS_SAMPLED);
        let mut standing = Standing::default();
        let mut switches = vec![u64::MAX; paces.len() - 1];
        while standing.iteration < horizon && standing.stage < switches.len() {
            let stage = standing.stage;
            // The pass rate changes slowly, so it is brought up to date once in a hundredth.
            if standing.iteration as f64 >= 1.01 * walk.iterations {
                walk.until_iteration(&paces[stage], standing.iteration as f64 + 1.0);
            }
            standing.record(schedule, stream.chance(walk.pass_rate));
            if standing.stage > stage {
                switches[stage] = standing.iteration;
                walk.until_iteration(&paces[stage], standing.iteration as f64);
                walk.until_iteration(&paces[standing.stage], standing.iteration as f64 + 1.0);
            }
        }
        switches
    };
    let runs: Vec<Vec<u64>> = numbered_in_parallel(DYNAMIC_RUNS, simulate);
    let median = |stage: usize| {
        let mut times: Vec<u64> = runs.iter().map(|switches| switches[stage]).collect();
        times.sort_unstable();
        times[times.len() / 2]
    };
    Ok((0..paces.len() - 1).map(median).collect())
}
