//! The settings of the genetic algorithms, binary and real.

use m2ical_learners::ga;
use m2ical_montecarlo::Invalid;
use serde::{Deserialize, Serialize};

use super::swarms::Pool;
use crate::learner::{Cost, LearnerEntry};
use crate::measure::Measure;
use crate::player::Player;
use crate::problem::Problem;
use crate::syntax::{Convert, choices, settings};
use crate::trainer::{self, Trainer};

settings! {
    struct Ga => ga::Settings {
        size: usize = 40,
        replaced: f64 = 0.5,
        coding: Coding = Coding::Gray(Gray::default()),
        weights: (f32, f32) = (-1.0, 1.0),
        operators: Vec<Operator> = vec![Operator { crossover: Some(Crossover::OnePoint), mutation: Some(Mutation::Flip(Flip::default())) }],
        parents: Selection = Selection::Rank,
        survivors: Selection = Selection::Best,
        fitness: Option<Fitness> = None,
        patience: Option<u64> = None,
    }
}

settings! { struct Operator { crossover: Option<Crossover> = None, mutation: Option<Mutation> = None } }

impl Convert<ga::Operator> for Operator {
    fn convert(&self) -> ga::Operator {
        ga::Operator { crossover: self.crossover.convert(), mutation: self.mutation.convert() }
    }
}

choices! { enum Coding => ga::Coding { Gray(Gray { bits }), Real } }
choices! { enum Crossover => m2ical_learners::Crossover { OnePoint, TwoPoint, Uniform, Blend } }
choices! { enum Mutation => ga::Mutation { Flip(Flip { probability }), Creep(Creep { probability, step }) } }
choices! { enum Selection => m2ical_learners::Selection { Proportional, Rank, Best, Uniform } }

settings! { struct Gray { bits: usize = 5 } }
settings! { struct Flip { probability: f64 = 0.03 } }
settings! { struct Creep { probability: f64 = 0.03, step: f32 = 0.1 } }

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Fitness {
    Losses,
    Pool(Pool),
    Exploitability,
}

impl Convert<ga::Fitness> for Option<Fitness> {
    fn convert(&self) -> ga::Fitness {
        match self {
            None | Some(Fitness::Losses) => ga::Fitness::Losses,
            Some(Fitness::Pool(pool)) => ga::Fitness::Pool(pool.convert()),
            Some(Fitness::Exploitability) => ga::Fitness::Exploitability,
        }
    }
}

impl LearnerEntry for Ga {
    fn title(&self) -> String {
        if self.coding == Coding::Real { "Real GA" } else { "Binary GA" }.into()
    }

    fn fill(&mut self, exact_measure: Option<&Measure>) {
        self.fitness.get_or_insert(match exact_measure {
            Some(Measure::Exploitability) => Fitness::Exploitability,
            Some(_) => Fitness::Losses,
            None => Fitness::Pool(Pool::default()),
        });
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        ga::Ga::new(problem.networks()?, self.convert()).map(trainer::learner)
    }

    fn cost(&self) -> Cost {
        let size = self.size as f64;
        let genes_per_weight = match self.coding {
            Coding::Gray(Gray { bits }) => bits as f64,
            Coding::Real => 1.0,
        };
        let candidates = 2.0 * size * genes_per_weight;
        match &self.fitness {
            Some(Fitness::Pool(pool)) => {
                Cost { games: size * pool.opponents as f64, candidates, ..Cost::default() }
            }
            _ => Cost { counts: size * self.replaced, candidates, ..Cost::default() },
        }
    }

    fn own_weights(&self) -> Option<(f32, f32)> {
        Some(self.weights)
    }

    fn player(&self) -> Option<Player> {
        Some(Player::Complete(Default::default()))
    }

    fn measure(&self) -> Option<Measure> {
        match self.fitness.as_ref()? {
            Fitness::Losses => Some(Measure::Losses),
            Fitness::Exploitability => Some(Measure::Exploitability),
            Fitness::Pool(_) => None,
        }
    }
}
