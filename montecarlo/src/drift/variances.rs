//! Where the forecasts' variance comes from, and what more samples would leave of it.
//!
//! The forecasts are those of the climber's own schedule and of neighbouring rules, at the horizon
//! and before it. Their variances are added up, each with a weight.

use std::ops::Range;

use super::forecast::switches;
use super::layout::{Layout, Order};
use super::model::{AS_SAMPLED, Model, Paces};
use super::samples::{Cohort, FEWEST_PILOTS, Samples};
use super::walk::Walk;
use crate::executor::in_parallel;
use crate::stats::{Moments, Z};
use crate::{Budget, Invalid, Rule, Schedule, Seed};

/// Fewer bootstrap replicates than a forecast's are enough to weigh the sources of error.
const REPLICATES: u64 = 40;
/// The forecasts are taken at the horizon, divided by each of these.
const DIVISORS: [u64; 5] = [16, 8, 4, 2, 1];
/// The share of the weight that goes to the climber's own schedule at the horizon, under a budget of
/// games and under one of precision. The rest is spread evenly over all the forecasts.
const GAMES_FOCUS: f64 = 0.2;
const PRECISION_FOCUS: f64 = 0.9;
/// Rules that are often asked about. Those count whose matches are no longer than some pilots'.
const USUAL_RULES: &str = "1/1,2/2,3/4,4/4,5/6,7/10,12/20,55/100,220/400";
/// Smoothing leaves about this share of the variance of measuring at one age.
const SMOOTHED_SHARE: f64 = 0.25;
/// Student's squared quantile for n pilots is about n / (n − this) times the normal one.
const STUDENT_PILOTS: f64 = 2.5;
/// Pilots that have not differed yet may still: their deviation is taken to be at least this share
/// of the range of their strengths.
const LEAST_SD: f64 = 0.02;

/// A path's recent progress is that since this share of its age.
const RECENT_SHARE: f64 = 0.125;
/// The lagged interval from few pilots can be too narrow by chance. So the error of extrapolating
/// by a factor of e is taken to be at least this share of the recent progress.
const LEAST_EXTRAPOLATION_ERROR: f64 = 0.2;

/// The forecasts that the samples are for.
pub(super) struct Questions<'a> {
    pub(super) schedule: &'a Schedule,
    pub(super) horizon: u64,
    pub(super) budget: Budget,
}

/// The variance that is due to one cohort.
pub(super) struct Variance {
    stages: Vec<Stage>,
    /// For each forecast that goes past the path's end: its age, and its weighted variance for each
    /// unit of ln(age / end).
    extrapolations: Vec<(f64, f64)>,
}

/// What one stage of a cohort holds, and how much the forecasts lean on it.
#[derive(Clone, Copy, Default)]
struct Stage {
    end: f64,
    pilots: usize,
    /// The mutants at one age, of all pilots.
    mutants: f64,
    /// The variance between pilots, and that of one reading.
    spread: f64,
    reading_noise: f64,
    /// The sum of the pilots' variances of measuring at one age.
    noise: f64,
    /// The weight of the variance of the path's mean here.
    path_weight: f64,
    /// The weighted variance of the speeds here, times the mutants that it is inverse to.
    speed_variance: f64,
    /// That for a rare run, times the square of the pilots.
    rare_run_variance: f64,
}

/// That of each cohort. `readings` holds those of each pilot at each age, by cohort.
pub(super) fn variances(
    samples: &Samples,
    readings: &[Vec<Vec<usize>>],
    layout: &Layout,
    questions: &Questions,
    seed: Seed,
) -> Result<Vec<Variance>, Invalid> {
    let model = Model::with_replicates(samples, REPLICATES, seed)?;
    let of_cohort = |cohort| Variance::unweighted(&model, cohort, &readings[cohort], layout);
    let mut variances: Vec<Variance> = (0..model.cohorts.len()).map(of_cohort).collect();

    let mut schedules = vec![questions.schedule.clone()];
    schedules.extend(neighbours(samples).into_iter().map(Schedule::from));
    let iterations = DIVISORS.map(|divisor| (questions.horizon / divisor).max(1));
    let is_for_precision = matches!(questions.budget, Budget::Precision(_));
    let focus = if is_for_precision { PRECISION_FOCUS } else { GAMES_FOCUS };
    let even_weight = (1.0 - focus) / (schedules.len() * iterations.len()) as f64;
    for (index, schedule) in schedules.iter().enumerate() {
        let paces: Vec<Paces> = schedule.rules().iter().map(|rule| model.paces(rule)).collect();
        let switches = switches(&model, schedule, &paces, questions.horizon, seed)?;
        let walks: Vec<Vec<Walk>> = in_parallel(REPLICATES as usize + 1, |replicate| {
            Walk::new(&model, replicate).at_each(&paces, &switches, &iterations).collect()
        });
        for time in 0..iterations.len() {
            let is_focus = index == 0 && time + 1 == iterations.len();
            let weight = if is_focus { even_weight + focus } else { even_weight };
            let replicates: Vec<&Walk> = walks.iter().map(|walk| &walk[time]).collect();
            for (cohort, variance) in variances.iter_mut().enumerate() {
                variance.add(&model, cohort, &replicates, weight, is_focus && is_for_precision);
            }
        }
    }
    Ok(variances)
}

