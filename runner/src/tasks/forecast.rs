//! A forecast, and the real runs that check it. The runs never feed the model.

use m2ical_montecarlo::{self as montecarlo, Invalid, Seed, Validation, classic, lagged};

use super::pilots::{Pilots, check_target};
use super::runs::{History, run_all};
use super::{Context, Course, Findings, courses, train, unchecked};
use crate::error::{Error, Result, gather};
use crate::estimate::games_a_second;
use crate::file::task::{Ageing, Estimator, Forecast, Lagged, Measure, RANDOM_CANDIDATES, Task};
use crate::file::{Convert, Spec};
use crate::learners::Trainer;
use crate::measure::Yardstick;
use crate::problem::Problem;
use crate::results::{Chain, ClassicModel, Model, Row, Verdict};
use crate::work::Sampling;
use crate::{FORMAT, limits};

pub(super) fn check(
    spec: &Spec,
    task: &Forecast,
    problem: &Problem,
    trainer: &dyn Trainer,
) -> std::result::Result<(), Invalid> {
    Invalid::outside("tolerance", task.tolerance, 0.0..=1e6)?;
    Invalid::unless(
        task.validation_runs != 1,
        "validation_runs",
        "one run cannot check a forecast; give 0, or 2 or more",
    )?;
    let courses = courses(spec);
    courses[0].check(["validation_runs", "iterations", "measure_every"])?;
    let estimator = || match &task.estimator {
        Estimator::Classic(settings) => {
            settings.convert().checked()?;
            Invalid::outside("opponents", settings.opponents, 1..=limits::GAMES / 2)?;
            let climber = trainer.climber().ok_or_else(|| Invalid::new("", "Classic models one incumbent and its challenger, as in Scsa and HillClimber; use Lagged for this learner"))?;
            Invalid::unless(
                matches!(spec.measure, Some(Measure::Strength(_))),
                "",
                "Classic needs the measure Strength",
            )?;
            let short = climber.schedule().switches().is_some()
                || task.iterations <= classic::LONGEST_DYNAMIC;
            Invalid::unless(
                short,
                "",
                format_args!(
                    "a dynamic schedule can be forecast for {} iterations at the most",
                    classic::LONGEST_DYNAMIC
                ),
            )
        }
        Estimator::Lagged(settings) => {
            settings.convert().check()?;
            courses[1].check(["pilots", "pilot_iterations", "lag"])?;
            let fewest = if settings.ageing == Ageing::Never { lagged::FEWEST_RUNS } else { 1 };
            Invalid::outside("pilots", settings.pilots, fewest as u64..=limits::RUNS)?;
            let scale = Yardstick::new(problem, super::measure(spec), None)?.scale();
            check_target("target", settings.target, scale)?;
            let lags = lagged::FEWEST_LAGS;
            Invalid::unless(
                settings.pilot_iterations / settings.lag >= lags,
                "pilot_iterations",
                format_args!("pilots must last at least {lags} lags of {}", settings.lag),
            )
        }
    };
    estimator().map_err(|fault| fault.within("estimator"))
}

