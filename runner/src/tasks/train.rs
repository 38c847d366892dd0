//! Plain runs of a learner.

use m2ical_files::Result;
use m2ical_montecarlo::Invalid;

use crate::findings::Findings;
use crate::learner::{Cost, LearnerEntry};
use crate::limits;
use crate::run_plan::{RUNS, RunPlan, check_budget};
use crate::syntax::settings;
use crate::task::{CellToCheck, RunningCell, Runs, TaskEntry, USUAL_ITERATIONS, Work};

/// Each run's champion gets a file, for up to this many runs.
const MOST_SAVED_RUNS: usize = 1000;

settings! {
    /// With neither `iterations` nor `games`, it is 500 iterations.
    struct Train {
        iterations: Option<u64> = None,
        games: Option<u64> = None,
        runs: u64 = 1,
        measure_every: Option<u64> = None,
        final_games: Option<u64> = None,
    }
}

impl Train {
    fn plan(&self) -> RunPlan {
        let mut plan = RunPlan::real(self.runs, self.iterations, self.games);
        plan.final_games = self.final_games;
        plan.measured(self.measure_every)
    }
}

impl Work for Train {
    fn amounts(&mut self) -> Vec<&mut u64> {
        self.iterations.iter_mut().chain(&mut self.games).chain([&mut self.runs]).collect()
    }
}

impl TaskEntry for Train {
    fn fill(&mut self) {
        if self.games.is_none() {
            self.iterations.get_or_insert(USUAL_ITERATIONS);
        }
    }

    fn games(&self) -> Option<u64> {
        self.games
    }

    fn run_plans(&self, _: Cost) -> Vec<RunPlan> {
        vec![self.plan()]
    }

    fn check(&self, cell: &CellToCheck) -> std::result::Result<(), Invalid> {
        check_budget(self.iterations, self.games, cell.setup.learner.map(LearnerEntry::cost))?;
        Invalid::outside("runs", self.runs, 1..=limits::RUNS)?;
        Invalid::outside("final_games", self.final_games.unwrap_or(1), 1..=limits::GAMES)?;
        self.plan().check(["runs", "iterations", "measure_every"])
    }

    fn findings(&self, cell: &RunningCell) -> Result<Findings> {
        let Runs { plan, histories } = cell.runs(RUNS)?;
        let mut findings = Findings::of_runs(plan, histories, cell.setup.measure, &cell.problem()?);
        if !cell.is_in_sweep && histories.len() <= MOST_SAVED_RUNS {
            for (history, number) in histories.iter().zip(1..) {
                let champion = history.last().champion.as_deref().cloned();
                findings.players.extend(champion.map(|player| (format!("run-{number}"), player)));
            }
        }
        Ok(findings)
    }
}
