//! Backpropagation, which plays no games, and learns from every position of a small one.

use m2ical_learners::backprop;
use m2ical_montecarlo::Invalid;

use crate::learner::{Cost, LearnerEntry};
use crate::measure::Measure;
use crate::player::Player;
use crate::problem::Problem;
use crate::syntax::{Convert, choices, settings};
use crate::trainer::{self, Trainer};

settings! {
    struct Backprop => backprop::Settings {
        loss: Loss = Loss::Ranking,
        rate: f32 = 0.02,
        optimiser: Optimiser = Optimiser::Adam,
        examples: Examples = Examples::AllPositions,
        stop_at_zero: bool = true,
    }
}

choices! { enum Loss => backprop::Loss { Squared, CrossEntropy, Ranking } }
choices! { enum Optimiser => backprop::Optimiser { Adam, GradientDescent } }
choices! { enum Examples => backprop::Examples { AllPositions, OneStrategy } }

impl LearnerEntry for Backprop {
    fn title(&self) -> String {
        "Backpropagation".into()
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        backprop::Backprop::new(problem.networks()?, self.convert()).map(trainer::learner)
    }

    fn cost(&self) -> Cost {
        // One strategy meets about a third of the positions.
        let counts = if self.examples == Examples::OneStrategy { 3.0 } else { 10.0 };
        Cost { counts, candidates: 4.0, ..Cost::default() }
    }

    fn player(&self) -> Option<Player> {
        Some(Player::Complete(Default::default()))
    }

    fn measure(&self) -> Option<Measure> {
        Some(Measure::Losses)
    }
}
