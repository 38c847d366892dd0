//! From a checked experiment to its findings.

mod course;
mod forecast;
mod logs;
mod outputs;
mod pilots;
mod runs;
mod tournament;
mod train;

use std::path::Path;
use std::time::Instant;

pub(crate) use course::{Course, courses};
pub use logs::LogForecast;
use m2ical_montecarlo::{Invalid, lagged};
pub(crate) use runs::runs_a_unit;

use crate::error::Result;
use crate::file::Spec;
use crate::file::task::{Measure, Task};
use crate::learners::Trainer;
use crate::measure::Yardstick;
use crate::problem::Problem;
use crate::results::{Figures, Model, Results, Row};
use crate::saved::Candidate;
use crate::work::{Folder, Holding, Role, Scheduler};
use crate::{Error, Experiment, Job, Observer, Shard, limits};

/// What one cell has found.
#[derive(Default)]
struct Findings {
    games: u64,
    figures: Figures,
    curve: Vec<Row>,
    /// Each run's measurements, if the runs are few.
    runs: Vec<Vec<(u64, f64)>>,
    model: Option<Model>,
    /// Of a lagged forecast, to compare it with others.
    outlook: Option<lagged::Outlook>,
    best: Option<Candidate>,
    /// Other players worth keeping, by their files' names.
    players: Vec<(String, Candidate)>,
}

struct Context<'a> {
    experiment: &'a Experiment,
    scheduler: &'a Scheduler<'a>,
}

impl Context<'_> {
    fn cells(&self) -> std::ops::Range<usize> {
        0..self.experiment.cells.len()
    }

    fn spec(&self, cell: usize) -> &Spec {
        &self.experiment.cells[cell].spec
    }

    fn problem(&self, cell: usize) -> Result<Problem> {
        Problem::new(self.spec(cell), &self.experiment.files, &self.scheduler.job.stop)
            .map_err(unchecked)
    }
}

/// A fault that the checks should have caught.
fn unchecked(fault: Invalid) -> Error {
    Error::Input(fault.to_string())
}

fn measure(spec: &Spec) -> &Measure {
    spec.measure.as_ref().expect("defaults are filled in on loading")
}

fn trainer<'a>(
    spec: &Spec,
    problem: &'a Problem,
) -> std::result::Result<Box<dyn Trainer + 'a>, Invalid> {
    let learner =
        spec.learner.as_ref().ok_or_else(|| Invalid::new("", "this task needs a learner"));
    learner
        .and_then(|learner| learner.entry().trainer(problem))
        .map_err(|fault| fault.within("learner"))
}

/// Checks one cell's learner, measure and task against its problem.
pub(crate) fn check(spec: &Spec, problem: &Problem) -> std::result::Result<(), Invalid> {
    let trains = !matches!(&spec.task, Task::Tournament(tournament) if tournament.champions == 0);
    let trainer = (trains || spec.learner.is_some()).then(|| trainer(spec, problem)).transpose()?;
    Yardstick::new(problem, measure(spec), None).map_err(|fault| fault.within("measure"))?;
    let budget = |iterations: Option<u64>, games: Option<u64>| {
        let (Some(games), Some(learner)) = (games, &spec.learner) else { return Ok(()) };
        let cost = learner.entry().cost();
        Invalid::unless(
            iterations.is_none(),
            "games",
            "give iterations or games, not both; the other can be set to None",
        )?;
        Invalid::outside("games", games, 1..=limits::DURATION)?;
        Invalid::unless(cost.games > 0.0, "games", "this learner plays no games; give iterations")?;
        Invalid::unless(
            games >= cost.first_games,
            "games",
            format_args!(
                "a budget of {games} is smaller than the first tournament, which takes {}",
                cost.first_games
            ),
        )
    };
    let task = || match (&spec.task, &trainer) {
        (Task::Train(train), _) => {
            budget(train.iterations, train.games)?;
            Invalid::outside("runs", train.runs, 1..=limits::RUNS)?;
            Invalid::outside("final_games", train.final_games.unwrap_or(1), 1..=limits::GAMES)?;
            courses(spec)[0].check(["runs", "iterations", "measure_every"])
        }
        (Task::Tournament(tournament), _) => budget(tournament.iterations, tournament.games)
            .and_then(|()| tournament::check(spec, tournament, problem)),
        (Task::Forecast(forecast), trainer) => trainer
            .as_ref()
            .map_or(Ok(()), |trainer| forecast::check(spec, forecast, problem, &**trainer)),
    };
    task().map_err(|fault| fault.within("task"))
}

impl Experiment {
    /// Runs it in `folder`, carrying on from whatever is there, and writes the results.
    pub fn run(&self, folder: &Path, job: &Job, observer: &dyn Observer) -> Result<Results> {
        self.work(folder, Role::Whole, job, observer, outputs::write)
    }

    /// Does one shard's units, for [`merge`](Self::merge) to finish.
    pub fn run_shard(
        &self,
        folder: &Path,
        shard: &Shard,
        job: &Job,
        observer: &dyn Observer,
    ) -> Result<()> {
        match self.work(folder, Role::Shard(shard.clone()), job, observer, |_, _, _| Ok(())) {
            Err(Error::Missing(_)) => Ok(()),
            other => other,
        }
    }

    /// Writes the results from the units in `folder`. It computes none, and names any that are missing.
    pub fn merge(&self, folder: &Path, job: &Job, observer: &dyn Observer) -> Result<Results> {
        self.work(folder, Role::Merge, job, observer, outputs::write)
    }

    fn work<T>(
        &self,
        path: &Path,
        role: Role,
        job: &Job,
        observer: &dyn Observer,
        finish: fn(&Context, Vec<Findings>, Instant) -> Result<T>,
    ) -> Result<T> {
        let started = Instant::now();
        let folder = Folder::open(
            path,
            self,
            if matches!(role, Role::Shard(_)) { Holding::Shared } else { Holding::Alone },
        )?;
        let scheduler = Scheduler {
            folder: &folder,
            role,
            job,
            observer,
            seed: self.spec.seed,
            failure: Default::default(),
            saving: Default::default(),
        };
        let context = Context { experiment: self, scheduler: &scheduler };
        let findings = job.install(|| match self.spec.task {
            Task::Forecast(_) => forecast::run(&context),
            Task::Train(_) => train::run(&context),
            Task::Tournament(_) => tournament::run(&context),
        })?;
        finish(&context, findings, started)
    }
}