/// The pilots' rules, and the usual ones that the samples can answer for.
fn neighbours(samples: &Samples) -> Vec<Rule> {
    let mut rules = samples.rules();
    let longest = rules.iter().map(Rule::usual_games).fold(0.0, f64::max);
    for rule in Rule::parse_list(USUAL_RULES).expect("they are rules") {
        let rule = rule.with_half_draws(samples.half_draws).with_paired_dice(samples.paired_dice);
        if !samples.deterministic && rule.usual_games() <= longest && !rules.contains(&rule) {
            rules.push(rule);
        }
    }
    rules
}

impl Variance {
    /// Before any forecast leans on it.
    fn unweighted(model: &Model, cohort: usize, readings: &[Vec<usize>], layout: &Layout) -> Self {
        let [least, greatest] = model.samples.observed_range();
        let range = if greatest > least { greatest - least } else { 1.0 };
        let mut stages: Vec<Stage> = Vec::new();
        for (stage, indices) in layout.stages.iter().enumerate() {
            let end = layout.end(stage) as f64;
            let mut held = Stage::held(&model.samples.cohorts[cohort], readings, indices.clone());
            if held.pilots == 0 {
                held.reading_noise = stages[stage - 1].reading_noise;
            }
            // Few pilots tell little of their spread, so it goes half way to that of all cohorts.
            let spreads: Vec<f64> =
                model.cohorts.iter().map(|each| square(each.path.sd(end))).collect();
            let spread = (spreads[cohort] + Moments::of(spreads.iter().copied()).mean()) / 2.0;
            stages.push(Stage { end, spread: spread.max(square(LEAST_SD * range)), ..held });
        }
        Self { stages, extrapolations: Vec::new() }
    }

    /// Adds one forecast with this `weight`, from the walks of all `replicates`. If it
    /// `ends_sampling`, it must also allow for a rare run that makes no progress.
    fn add(
        &mut self,
        model: &Model,
        cohort: usize,
        replicates: &[&Walk],
        weight: f64,
        ends_sampling: bool,
    ) {
        let walk = replicates[AS_SAMPLED];
        let (Some(state), Some(estimate)) = (walk.on(cohort), walk.estimate()) else {
            return;
        };
        let path = &model.cohorts[cohort].path;
        let age = state.age.abs();
        // The weights are themselves uncertain.
        let states = || replicates.iter().filter_map(|walk| walk.on(cohort));
        let weight = weight * Moments::of(states().map(|state| square(state.weight))).mean();
        let stage = self.stages.partition_point(|stage| stage.end < age);
        let stage = stage.min(self.stages.len() - 1);
        self.stages[stage].path_weight += weight;
        if ends_sampling {
            self.stages[stage].rare_run_variance += weight * square(estimate.progress / Z);
        }

        let reached = age.min(path.end());
        let progress =
            path.mean(AS_SAMPLED, reached) - path.mean(AS_SAMPLED, RECENT_SHARE * reached);

        if age > path.end() + 1.0 {
            let [below, above] = path.margins(age);
            let rate = square((below + above) / (2.0 * Z)) / libm::log(age / path.end());
            let least_rate = square(LEAST_EXTRAPOLATION_ERROR * progress);
            self.extrapolations.push((age, weight * rate.max(least_rate)));
        }

        // More mutants fix the speeds, and can show the gain of pilots whose path is not level.
        let strengths = states().map(|state| path.mean(AS_SAMPLED, state.age));
        let shifts = replicates.iter().filter_map(|walk| Some(walk.estimate()?.residual_shift));
        let unseen_gain = Moments::of(shifts.map(square)).mean().sqrt().min(progress.abs());
        let variance = square(robust_sd(strengths.collect())) + square(unseen_gain / Z);
        self.add_speeds(age, weight * variance);
    }

