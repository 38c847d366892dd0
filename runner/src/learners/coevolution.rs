//! The settings of coevolution and its schemes of evaluation.

use m2ical_learners::{Network, coevolution};
use m2ical_montecarlo::{Gauge, Invalid, Seed};
use serde::{Deserialize, Serialize};

use crate::learner::{Cost, LearnerEntry, MostGames};
use crate::measure::{Measure, Strength};
use crate::measurer::Measurer;
use crate::problem::Problem;
use crate::syntax::{Convert, settings};
use crate::trainer::{self, Trainer};

settings! {
    struct Coevolution => coevolution::Settings {
        size: usize = 15,
        games: u32 = 11,
        paired_dice: bool = false,
        scheme: Scheme = Scheme::RoundRobin,
        breeding: Breeding = Breeding::default(),
        balanced: bool = true,
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Scheme {
    RoundRobin,
    FixedOpponent(FixedOpponent),
    FitnessSharing,
    HallOfFame(HallOfFame),
    BinaryPlacement,
    SingleEvaluator(SingleEvaluator),
    LosersFirst(LosersFirst),
}

settings! { struct FixedOpponent { opponent: String = "pubeval".into() } }
settings! { struct HallOfFame { sample: usize = 5, every: u64 = 200 } }
settings! { struct SingleEvaluator { threshold: f64 = 0.7 } }
settings! { struct LosersFirst { gate_games: u32 = 11 } }

impl Convert<coevolution::Scheme> for Scheme {
    fn convert(&self) -> coevolution::Scheme {
        use coevolution::Scheme as Target;
        match *self {
            Self::RoundRobin => Target::RoundRobin,
            Self::FixedOpponent(_) => Target::FixedOpponent,
            Self::FitnessSharing => Target::FitnessSharing,
            Self::HallOfFame(HallOfFame { sample, every }) => Target::HallOfFame { sample, every },
            Self::BinaryPlacement => Target::BinaryPlacement,
            Self::SingleEvaluator(SingleEvaluator { threshold }) => {
                Target::SingleEvaluator { threshold }
            }
            Self::LosersFirst(LosersFirst { gate_games }) => Target::LosersFirst { gate_games },
        }
    }
}

settings! {
    struct Breeding => coevolution::Breeding {
        species_distance: f32 = 0.5,
        mating: f64 = 0.7,
        interspecies: f64 = 0.25,
        one_point: f64 = 0.8,
        mutation_after_mating: f64 = 0.4,
        weight_mutation: f64 = 0.9,
        share: f64 = 0.1,
        nudge: f64 = 0.75,
    }
}

impl Coevolution {
    /// Scores a network by its games against `opponent`.
    fn benchmark<'a>(
        &self,
        problem: &'a Problem,
        opponent: &str,
    ) -> Result<Box<dyn Gauge<Network> + 'a>, Invalid> {
        let measure = Measure::Strength(Strength {
            panel: vec![opponent.into()],
            games: self.games.max(1).into(),
            exact: false,
        });
        let measurer = Measurer::new(problem, &measure, None)
            .map_err(|fault| Invalid::new("scheme.opponent", fault.cause()))?;
        Ok(Box::new(move |network: &Network, seed: Seed| {
            measurer.read(&network.clone().into(), seed)
        }))
    }
}

impl LearnerEntry for Coevolution {
    fn named_player(&mut self) -> Option<(&'static str, &mut String)> {
        match &mut self.scheme {
            Scheme::FixedOpponent(fixed) => Some(("scheme.opponent", &mut fixed.opponent)),
            _ => None,
        }
    }

    fn title(&self) -> String {
        "Coevolution".into()
    }

    fn trainer<'a>(&self, problem: &'a Problem) -> Result<Box<dyn Trainer + 'a>, Invalid> {
        let benchmark = match &self.scheme {
            Scheme::FixedOpponent(fixed) => Some(self.benchmark(problem, &fixed.opponent)?),
            _ => None,
        };
        coevolution::Evolver::new(problem.networks()?, benchmark, self.convert())
            .map(trainer::learner)
    }

    fn cost(&self) -> Cost {
        let size = self.size as f64;
        let matches = match self.scheme {
            Scheme::FixedOpponent(_) | Scheme::SingleEvaluator(_) => 1.0,
            Scheme::BinaryPlacement => libm::log2(size),
            Scheme::LosersFirst(_) => size / 2.0,
            _ => size,
        };
        Cost {
            first_games: self.convert().first_games(),
            games: matches * f64::from(self.games),
            candidates: 2.0 * size,
            counts: 0.0,
        }
    }

    fn most_games(&self) -> MostGames {
        let size = self.size as f64;
        let games = f64::from(self.games);
        match self.scheme {
            // A benchmark plays whole pairs.
            Scheme::FixedOpponent(_) => MostGames::always(games + 1.0),
            Scheme::BinaryPlacement => MostGames::always(libm::log2(size).ceil() * games),
            Scheme::LosersFirst(LosersFirst { gate_games }) => {
                MostGames::always(size * games + f64::from(gate_games))
            }
            Scheme::HallOfFame(HallOfFame { sample, every }) => {
                let newcomer = (size + sample as f64) * games;
                let renewal = 2.0 * size * sample as f64 * games;
                MostGames { mean: newcomer + renewal / every as f64, single: newcomer + renewal }
            }
            _ => MostGames::always(size * games),
        }
    }
}
