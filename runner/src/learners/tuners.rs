//! The learners that add up the results of mirrored mutants.

use m2ical_learners::{Network, spsa, tuner};
use m2ical_montecarlo::Invalid;

use crate::learner::{Cost, LearnerEntry};
use crate::problem::Problem;
use crate::syntax::settings;
use crate::trainer::{self, Trainer};

settings! {
    /// Without `games`, the schedule is made for the task's runs.
    struct Spsa {
        games: Option<u64> = None,
        step: f64 = spsa::Settings::default().step,
        rate: f64 = spsa::Settings::default().rate,
        bounded: bool = spsa::Settings::default().bounded,
        start: Option<String> = None,
    }
}

settings! { struct Tuner { start: Option<String> = None } }

/// The weights of the saved player with this name, if there is a name.
fn saved_start(problem: &Problem, name: Option<&str>) -> Result<Option<Network>, Invalid> {
    let weights = name.map(|name| problem.saved_weights(name)).transpose();
    weights.map_err(|cause| Invalid::new("start", cause))
}

impl LearnerEntry for Spsa {
    fn title(&self) -> String {
        "SPSA".into()
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        self.trainer_for(problem, spsa::Settings::default().games)
    }

    fn trainer_for<'a>(
        &self,
        problem: &'a Problem,
        run_games: u64,
    ) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        let mut settings = spsa::Settings::default();
        settings.games = self.games.unwrap_or(run_games.max(2));
        settings.step = self.step;
        settings.rate = self.rate;
        settings.bounded = self.bounded;
        let mut learner = spsa::Spsa::new(problem.networks()?, settings)?;
        if let Some(start) = saved_start(problem, self.start.as_deref())? {
            learner = learner.starting_from(start)?;
        }
        Ok(trainer::learner(learner))
    }

    fn depends_on_run_games(&self) -> bool {
        self.games.is_none()
    }

    fn cost(&self) -> Cost {
        Cost { games: 2.0, candidates: 5.0, ..Cost::default() }
    }

    fn named_player(&mut self) -> Option<(&'static str, &mut String)> {
        Some(("start", self.start.as_mut()?))
    }
}

impl LearnerEntry for Tuner {
    fn title(&self) -> String {
        "The tuner".into()
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        let arena = problem.networks()?;
        let mut learner = match problem.game.program() {
            Some(_) => tuner::Tuner::of_parameters(arena),
            None => tuner::Tuner::new(arena),
        };
        if let Some(start) = saved_start(problem, self.start.as_deref())? {
            learner = learner.starting_from(start)?;
        }
        Ok(trainer::learner(learner))
    }

    fn cost(&self) -> Cost {
        Cost { games: tuner::Tuner::GAMES as f64, candidates: 100.0, ..Cost::default() }
    }

    fn named_player(&mut self) -> Option<(&'static str, &mut String)> {
        Some(("start", self.start.as_mut()?))
    }
}