pub(super) fn run(context: &Context) -> Result<Vec<Findings>> {
    let course = |index: usize| {
        context
            .cells()
            .filter_map(|cell| Some((cell, courses(context.spec(cell)).get(index)?.clone())))
            .collect::<Vec<_>>()
    };
    let (real, pilots) = (course(0), course(1));
    // None of these waits for another, so a shard does its share of all.
    let samples = gather(context.cells().map(|cell| sample(context, cell)));
    let [pilot_runs, real_runs] = [&pilots, &real].map(|courses| run_all(context, courses, false));
    gather(
        [
            samples.as_ref().map(|_| ()),
            pilot_runs.as_ref().map(|_| ()),
            real_runs.as_ref().map(|_| ()),
        ]
        .map(|part| part.map_err(Error::clone)),
    )?;

    let mut pilots = pilots.into_iter().zip(pilot_runs?);
    let findings =
        real.iter().zip(real_runs?).zip(samples?).map(|(((cell, course), histories), classic)| {
            let spec = context.spec(*cell);
            let Task::Forecast(task) = &spec.task else {
                unreachable!("all cells have one kind of task")
            };
            let times = course.times();
            let seed = Seed::new(spec.seed).of("forecast");
            let mut findings = train::observe(course, &histories, super::measure(spec));
            let forecast = match (classic, &task.estimator) {
                (Some((samples, schedule)), _) => {
                    findings.games += samples.games();
                    let forecast = samples.forecast(&schedule, &times, seed).map_err(unchecked)?;
                    let model = ClassicModel::new(samples, &schedule, times.clone(), spec.seed);
                    findings.add_forecast(&forecast, Some(model));
                    forecast
                }
                (None, Estimator::Lagged(settings)) => {
                    let ((_, course), runs) =
                        pilots.next().expect("each lagged cell has its pilots");
                    findings.games += runs.iter().map(History::games).sum::<u64>();
                    let logs = logs_of(&course, &runs);
                    let pilots = as_pilots(context, *cell, settings, &logs)?;
                    pilots.forecast(&times, seed, &mut findings).map_err(unchecked)?
                }
                (None, Estimator::Classic(_)) => unreachable!("it has been sampled"),
            };
            let observed: Vec<_> = (0..times.len())
                .map(|time| (times[time], train::strengths(&histories, time)))
                .collect();
            findings.figures.validation = Some(Verdict::new(
                Validation::new(&forecast, &observed, task.tolerance),
                histories.len(),
            ));
            Ok(findings)
        });
    findings.collect()
}

fn logs_of(course: &Course, runs: &[History]) -> Vec<Vec<(u64, f64)>> {
    let times = course.times();
    runs.iter().map(|run| run.log(&times)).collect()
}

fn as_pilots<'a>(
    context: &Context,
    cell: usize,
    estimator: &Lagged,
    runs: &'a [Vec<(u64, f64)>],
) -> Result<Pilots<'a>> {
    let measure = super::measure(context.spec(cell));
    let scale = Yardstick::new(&context.problem(cell)?, measure, None).map_err(unchecked)?.scale();
    let mut settings: lagged::Settings = estimator.convert();
    settings.lower_is_better = *measure == Measure::Losses;
    Ok(Pilots { runs, names: &[], scale, settings, target: estimator.target })
}

fn sample(
    context: &Context,
    cell: usize,
) -> Result<Option<(classic::Samples, montecarlo::Schedule)>> {
    let spec = context.spec(cell);
    let Task::Forecast(Forecast { estimator: Estimator::Classic(settings), .. }) = &spec.task
    else {
        return Ok(None);
    };
    let problem: Problem = context.problem(cell)?;
    let trainer = super::trainer(spec, &problem).map_err(unchecked)?;
    let climber = trainer.climber().expect("it was checked to be one");
    let gauge = Yardstick::new(&problem, super::measure(spec), Some(2 * settings.opponents))
        .map_err(unchecked)?;
    let executor = Sampling {
        scheduler: context.scheduler,
        problem: &problem,
        cell,
        games_a_second: games_a_second(spec),
    };
    let mut settings: classic::Settings = settings.convert();
    settings.centred &= matches!(super::measure(spec), Measure::Strength(strength) if strength.panel == [RANDOM_CANDIDATES]);
    let samples = climber.sample(
        &gauge,
        &settings.checked().map_err(unchecked)?,
        Seed::new(spec.seed).of("classic"),
        &executor,
    )?;
    Ok(Some((samples, climber.schedule().clone())))
}

impl Findings {
    /// Adds a forecast to the figures and the curve.
    pub(super) fn add_forecast(
        &mut self,
        forecast: &montecarlo::Forecast,
        classic: Option<ClassicModel>,
    ) {
        for point in &forecast.curve {
            let index = self
                .curve
                .binary_search_by_key(&point.iteration, |row| row.iteration)
                .unwrap_or_else(|index| {
                    self.curve.insert(index, Row { iteration: point.iteration, ..Row::default() });
                    index
                });
            self.curve[index].expect(point);
        }
        self.figures.add_forecast(forecast, if classic.is_some() { "classic" } else { "lagged" });
        self.model = Some(Model {
            format: FORMAT,
            chain: Chain::from(&forecast.chain),
            classic,
            backtests: Vec::new(),
        });
    }
}
