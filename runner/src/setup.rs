//! All that one cell of an experiment has settled but its task.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use m2ical_files::Error;
use m2ical_learners::Layout;
use m2ical_montecarlo::Invalid;

use crate::external::Copies;
use crate::game::GameEntry;
use crate::ladder::StoredLadder;
use crate::learner::{Cost, LearnerEntry};
use crate::measure::Measure;
use crate::player::Player;
use crate::problem::Problem;
use crate::saved::PlayerFiles;
use crate::trainer::Trainer;

#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub(crate) seed: u64,
    pub(crate) game: &'a dyn GameEntry,
    pub(crate) player: &'a Player,
    pub(crate) random_plies: u32,
    pub(crate) learner: Option<&'a dyn LearnerEntry>,
    /// About the games of a real run.
    pub(crate) run_games: u64,
    pub(crate) measure: &'a Measure,
    pub(crate) ladder: Option<&'a Arc<StoredLadder>>,
    /// The job's copies of external programs, once it is running.
    pub(crate) copies: Option<&'a Arc<Copies>>,
    pub(crate) files: &'a PlayerFiles,
    /// The experiment's file, for messages.
    pub(crate) source: &'a Path,
}

/// A fault that the checks should have caught.
pub(crate) fn unchecked(fault: Invalid) -> Error {
    Error::Input(fault.to_string())
}

impl Setup<'_> {
    /// Whatever waits on the outside world gives up once `stop` is set.
    pub(crate) fn problem(&self, stop: &Arc<AtomicBool>) -> Result<Problem, Invalid> {
        let mut problem =
            Problem::new(self.game, self.player, self.random_plies, self.files, self.source, stop)?;
        problem.ladder = self.ladder.cloned();
        if let (Some(program), Some(copies)) = (problem.game.program(), self.copies) {
            program.share(copies);
        }
        Ok(problem)
    }

    pub(crate) fn trainer<'p>(
        &self,
        problem: &'p Problem,
    ) -> Result<Box<dyn Trainer + 'p>, Invalid> {
        let learner =
            self.learner.ok_or_else(|| Invalid::new("learner", "this task needs a learner"))?;
        learner.trainer_for(problem, self.run_games).map_err(|fault| fault.within("learner"))
    }

    pub(crate) fn learner_cost(&self) -> Cost {
        self.learner.map(LearnerEntry::cost).unwrap_or_default()
    }

    /// Runs of tables are too short to be worth a file each.
    pub(crate) fn runs_a_unit(&self) -> u64 {
        if *self.player == Player::Table { 250 } else { 1 }
    }

    /// Between two of the experiment's players, on one core. It sets the size of stored units, so it
    /// must not change for settings that a release could run.
    pub(crate) fn games_a_second(&self) -> f64 {
        let defaults = self.game.defaults();
        let (Some(default_network), Some(blueprint)) = (defaults.network, self.player.blueprint())
        else {
            return defaults.games_a_second;
        };
        let units = match blueprint.design.layout {
            Layout::Layered { hidden } => hidden,
            Layout::Complete { nodes, .. } => 8 * nodes,
            _ => default_network.hidden,
        };
        let search = blueprint.search;
        let branching = if search.prune { 3.5 } else { 6.0 };
        let for_captures = if search.captures { 2.0 } else { 1.0 };
        let by_depth =
            libm::pow(branching, f64::from(search.depth.saturating_sub(1))) * for_captures;
        let by_budget = search.node_budget.map_or(f64::MAX, |nodes| 1.0 + nodes as f64 / 6.0);
        defaults.games_a_second * (20 + default_network.hidden) as f64
            / (20 + units) as f64
            / by_depth.min(by_budget)
    }
}
