//! The (1+1) evolution strategy, which plays no games, and is judged by an exact figure.

use m2ical_learners::es;
use m2ical_montecarlo::Invalid;

use crate::learner::{Cost, LearnerEntry};
use crate::measure::Measure;
use crate::player::Player;
use crate::problem::Problem;
use crate::syntax::{Convert, settings};
use crate::trainer::{self, Trainer};

settings! { struct Es => es::Settings { weights: usize = 3, step: f32 = 1.0, restart_after: u64 = 10_000 } }

impl LearnerEntry for Es {
    fn title(&self) -> String {
        "(1+1)-ES".into()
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
        Some(Measure::Losses)
    }
}
