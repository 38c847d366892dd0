//! The learners that a file can name. A new one is a module here and its line in the registry.

mod climbers;
mod coevolution;
mod exhaustive;
mod ga;
mod swarms;
mod td;
mod trainer;

use m2ical_montecarlo::Invalid;
pub(crate) use trainer::{Run, Trainer};

use crate::file::player::Player;
use crate::file::registry;
use crate::file::task::Measure;
use crate::problem::Problem;

registry! {
    enum Learner: LearnerEntry {
        climbers::Scsa,
        climbers::HillClimber,
        swarms::Ep,
        swarms::Pso,
        coevolution::Coevolution,
        td::Td,
        ga::Ga,
        exhaustive::Backprop,
        exhaustive::Es,
    }
}

/// A learner's settings in the file.
pub(crate) trait LearnerEntry {
    /// For titles.
    fn title(&self) -> String;

    /// Checks the settings, and that the learner suits the problem. It plays no game.
    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid>;

    fn cost(&self) -> Cost;

    /// Its paper's player, where that is not the game's usual one.
    fn player(&self) -> Option<Player> {
        None
    }

    /// Its paper's measure, likewise.
    fn measure(&self) -> Option<Measure> {
        None
    }
}

/// About what a learner takes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cost {
    /// Games before the first iteration, and in each.
    pub(crate) first_games: u64,
    pub(crate) games: f64,
    /// Counts of losses in each iteration.
    pub(crate) counts: f64,
    /// The size of its state, in candidates.
    pub(crate) candidates: f64,
}

impl Learner {
    /// The player that it trains against, if it names one.
    pub(crate) fn opponent(&mut self) -> Option<&mut String> {
        match self {
            Self::Coevolution(coevolution) => coevolution.opponent(),
            _ => None,
        }
    }
}
