//! The learners that share the competition pool.

use m2ical_learners::{ep, pso};
use m2ical_montecarlo::Invalid;

use crate::learner::{Cost, LearnerEntry};
use crate::problem::Problem;
use crate::syntax::{Convert, choices, settings};
use crate::trainer::{self, Trainer};

settings! {
    struct Pool => m2ical_learners::Pool { opponents: usize = 5, win: f64 = 1.0, draw: f64 = 0.0, loss: f64 = -2.0 }
}

settings! {
    struct Ep => ep::Settings {
        size: usize = 50,
        mutation: Mutation = Mutation::Gaussian(Gaussian::default()),
        pool: Pool = Pool::default(),
    }
}

choices! {
    enum Mutation => ep::Mutation {
        Uniform(Uniform { low, high }),
        Gaussian(Gaussian { deviation }),
        SelfAdaptive(SelfAdaptive { deviation }),
    }
}

settings! { struct Uniform { low: f32 = -0.5, high: f32 = 0.5 } }
settings! { struct Gaussian { deviation: f32 = 1.0 } }
settings! { struct SelfAdaptive { deviation: f32 = 0.05 } }

settings! {
    struct Pso => pso::Settings {
        size: usize = 50,
        topology: Topology = Topology::Ring(Ring::default()),
        inertia: f32 = 1.0,
        cognitive: f32 = 1.0,
        social: f32 = 1.0,
        max_velocity: f32 = 0.1,
        guarantee: Option<Guarantee> = None,
        pool: Pool = Pool::default(),
    }
}

choices! { enum Topology => pso::Topology { Star, Ring(Ring { width }), VonNeumann } }

settings! { struct Ring { width: usize = 5 } }

settings! {
    struct Guarantee => pso::Guarantee { radius: f32 = 1.0, successes: u32 = 15, failures: u32 = 5, only_at_best: bool = false }
}

impl LearnerEntry for Ep {
    fn title(&self) -> String {
        "EP".into()
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        ep::Ep::new(problem.networks()?, self.convert()).map(trainer::learner)
    }

    fn cost(&self) -> Cost {
        Cost {
            games: self.size as f64 * self.pool.opponents as f64,
            candidates: 4.0 * self.size as f64,
            ..Cost::default()
        }
    }
}

impl LearnerEntry for Pso {
    fn title(&self) -> String {
        let neighbourhood = match self.topology {
            Topology::Star => "gbest",
            Topology::Ring(_) => "lbest",
            Topology::VonNeumann => "von Neumann",
        };
        format!("{neighbourhood} {}", if self.guarantee.is_some() { "GCPSO" } else { "PSO" })
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        pso::Pso::new(problem.networks()?, self.convert()).map(trainer::learner)
    }

    fn cost(&self) -> Cost {
        Cost {
            games: 2.0 * self.size as f64 * self.pool.opponents as f64,
            candidates: 3.0 * self.size as f64,
            ..Cost::default()
        }
    }
}
