//! The settings of TD(λ).

use m2ical_learners::td;
use m2ical_montecarlo::Invalid;

use crate::learner::{Cost, LearnerEntry};
use crate::problem::Problem;
use crate::syntax::{Convert, settings};
use crate::trainer::{self, Trainer};

settings! {
    /// The default `rate` is not the library's 0.03. Both are released, so neither can change.
    struct Td => td::Settings {
        lambda: f32 = 0.5,
        rate: f32 = 0.1,
        later_rates: Vec<Later> = Vec::new(),
        exploration: f64 = 0.0,
        start: f64 = 0.1,
    }
}

settings! { struct Later { after: u64 = 200_000, rate: f32 = 0.03 } }

impl Convert<(u64, f32)> for Later {
    fn convert(&self) -> (u64, f32) {
        (self.after, self.rate)
    }
}

impl LearnerEntry for Td {
    fn title(&self) -> String {
        "TD(λ)".into()
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        td::Td::new(problem.networks()?, self.convert()).map(trainer::learner)
    }

    fn cost(&self) -> Cost {
        Cost { games: 1.0, candidates: 1.0, ..Cost::default() }
    }
}
