//! The (1+1) evolution strategy, which plays no games, and is judged by an exact figure.

use m2ical_learners::es;
use m2ical_montecarlo::Invalid;
use serde::{Deserialize, Serialize};

use crate::learner::{Cost, LearnerEntry};
use crate::measure::Measure;
use crate::player::Player;
use crate::problem::Problem;
use crate::syntax::{Convert, choices};
use crate::trainer::{self, Trainer};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Es {
    weights: usize,
    step: f32,
    restart_after: u64,
    /// `None` is `Losses`, which stored experiments leave unwritten.
    #[serde(skip_serializing_if = "Option::is_none")]
    fitness: Option<Fitness>,
}

choices! { enum Fitness => es::Fitness { Losses, Exploitability } }

impl Default for Es {
    fn default() -> Self {
        Self { weights: 3, step: 1.0, restart_after: 10_000, fitness: None }
    }
}

impl Convert<es::Settings> for Es {
    fn convert(&self) -> es::Settings {
        let mut settings = es::Settings::default();
        settings.weights = self.weights;
        settings.step = self.step;
        settings.restart_after = self.restart_after;
        settings.fitness = self.fitness.as_ref().map_or(es::Fitness::Losses, Fitness::convert);
        settings
    }
}

impl LearnerEntry for Es {
    fn title(&self) -> String {
        "(1+1)-ES".into()
    }

    fn fill(&mut self, exact_measure: Option<&Measure>) {
        if exact_measure == Some(&Measure::Exploitability) {
            self.fitness.get_or_insert(Fitness::Exploitability);
        }
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        es::Es::new(problem.networks()?, self.convert()).map(trainer::learner)
    }

    fn cost(&self) -> Cost {
        Cost { counts: 1.0, candidates: 3.0, ..Cost::default() }
    }

    fn player(&self) -> Option<Player> {
        Some(Player::Complete(Default::default()))
    }

    fn measure(&self) -> Option<Measure> {
        Some(match self.fitness {
            Some(Fitness::Exploitability) => Measure::Exploitability,
            Some(Fitness::Losses) | None => Measure::Losses,
        })
    }
}
