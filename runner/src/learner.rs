//! What the runner needs of a learner's settings.

use m2ical_montecarlo::Invalid;

use crate::measure::Measure;
use crate::player::Player;
use crate::problem::Problem;
use crate::trainer::Trainer;

/// A learner's settings in the file.
pub(crate) trait LearnerEntry: Send + Sync {
    /// For titles.
    fn title(&self) -> String;

    /// Writes out the defaults that depend on the game's exact measure.
    fn fill(&mut self, _exact_measure: Option<&Measure>) {}

    /// Checks the settings, and that the learner suits the problem. It plays no game.
    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid>;

    /// The same, for runs of about so many games.
    fn trainer_for<'a>(
        &self,
        problem: &'a Problem,
        _run_games: u64,
    ) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        self.trainer(problem)
    }

    /// Whether that number changes what it does, so that its runs cannot be extended.
    fn depends_on_run_games(&self) -> bool {
        false
    }

    fn cost(&self) -> Cost;

    /// Bounds on an iteration's games, for keeping to a budget.
    fn most_games(&self) -> MostGames {
        MostGames::always(self.cost().games)
    }

    /// Its paper's player, where that is not the game's usual one.
    fn player(&self) -> Option<Player> {
        None
    }

    /// Its paper's measure, likewise.
    fn measure(&self) -> Option<Measure> {
        None
    }

    /// The player that it trains against or starts from, if it names one: the field's path, and the name.
    fn named_player(&mut self) -> Option<(&'static str, &mut String)> {
        None
    }

    /// The range of its first weights, if it makes those itself and never asks the game for any.
    fn own_weights(&self) -> Option<(f32, f32)> {
        None
    }

    /// Whether it is a climber whose challengers are random candidates.
    fn draws_afresh(&self) -> bool {
        false
    }

    /// Whether it is a climber whose challengers are mutants of the incumbent.
    fn mutates(&self) -> bool {
        false
    }

    /// Whether the size of those mutations changes with time.
    fn anneals(&self) -> bool {
        false
    }
}

/// About what a learner takes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    /// Games before the first iteration, and in each.
    pub(crate) first_games: u64,
    pub(crate) games: f64,
    /// Exact figures, such as counts of losses, in each iteration.
    pub(crate) counts: f64,
    /// The size of its state, in candidates.
    pub(crate) candidates: f64,
}

impl Cost {
    /// The fewest iterations that usually play so many `games`.
    pub(crate) fn iterations_for(self, games: u64) -> u64 {
        (games as f64 / self.games).ceil() as u64
    }
}

/// Bounds on the games of an iteration.
#[derive(Clone, Copy)]
pub(crate) struct MostGames {
    /// On their mean over a run. A pilot that exceeds it is cut short.
    pub(crate) mean: f64,
    /// On any one iteration.
    pub(crate) single: f64,
}

impl MostGames {
    pub(crate) fn always(games: f64) -> Self {
        Self { mean: games, single: games }
    }
}
