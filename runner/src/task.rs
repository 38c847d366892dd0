//! What the runner needs of a task, and what a task is given.

use m2ical_files::{Error, Result};
use m2ical_montecarlo::Invalid;
use m2ical_results::ExpectedCost;

use crate::findings::Findings;
use crate::learner::{Cost, LearnerEntry};
use crate::measure::Measure;
use crate::problem::Problem;
use crate::run_plan::RunPlan;
use crate::runs::History;
use crate::sampling::Sampling;
use crate::setup::{Setup, unchecked};
use crate::trainer::Trainer;
use crate::work::Scheduler;

/// The length of a run, where a task gives neither iterations nor games.
pub(crate) const USUAL_ITERATIONS: u64 = 500;
/// The units of a phase whose size is not known beforehand.
pub(crate) const MANY_UNITS: u64 = u64::MAX;

/// What tasks and estimators have in common: settings that may ask for work beyond plain runs.
pub(crate) trait Work: Send + Sync {
    /// The measure that it needs, where that is not the learner's or the game's usual one.
    fn measure(&self, _learner: Option<&dyn LearnerEntry>) -> Option<Measure> {
        None
    }

    /// The amounts that may be raised without spoiling work already done.
    fn amounts(&mut self) -> Vec<&mut u64> {
        Vec::new()
    }

    /// Resets the settings that only ask something of the results, and so spoil no work.
    fn forget_questions(&mut self) {}

    /// Every phase that it can have besides runs, whatever its settings, in order.
    fn phases(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// The units that it has in one of those: 0 if none, and [`MANY_UNITS`] if that is not known.
    fn units(&self, _phase: &str, _setup: &Setup) -> u64 {
        0
    }

    /// Adds what those phases take to what the runs do.
    fn add_needs(&self, _needs: &mut Needs, _setup: &Setup) {}
}

/// A task's settings in the file.
pub(crate) trait TaskEntry: Work {
    /// Writes out the defaults that depend on its other fields.
    fn fill(&mut self) {}

    /// The names of players in it, each with the path of its field.
    fn player_names(&mut self) -> Vec<(String, &mut String)> {
        Vec::new()
    }

    fn needs_learner(&self) -> bool {
        true
    }

    /// The budget of a run, if that is in games.
    fn games(&self) -> Option<u64> {
        None
    }

    /// The real runs, and then any pilots, for a learner of this `cost`. They are made for all
    /// cells together.
    fn run_plans(&self, cost: Cost) -> Vec<RunPlan>;

    /// Checks the settings. It plays no game.
    fn check(&self, cell: &CellToCheck) -> std::result::Result<(), Invalid>;

    /// Does the work of its other phases, and says what the cell has found.
    fn findings(&self, cell: &RunningCell) -> Result<Findings>;
}

/// A rough reckoning of one cell.
#[derive(Default)]
pub(crate) struct Needs {
    /// A line for each step.
    pub(crate) steps: Vec<String>,
    pub(crate) games: f64,
    /// Those of them that the real runs play, and those of one measurement.
    pub(crate) real_games: f64,
    pub(crate) reading_games: u64,
    /// Of a forecast.
    pub(crate) cost: Option<ExpectedCost>,
    /// Counts of a player's losses over all replies.
    pub(crate) counts: f64,
    /// Whether a run ends once its player is perfect.
    pub(crate) may_stop_early: bool,
    /// The seconds of fitting a model, on one thread.
    pub(crate) fitting_seconds: f64,
    pub(crate) runs: u64,
    /// The size of one candidate.
    pub(crate) candidate_bytes: f64,
    /// Memory held until the end, and for a while by each thread.
    pub(crate) kept_bytes: f64,
    pub(crate) working_bytes: f64,
}

/// A cell whose game, player, learner and measure have passed their own checks.
pub(crate) struct CellToCheck<'a> {
    pub(crate) setup: Setup<'a>,
    pub(crate) problem: &'a Problem,
    pub(crate) trainer: Option<&'a dyn Trainer>,
}

/// The finished runs of one plan.
pub(crate) struct Runs {
    pub(crate) plan: RunPlan,
    pub(crate) histories: Vec<History>,
}

pub(crate) struct RunningCell<'a> {
    /// Its place in the sweep, from 0.
    pub(crate) index: usize,
    pub(crate) is_in_sweep: bool,
    pub(crate) setup: Setup<'a>,
    pub(crate) scheduler: &'a Scheduler<'a>,
    /// Of the plans whose runs this process has in full.
    pub(crate) finished: Vec<Runs>,
}

impl RunningCell<'_> {
    /// A shard has only its share of a phase, and then gets [`Error::Missing`]. So a task does all
    /// that needs no runs before it gives up on them.
    pub(crate) fn runs(&self, phase: &str) -> Result<&Runs> {
        // The phase has named its own missing units.
        self.finished.iter().find(|runs| runs.plan.phase == phase).ok_or(Error::Missing(Vec::new()))
    }

    pub(crate) fn problem(&self) -> Result<Problem> {
        self.setup.problem(&self.scheduler.job.stop).map_err(unchecked)
    }

    /// What gets the items of the task's own phases done.
    pub(crate) fn executor<'a>(&'a self, problem: &'a Problem) -> Sampling<'a> {
        Sampling {
            scheduler: self.scheduler,
            problem,
            cell: self.index,
            unit_tag: "",
            games_a_second: self.setup.games_a_second(),
        }
    }
}