    /// Divides the `variance` of the speeds up to `age` among the stages: each has the square of
    /// the time spent in it, over its mutants.
    fn add_speeds(&mut self, age: f64, variance: f64) {
        let mut squares = Vec::new();
        let mut total = 0.0;
        let mut start = 0.0;
        let mut mutants = 0.0;
        for stage in &self.stages {
            if stage.pilots >= FEWEST_PILOTS {
                mutants = stage.mutants;
            }
            let squared = square((age.min(stage.end) - start).max(0.0));
            squares.push(squared);
            total += squared / mutants;
            start = stage.end;
        }
        if total > 0.0 {
            for (stage, squared) in self.stages.iter_mut().zip(squares) {
                stage.speed_variance += variance * squared / total;
            }
        }
    }

    /// Takes the speeds as known.
    pub(super) fn ignore_speeds(&mut self) {
        self.stages.iter_mut().for_each(|stage| stage.speed_variance = 0.0);
    }

    /// The pilots that have run through a `stage`.
    pub(super) fn pilots(&self, stage: usize) -> usize {
        self.stages[stage].pilots
    }

    /// The stages that enough pilots have run through.
    pub(super) fn stages_on_path(&self) -> usize {
        self.stages.partition_point(|stage| stage.pilots >= FEWEST_PILOTS)
    }

    /// What is expected to be left once these `orders` are played.
    pub(super) fn after(&self, orders: &[Order]) -> f64 {
        let mut variance = 0.0;
        // Past the path's end, the forecasts lean on its last stage.
        let mut last = self.stages[0];
        for (stage, order) in self.stages.iter().zip(orders) {
            if stage.pilots + order.pilots >= FEWEST_PILOTS {
                last = stage.with(order);
            }
            variance += stage.path_weight * last.variance_of_mean();
            variance += stage.speed_variance / last.mutants;
            variance += stage.rare_run_variance / square(last.pilots as f64);
        }
        let beyond = |&(age, rate): &(f64, f64)| rate * libm::log(age / last.end).max(0.0);
        variance + self.extrapolations.iter().map(beyond).sum::<f64>()
    }
}

impl Stage {
    /// What the pilots have at the ages of these `indices`.
    fn held(cohort: &Cohort, readings: &[Vec<usize>], indices: Range<usize>) -> Self {
        let ages = indices.len() as f64;
        let mut held = Self::default();
        let mut all_readings = 0.0;
        let pilots = cohort.pilots.iter().zip(readings);
        for (pilot, readings) in pilots.filter(|(pilot, _)| pilot.measured() >= indices.end) {
            held.pilots += 1;
            for index in indices.clone() {
                let noise = square(pilot.errors[index]);
                held.mutants += pilot.broods[index].points.len() as f64 / ages;
                held.noise += noise / ages;
                all_readings += noise * readings[index] as f64 / ages;
            }
        }
        Self { reading_noise: all_readings / held.pilots as f64, ..held }
    }

    fn with(&self, &Order { pilots, tests }: &Order) -> Self {
        Self {
            pilots: self.pilots + pilots,
            mutants: self.mutants + (pilots * tests.mutants) as f64,
            noise: self.noise + pilots as f64 * self.reading_noise / tests.readings as f64,
            ..*self
        }
    }

    /// Widened as an interval is for few pilots.
    fn variance_of_mean(&self) -> f64 {
        let pilots = self.pilots as f64;
        (self.spread + SMOOTHED_SHARE * self.noise / pilots) / (pilots - STUDENT_PILOTS)
    }
}

/// Half the range of the middle two thirds. A speed is a ratio, and from few mutants its tails are
/// far longer than more mutants would leave them.
fn robust_sd(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    let sixth = values.len() / 6;
    (values[values.len() - 1 - sixth] - values[sixth]) / 2.0
}

fn square(value: f64) -> f64 {
    value * value
}
